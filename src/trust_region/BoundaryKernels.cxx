// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Boundary.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "trust_region/BoundaryKernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "grid/Vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace varseg::trust_region::HWY_NAMESPACE
{
using namespace vectors::HWY_NAMESPACE;
using Floats = Tag;
static_assert(packetSize % hn::MaxLanes(Tag()) == 0);
using Integers = hn::RebindToSigned<Floats>;
using Bytes = hn::Rebind<std::uint8_t, Floats>;

HWY_INLINE Vector
SquaredDifference(const std::vector<Field> & planes, std::ptrdiff_t place, std::ptrdiff_t step)
{
  const Floats d;
  auto         sum = hn::Zero(d);
  for (const Field & plane : planes)
  {
    const auto difference = hn::Sub(hn::LoadU(d, plane.data() + place), hn::LoadU(d, plane.data() + place + step));
    sum = hn::MulAdd(difference, difference, sum);
  }
  return sum;
}

HWY_INLINE auto
LoadSides(const std::uint8_t * sides)
{
  return hn::PromoteTo(Integers(), hn::LoadU(Bytes(), sides));
}

HWY_INLINE auto
Are(hn::Vec<Integers> sides, Side side)
{
  return hn::RebindMask(Floats(), hn::Eq(sides, hn::Set(Integers(), side)));
}

HWY_INLINE Vector
WeightOf(const Boundary::Tap & tap, Vector squaredDifference)
{
  const Floats d;
  return hn::MulAdd(
    PowerOfTwo(hn::Mul(squaredDifference, hn::Set(d, tap.rate)), -30.0F), hn::Set(d, tap.gain), hn::Set(d, tap.floor));
}

void
Weigh(const Boundary & boundary, std::ptrdiff_t place, Boundary::Weights & weights)
{
  const Floats d;
  for (std::size_t lane = 0; lane < packetSize; lane += hn::Lanes(d))
  {
    PacketValues * weight = weights.data();
    for (const Boundary::Tap & tap : boundary.Taps())
    {
      hn::StoreU(
        WeightOf(tap, SquaredDifference(boundary.Planes(), place + lane, tap.step)), d, weight++->data() + lane);
    }
  }
}

SideSums
SumSides(const Boundary & boundary, std::ptrdiff_t place, const Boundary::Weights & weights)
{
  const Floats d;
  SideSums     sums;
  for (std::size_t lane = 0; lane < packetSize; lane += hn::Lanes(d))
  {
    auto outside = hn::Zero(d);
    auto inside = hn::Zero(d);
    for (std::size_t k = 0; k < boundary.Taps().size(); ++k)
    {
      const auto sides = LoadSides(boundary.Sides() + place + lane + boundary.Taps()[k].step);
      const auto weight = hn::LoadU(d, weights[k].data() + lane);
      outside = hn::Add(outside, hn::IfThenElseZero(Are(sides, Outside), weight));
      inside = hn::Add(inside, hn::IfThenElseZero(Are(sides, Inside), weight));
    }
    hn::StoreU(outside, d, sums.outside.data() + lane);
    hn::StoreU(inside, d, sums.inside.data() + lane);
  }
  return sums;
}

void
Round(const Boundary & boundary, std::ptrdiff_t place, float unit, std::uint8_t * rounded)
{
  const Floats d;
  for (const Boundary::Tap & tap : boundary.Taps())
  {
    for (std::size_t lane = 0; lane < packetSize; lane += hn::Lanes(d))
    {
      const auto weight = WeightOf(tap, SquaredDifference(boundary.Planes(), place + lane, tap.step));
      const auto present =
        hn::IfThenZeroElse(Are(LoadSides(boundary.Sides() + place + lane + tap.step), Absent), weight);
      hn::StoreU(
        hn::DemoteTo(Bytes(), hn::NearestInt(hn::Mul(present, hn::Set(d, 1.0F / unit)))), Bytes(), rounded + lane);
    }
    rounded += packetSize;
  }
}

using Shorts = hn::CappedTag<std::int16_t, packetSize>;
using ShortVector = hn::Vec<Shorts>;

HWY_INLINE ShortVector
Widen(const std::uint8_t * bytes)
{
  return hn::PromoteTo(Shorts(), hn::LoadU(hn::Rebind<std::uint8_t, Shorts>(), bytes));
}

/** Adds a neighbour to the weights of all neighbours, of those outside, and of those inside. */
HWY_INLINE void
Include(ShortVector side, ShortVector weight, ShortVector & all, ShortVector & outside, ShortVector & inside)
{
  all = hn::Add(all, weight);
  outside = hn::IfThenElse(hn::Eq(side, hn::Set(Shorts(), Outside)), hn::Add(outside, weight), outside);
  inside = hn::IfThenElse(hn::Eq(side, hn::Set(Shorts(), Inside)), hn::Add(inside, weight), inside);
}

Lanes
Decide(Boundary & boundary, std::ptrdiff_t place, const RoundedCosts & costs, const std::uint8_t * rounded)
{
  const Shorts                           d;
  const hn::Rebind<std::uint8_t, Shorts> bytes;
  const auto &                           taps = boundary.Taps();
  const auto                             roundingError = hn::Set(d, static_cast<std::int16_t>(taps.size() / 2 + 2));
  Lanes                                  decided = 0;
  for (std::size_t lane = 0; lane < packetSize; lane += hn::Lanes(d))
  {
    std::uint8_t * sides = boundary.Sides() + place + lane;
    auto           own = Widen(sides);
    if (hn::AllFalse(d, hn::Eq(own, hn::Set(d, Undecided))))
    {
      continue;
    }
    auto allOfOtherRows = roundingError;
    auto outsideOfOtherRows = hn::Zero(d);
    auto insideOfOtherRows = hn::Zero(d);
    for (std::size_t k = 2; k < taps.size(); ++k)
    {
      Include(Widen(sides + taps[k].step),
              Widen(rounded + k * packetSize + lane),
              allOfOtherRows,
              outsideOfOtherRows,
              insideOfOtherRows);
    }
    while (true)
    {
      auto all = allOfOtherRows;
      auto outside = outsideOfOtherRows;
      auto inside = insideOfOtherRows;
      Include(Widen(sides + 1), Widen(rounded + lane), all, outside, inside);
      Include(Widen(sides - 1), Widen(rounded + packetSize + lane), all, outside, inside);
      // Being inside costs the weights towards the outside and saves those towards the inside.
      const auto cost = hn::SaturatedAdd(hn::LoadU(d, costs.data() + lane), hn::Sub(outside, inside));
      const auto isClear =
        hn::And(hn::Eq(own, hn::Set(d, Undecided)), hn::Gt(hn::Abs(cost), hn::Sub(all, hn::Add(outside, inside))));
      if (hn::AllFalse(d, isClear))
      {
        break;
      }
      own = hn::IfThenElse(isClear, hn::IfThenElseZero(hn::Lt(cost, hn::Zero(d)), hn::Set(d, Inside)), own);
      hn::StoreU(hn::DemoteTo(bytes, own), bytes, sides);
      std::array<std::uint8_t, 8> bits{};
      hn::StoreMaskBits(d, isClear, bits.data());
      decided |= static_cast<Lanes>(bits[0] | bits[1] << 8) << lane;
    }
  }
  return decided;
}

/** Adds, for each pair of opposite neighbours, the squared differences and the number of pairs in a row. */
void
SumDifferences(const Boundary & boundary, std::ptrdiff_t row, double * sumsAndCounts)
{
  const Floats d;
  for (std::size_t k = 0; k < boundary.Taps().size(); k += 2)
  {
    const std::ptrdiff_t step = boundary.Taps()[k].step;
    auto                 sum = hn::Zero(d);
    std::size_t          count = 0;
    for (std::ptrdiff_t place = row; place < row + boundary.Padded().size[0]; place += hn::Lanes(d))
    {
      const auto isPair =
        Are(hn::Or(LoadSides(boundary.Sides() + place), LoadSides(boundary.Sides() + place + step)), Outside);
      sum = hn::Add(sum, hn::IfThenElseZero(isPair, SquaredDifference(boundary.Planes(), place, step)));
      count += hn::CountTrue(d, isPair);
    }
    sumsAndCounts[k] += hn::GetLane(hn::SumOfLanes(d, sum));
    sumsAndCounts[k + 1] += static_cast<double>(count);
  }
}
} // namespace varseg::trust_region::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::trust_region
{
HWY_EXPORT(Weigh);
HWY_EXPORT(SumSides);
HWY_EXPORT(Round);
HWY_EXPORT(Decide);
HWY_EXPORT(SumDifferences);

void
Boundary::Weigh(std::ptrdiff_t place, Weights & weights) const
{
  HWY_DYNAMIC_DISPATCH(Weigh)(*this, place, weights);
}

SideSums
Boundary::SumSides(std::ptrdiff_t place, const Weights & weights) const
{
  return HWY_DYNAMIC_DISPATCH(SumSides)(*this, place, weights);
}

void
Boundary::Round(std::ptrdiff_t place, float unit, std::uint8_t * rounded) const
{
  HWY_DYNAMIC_DISPATCH(Round)(*this, place, unit, rounded);
}

Lanes
Boundary::Decide(std::ptrdiff_t place, const RoundedCosts & costs, const std::uint8_t * rounded)
{
  return HWY_DYNAMIC_DISPATCH(Decide)(*this, place, costs, rounded);
}

std::vector<double>
Boundary::MeanSquaredDifferences(const Workers & workers) const
{
  using Sums = std::vector<double>;
  const Sums sums = workers.ReduceRows(
    m_Padded,
    Sums(m_Taps.size(), 0.0),
    [&](Sums & part, std::ptrdiff_t offset, const Index &) {
      // A million voxels give the means well enough. An odd step does not keep to the same rows of every slice.
      if (offset / m_Padded.size[0] % (m_Padded.count >> 20 | 1) == 0)
      {
        HWY_DYNAMIC_DISPATCH(SumDifferences)(*this, m_Margin + offset, part.data());
      }
    },
    AddEach<Sums>);
  Sums means;
  for (std::size_t k = 0; k < sums.size(); k += 2)
  {
    means.push_back(sums[k] / std::max(sums[k + 1], 1.0));
  }
  return means;
}
} // namespace varseg::trust_region
#endif
