// SPDX-License-Identifier: Apache-2.0
#include "statistics/PlainObject.h"

#include "grid/Distance.h"
#include "grid/Masks.h"
#include "grid/Smoothing.h"
#include "grid/Quantiles.h"
#include "grid/Sample.h"

#include <cmath>

namespace varseg
{
namespace
{
/** Of the values that `counts` picks; 0 if it picks none. */
template <typename Counts>
float
QuantileWhere(const Field & values, double fraction, Counts && counts)
{
  constexpr std::ptrdiff_t enough = 30000;
  std::vector<float>       picked;
  ForSample(static_cast<std::ptrdiff_t>(values.size()), enough, [&](std::ptrdiff_t i) {
    if (counts(i))
    {
      picked.push_back(values[i]);
    }
  });
  return picked.empty() ? 0.0F : Quantile(picked, fraction);
}

/** Each voxel's distance from the median shade of those that `counts` picks. */
template <typename Counts>
Field
UnlikenessTo(const std::vector<Field> & planes, Counts && counts)
{
  Field squares(planes[0].size(), 0.0F);
  for (const Field & plane : planes)
  {
    const float median = QuantileWhere(plane, 0.5, counts);
    std::transform(plane.begin(), plane.end(), squares.begin(), squares.begin(), [=](float value, float sum) {
      return sum + (value - median) * (value - median);
    });
  }
  std::transform(squares.begin(), squares.end(), squares.begin(), [](float square) { return std::sqrt(square); });
  return squares;
}

/** Whether a region reaches a side of the lattice. One where the image cuts off the start too does not count. */
bool
IsOpen(const Workers & workers, const Lattice & lattice, const Mask & region, const Lattice & voxels, const Box & start)
{
  const Box bounds = BoundsOf(workers, lattice, region.data());
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    if ((bounds.begin[axis] == 0 && start.begin[axis] > 0) ||
        (bounds.end[axis] == lattice.size[axis] && start.end[axis] < voxels.size[axis]))
    {
      return true;
    }
  }
  return bounds.IsEmpty();
}
} // namespace

PlainObject
FindPlainObject(const Workers & workers, const CoarseStart & start, const Lattice & voxels, const Box & bounds)
{
  const Lattice &    lattice = start.cells.lattice;
  const Mask &       allowed = start.allowed;
  const Field &      depth = start.depth;
  std::vector<Field> planes = start.image.planes;
  const auto         cell = static_cast<float>(lattice.SmallestSpacing());
  for (Field & plane : planes)
  {
    SmoothGaussian(workers, lattice, cell, CountOf(allowed) == lattice.count ? nullptr : allowed.data(), plane);
  }
  const float deepest = *std::max_element(depth.begin(), depth.end());
  // The inner half of the start, but enough cells to tell the noise.
  Mask core(lattice.count);
  std::transform(depth.begin(), depth.end(), core.begin(), [=](float at) {
    return at >= std::min(0.5F * deepest, deepest - 3.0F * cell);
  });
  const auto  isCore = [&](std::ptrdiff_t i) { return core[i] != 0; };
  const Field unlikeness = UnlikenessTo(planes, isCore);
  const auto  regionUpTo = [&](float level) {
    Mask region(lattice.count);
    std::transform(unlikeness.begin(), unlikeness.end(), allowed.begin(), region.begin(), [=](float at, auto counts) {
      return static_cast<int>(at <= level) & counts;
    });
    KeepAnchored(workers, lattice, core.data(), region.data());
    return region;
  };
  // Five median deviations hold all but the strays of Gaussian noise. A clean image has only its contrast to go by.
  const float noise = std::max(5.0F * QuantileWhere(unlikeness, 0.5, isCore),
                               0.02F * QuantileWhere(unlikeness, 0.99, [&](std::ptrdiff_t i) { return allowed[i]; }));
  const Mask  even = regionUpTo(noise);
  if (IsOpen(workers, lattice, even, voxels, bounds))
  {
    return {};
  }
  // Past the blur of the edge.
  const Field away = SignedDistance(workers, lattice, even.data(), 7.0F * cell);
  const auto  isPast = [&](std::ptrdiff_t i) { return allowed[i] != 0 && away[i] > 4.0F * cell; };
  const auto  isBeside = [&](std::ptrdiff_t i) { return isPast(i) && away[i] < 6.0F * cell; };
  const float step = QuantileWhere(unlikeness, 0.05, isBeside);
  // A part of the start is given up only if it looks like what lies round the start. Else it may be the object's wall.
  const auto isAround = [&](std::ptrdiff_t i) { return isPast(i) && depth[i] > -3.0F * cell; };
  const auto isEven = [&](const auto & counts) {
    return QuantileWhere(UnlikenessTo(planes, counts), 0.9, counts) <= 0.25F * step;
  };
  if (step <= 2.0F * noise || !isEven(isAround))
  {
    return {};
  }
  // Noise fades under the blur. The anatomy within a head or a body does not.
  const auto  isWithin = [&](std::ptrdiff_t i) { return even[i] != 0; };
  const float grain = QuantileWhere(UnlikenessTo(start.image.planes, isWithin), 0.5, isWithin);
  Mask        region = regionUpTo(std::min(0.5F * QuantileWhere(unlikeness, 0.5, isBeside), 0.75F * step));
  if (QuantileWhere(unlikeness, 0.5, isWithin) > std::max(0.45F * grain, 0.02F * step) ||
      IsOpen(workers, lattice, region, voxels, bounds))
  {
    return {};
  }
  return { std::move(region), isEven(isPast) };
}
} // namespace varseg
