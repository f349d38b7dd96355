// SPDX-License-Identifier: Apache-2.0
#include "level_set/Evidence.h"

#include "grid/Air.h"
#include "grid/Message.h"
#include "grid/Smoothing.h"
#include "level_set/Regions.h"
#include "grid/Quantiles.h"
#include "grid/Ramp.h"

#include <utility>

namespace varseg::level_set
{
namespace
{
/** Calls visit(position) for some ten thousand of the voxels, a word at a time. */
template <typename Visit>
void
ForSomeBits(const Bits & bits, Visit && visit)
{
  constexpr std::ptrdiff_t enough = 30000;
  const std::ptrdiff_t     step = (CountOf(bits) / enough) | 1;
  std::ptrdiff_t           seen = 0;
  for (std::size_t word = 0; word < bits.size(); ++word)
  {
    if (bits[word] != 0 && seen++ % step == 0)
    {
      ForBits(static_cast<std::ptrdiff_t>(word), bits[word], visit);
    }
  }
}

Bits
Both(Bits a, const Bits & b)
{
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::bit_and<>());
  return a;
}

/** The voxels within `reach` of the outline, on either side. */
Bits
NearOutline(const Workers & workers, const BitGrid & grid, const Bits & inside, int reach)
{
  Bits outside(inside.size());
  std::transform(inside.begin(), inside.end(), grid.Domain().begin(), outside.begin(), std::bit_xor<>());
  outside = grid.Grown(workers, std::move(outside), reach);
  Bits nearby = grid.Grown(workers, inside, reach);
  std::transform(nearby.begin(), nearby.end(), outside.begin(), nearby.begin(), std::bit_and<>());
  return CountOf(nearby) > 0 ? nearby : grid.Domain();
}

/** The plane's range around the start, without the few extreme values that would crowd the rest into one level. */
std::pair<float, float>
RobustRange(const BitGrid & grid, const Bits & inside, const Bits & tissue, const Field & plane)
{
  std::pair<float, float> range{ std::numeric_limits<float>::max(), std::numeric_limits<float>::lowest() };
  for (const Bits * bits : { &inside, &tissue })
  {
    std::vector<float> values;
    ForSomeBits(*bits, [&](std::ptrdiff_t position) {
      values.push_back(plane[grid.GetLattice().Offset(grid.IndexAt(position))]);
    });
    range = { std::min(range.first, Quantile(values, 0.005)), std::max(range.second, Quantile(values, 0.995)) };
  }
  const float slack = (range.second - range.first) / 4;
  return { range.first - slack, range.second + slack };
}

/** Adds the plane's squared gradient, for each of the smallest spacing, to a padded array. */
void
AddSquaredGradient(const Workers & workers, const BitGrid & grid, const Field & plane, Field & squares)
{
  const Lattice &      lattice = grid.GetLattice();
  const std::ptrdiff_t last = lattice.size[0] - 1;
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    const float * row = &plane[offset];
    float *       sums = &squares[grid.Position(index)];
    const auto    add = [](float * sum, const float * before, const float * after, std::ptrdiff_t count, float weight) {
      for (std::ptrdiff_t x = 0; x < count; ++x)
      {
        sum[x] += weight * (after[x] - before[x]) * (after[x] - before[x]);
      }
    };
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      const double step = grid.Step(axis);
      const auto   weight = static_cast<float>(0.25 / (step * step));
      if (axis > 0)
      {
        add(sums,
            row - (index[axis] > 0 ? lattice.stride[axis] : 0),
            row + (index[axis] + 1 < lattice.size[axis] ? lattice.stride[axis] : 0),
            last + 1,
            weight);
      }
      else if (last > 0)
      {
        add(sums, row, row + 1, 1, weight);
        add(sums + 1, row, row + 2, last - 1, weight);
        add(sums + last, row + last - 1, row + last, 1, weight);
      }
    }
  });
}

/** Fills in the squares of the user's edge strengths over the largest, which it returns. */
double
ReadOwnEdges(const WorkingBox & window, const BitGrid & grid, Field & squares)
{
  const Field strengths = ReadField(window, "EdgeImage");
  const auto [lowest, highest] = std::minmax_element(strengths.begin(), strengths.end());
  if (*lowest < -0.1F * *highest)
  {
    Fail("The EdgeImage falls to ",
         *lowest,
         ". Give an edge strength, which is 0 where there is no edge and positive on one.");
  }
  const float unit = *highest > 0.0F ? *highest : 1.0F;
  window.GetWorkers().ForRows(grid.GetLattice(), [&](std::ptrdiff_t offset, const Index & index) {
    std::transform(&strengths[offset],
                   &strengths[offset] + grid.GetLattice().size[0],
                   &squares[grid.Position(index)],
                   [unit](float value) { return (value / unit) * (value / unit); });
  });
  return unit;
}

/** A share of the strong edges within the front's likely reach, so that those stop it and noise does not. */
double
ChooseEdgeScale(const Bits & reached, const Field & squares, bool travels)
{
  std::vector<float> values;
  ForSomeBits(reached, [&](std::ptrdiff_t position) { values.push_back(squares[position]); });
  const double strong = std::sqrt(Quantile(values, 0.9));
  const double strongest = std::sqrt(Quantile(values, 0.999));
  // At this share of a strong edge the indicator is one half, and on the edge a twelfth.
  constexpr double usualShare = 0.3;
  // Pure noise has a ratio under 3 here. Then most of what seems strong is noise, which a travelling front must pass.
  constexpr double ratioOfNoise = 3.0;
  constexpr double ratioOfEdges = 4.5;
  constexpr double shareInNoise = 1.5;
  const double     ratio = strong / std::max<double>(std::sqrt(Quantile(values, 0.25)), 1e-30);
  const double     share =
    usualShare + (travels ? (shareInNoise - usualShare) * Ramp(ratio, ratioOfEdges, ratioOfNoise) : 0.0);
  // In a clean image nine voxels in ten may be flat, or all of them.
  return strongest > 1e-20 ? std::max(share * strong, 0.05 * strongest) : 0.01;
}
} // namespace

Bits
Evidence::SetAirAside(const WorkingBox & window, const BitGrid & grid, const Bits & inside, Intensities & image)
{
  Bits tissue = grid.Domain();
  if (Air air = std::exchange(m_IsFirst, false)
                  ? FindAir(window.GetWorkers(), window.GetLattice(), window.GetMask(), image.planes)
                  : Air())
  {
    std::transform(
      air.kinds.begin(), air.kinds.end(), air.kinds.begin(), [](std::uint8_t kind) { return kind >= Air::Measured; });
    const Bits empty = grid.ToBits(air.kinds.data());
    const Bits nearby = NearOutline(window.GetWorkers(), grid, inside, 3);
    // The blur and the gradient carry an edge this far.
    Bits clear = grid.Grown(window.GetWorkers(), empty, 4);
    std::transform(
      clear.begin(), clear.end(), tissue.begin(), clear.begin(), [](auto some, auto all) { return all & ~some; });
    // Air that borders the object, as a lung does a nodule, is its background.
    if (5 * CountOf(Both(nearby, empty)) < CountOf(nearby) && CountOf(clear) > 0)
    {
      m_AirCeiling = air.ceiling * image.unit[0] + image.zero[0];
      tissue = std::move(clear);
    }
  }
  if (m_AirCeiling)
  {
    const auto ceiling = static_cast<float>((*m_AirCeiling - image.zero[0]) / image.unit[0]);
    std::for_each(
      image.planes[0].begin(), image.planes[0].end(), [ceiling](float & value) { value = std::max(value, ceiling); });
  }
  return tissue;
}

void
Evidence::Read(const WorkingBox & window, const BitGrid & grid, const Bits & inside, Options & options, Energy & energy)
{
  const Workers   workers = window.GetWorkers();
  const Lattice & lattice = window.GetLattice();
  const bool      hasOwnEdges = window.Has("EdgeImage");
  const double    sigma = options.edgeSigma.Get();
  // The levels are taken part of the way through the blur: enough to calm noise, too little to round corners.
  const bool   hasLevels = options.regionWeight.Get() > 0.0 && options.motion.Get() != itk::LevelSetMotion::Refine;
  const double regionSigma = hasLevels ? 0.5 * sigma : 0.0;
  Intensities  image = ReadIntensities(window);
  const Bits   tissue = options.paper ? grid.Domain() : SetAirAside(window, grid, inside, image);
  energy.regions.resize(hasLevels ? image.planes.size() : 0);
  for (std::size_t channel = 0; channel < energy.regions.size(); ++channel)
  {
    Field & plane = image.planes[channel];
    if (regionSigma > 0.0)
    {
      SmoothGaussian(workers, lattice, regionSigma, window.GetMask(), plane);
    }
    const double unit = image.unit[channel];
    const double zero = image.zero[channel];
    if (channel == m_Ranges.size())
    {
      const auto [low, high] = RobustRange(grid, inside, tissue, plane);
      m_Ranges.emplace_back(low * unit + zero, high * unit + zero);
    }
    energy.regions[channel].levels =
      ToLevels(workers, grid, plane, (m_Ranges[channel].first - zero) / unit, (m_Ranges[channel].second - zero) / unit);
  }
  for (std::size_t channel = 0; channel < image.planes.size() && !hasOwnEdges && sigma > 0.0; ++channel)
  {
    SmoothGaussian(
      workers, lattice, std::sqrt(sigma * sigma - regionSigma * regionSigma), window.GetMask(), image.planes[channel]);
  }

  energy.edges = Field(grid.Length());
  workers.ForItems(grid.Length(), [edges = energy.edges.data()](std::ptrdiff_t i) { edges[i] = 0.0F; });
  for (std::size_t channel = 0; channel < image.planes.size() && !hasOwnEdges; ++channel)
  {
    AddSquaredGradient(workers, grid, image.planes[channel], energy.edges);
  }
  image.planes.clear();
  const double unit =
    hasOwnEdges ? ReadOwnEdges(window, grid, energy.edges) : image.unit[0] / lattice.SmallestSpacing();
  m_IsBlank = image.isConstant && std::all_of(energy.edges.begin(), energy.edges.end(), [&](float square) {
                return !hasOwnEdges || square == 0.0F;
              });
  if (!options.edgeScale.IsGiven() && !m_IsBlank)
  {
    const bool travels = options.motion.Get() != itk::LevelSetMotion::Refine;
    const Bits reached = travels ? grid.Domain() : NearOutline(workers, grid, inside, 5);
    const Bits counted = hasOwnEdges ? reached : Both(reached, tissue);
    options.edgeScale = unit * ChooseEdgeScale(CountOf(counted) > 0 ? counted : reached, energy.edges, travels);
  }
  const auto scale = static_cast<float>(std::min(std::pow(unit / options.edgeScale.GetOr(unit), 2), 1e30));
  workers.ForBlocks(grid.Length(),
                    Workers::voxelsPerBlock,
                    [scale, edges = energy.edges.data()](std::ptrdiff_t begin, std::ptrdiff_t end) {
                      std::transform(edges + begin, edges + end, edges + begin, [scale](float square) {
                        return 1.0F / (1.0F + scale * square);
                      });
                    });
}
} // namespace varseg::level_set
