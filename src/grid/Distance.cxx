// SPDX-License-Identifier: Apache-2.0
#include "grid/Distance.h"

#include "grid/Packet.h"
#include "grid/Masks.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "grid/Distance.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Lets signed squared distances spread along `length` entries of neighbouring lines. One array serves both sides:
 * seen from a voxel, one on the other side is at 0, and one on its own side is at what it already knows. */
void
SpreadAlongLines(float *        first,
                 std::ptrdiff_t lines,
                 std::ptrdiff_t length,
                 std::ptrdiff_t stride,
                 float          spacing,
                 bool           takeRoot,
                 float *        scratch)
{
  const hn::CappedTag<float, packetSize> d;
  const auto                             lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  const auto                             zero = hn::Zero(d);
  for (std::ptrdiff_t lane = 0; lane < lines; lane += lanes)
  {
    const std::ptrdiff_t used = std::min(lanes, lines - lane);
    auto                 isUniform = hn::FirstN(d, hn::Lanes(d));
    for (std::ptrdiff_t i = 0; i < length; ++i)
    {
      float * row = scratch + i * lanes;
      if (used == lanes)
      {
        hn::StoreU(hn::LoadU(d, first + i * stride + lane), d, row);
      }
      else
      {
        std::fill(std::copy_n(first + i * stride + lane, used, row), row + lanes, 0.0F);
      }
      isUniform = hn::And(isUniform, hn::Eq(hn::LoadU(d, row), hn::LoadU(d, scratch)));
    }
    const std::ptrdiff_t reach = hn::AllTrue(d, isUniform) ? 0 : length - 1;
    for (std::ptrdiff_t i = 0; i < length && (reach > 0 || takeRoot); ++i)
    {
      const auto own = hn::LoadU(d, scratch + i * lanes);
      const auto sign = hn::And(own, hn::SignBit(d));
      auto       best = hn::Abs(own);
      for (std::ptrdiff_t step = 1; step <= std::min(reach, std::max(i, length - 1 - i)); ++step)
      {
        const float gap = static_cast<float>(step) * spacing;
        const auto  cost = hn::Set(d, gap * gap);
        if (hn::AllTrue(d, hn::Le(best, cost)))
        {
          break;
        }
        // A clamped index is a nearer voxel at too high a cost, which does no harm.
        const auto before = hn::Xor(hn::LoadU(d, scratch + std::max<std::ptrdiff_t>(i - step, 0) * lanes), sign);
        const auto after = hn::Xor(hn::LoadU(d, scratch + std::min(i + step, length - 1) * lanes), sign);
        best = hn::Min(best, hn::Add(hn::Max(hn::Min(before, after), zero), cost));
      }
      const auto result = hn::Or(takeRoot ? hn::Sqrt(best) : best, sign);
      if (used == lanes)
      {
        hn::StoreU(result, d, first + i * stride + lane);
      }
      else
      {
        hn::StoreU(result, d, scratch + length * lanes);
        std::copy_n(scratch + length * lanes, used, first + i * stride + lane);
      }
    }
  }
}
} // namespace varseg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg
{
HWY_EXPORT(SpreadAlongLines);

namespace
{
void
SquaredDistanceInRow(const std::uint8_t * mask, std::ptrdiff_t length, float spacing, float limit, float * row)
{
  const auto reach = static_cast<std::ptrdiff_t>(std::min(limit / spacing, static_cast<float>(length)));
  for (std::ptrdiff_t begin = 0; begin < length;)
  {
    const std::ptrdiff_t end = EndOfRun(mask, begin, length);
    const float          sign = mask[begin] != 0 ? -1.0F : 1.0F;
    std::fill(row + begin, row + end, sign * limit * limit);
    const std::ptrdiff_t steps = std::min(reach, begin > 0 && end < length ? (end - begin + 1) / 2 : end - begin);
    for (std::ptrdiff_t step = 1; step <= steps && end - begin < length; ++step)
    {
      const float gap = static_cast<float>(step) * spacing;
      if (begin > 0)
      {
        row[begin + step - 1] = sign * gap * gap;
      }
      if (end < length)
      {
        row[end - step] = sign * gap * gap;
      }
    }
    begin = end;
  }
}
} // namespace

Field
SignedDistance(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask, float limit)
{
  Field distance(lattice.count);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index &) {
    SquaredDistanceInRow(
      mask + offset, lattice.size[0], static_cast<float>(lattice.spacing[0]), limit, &distance[offset]);
  });
  constexpr std::ptrdiff_t linesPerGroup = 64;
  for (int axis = 1; axis < lattice.dimension; ++axis)
  {
    const std::ptrdiff_t stride = lattice.stride[axis];
    const std::ptrdiff_t length = lattice.size[axis];
    const std::ptrdiff_t groupsPerSlab = (stride + linesPerGroup - 1) / linesPerGroup;
    const std::ptrdiff_t groups = groupsPerSlab * (lattice.count / (stride * length));
    const std::ptrdiff_t grain = 1 + Workers::voxelsPerBlock / (linesPerGroup * length);
    workers.ForBlocks(groups, grain, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      Field scratch((length + 1) * packetSize, 0.0F);
      for (std::ptrdiff_t group = begin; group < end; ++group)
      {
        const std::ptrdiff_t line = group % groupsPerSlab * linesPerGroup;
        HWY_DYNAMIC_DISPATCH(SpreadAlongLines)
        (&distance[group / groupsPerSlab * stride * length + line],
         std::min(linesPerGroup, stride - line),
         length,
         stride,
         static_cast<float>(lattice.spacing[axis]),
         axis == lattice.dimension - 1,
         scratch.data());
      }
    });
  }
  return distance;
}
} // namespace varseg
#endif
