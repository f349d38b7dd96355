// SPDX-License-Identifier: Apache-2.0
#include "statistics/CoarseStart.h"

#include "grid/Distance.h"
#include "grid/Masks.h"
#include "grid/Smoothing.h"
#include "grid/Quantiles.h"
#include "grid/Ramp.h"

#include <cmath>

namespace varseg
{
namespace
{
Index
HalvingsUpTo(const Lattice & lattice, double side)
{
  Index halvings{};
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    halvings[axis] = static_cast<std::ptrdiff_t>(std::clamp(std::log2(side / lattice.spacing[axis]), 0.0, 30.0));
  }
  return halvings;
}
} // namespace

CoarseStart::CoarseStart(const WorkingBox & box,
                         const Mask &       start,
                         const Box &        bounds,
                         double             ownRadius,
                         double             margin)
  : radius(ownRadius)
{
  constexpr double leastCellsARadius = 10.0;
  const Workers    workers = box.GetWorkers();
  const Lattice &  voxels = box.GetLattice();
  // The cells get finer if a start as thin as a vessel tree falls between them.
  for (double side = std::max(radius, margin) / leastCellsARadius; depth.empty(); side /= 2.0)
  {
    cells = Sampling(voxels, voxels.Grown(bounds, margin), HalvingsUpTo(voxels, side));
    if (const Mask inside = Sampled(workers, voxels, start.data(), cells); CountOf(inside) > 0)
    {
      depth = DepthIn(workers, cells.lattice, inside, 2.0 * margin);
    }
  }
  image = ReadIntensities(box, cells);
  allowed = box.GetMask() ? Sampled(workers, voxels, box.GetMask(), cells) : Mask(depth.size(), 1);
}

LocalAppearance
CoarseStart::AppearanceOf(const Workers &         workers,
                          const Field &           side,
                          float                   gap,
                          float                   middle,
                          double                  width,
                          const LocalAppearance * like) const
{
  // In radii. An organ meets a few neighbors across its width.
  constexpr double neighborhood = 0.35;
  // A thin start has no voxels as deep as the gap.
  const float innerGap = gap > 0.0F ? std::min(gap, 0.4F * *std::max_element(side.begin(), side.end())) : 0.0F;
  Mask        sides(depth.size());
  workers.ForItems(cells.lattice.count,
                   [=,
                    to = sides.data(),
                    from = side.data(),
                    at = depth.data(),
                    counts = allowed.data(),
                    reach = static_cast<float>(width)](std::ptrdiff_t i) {
                     const int own = LocalAppearance::Object * static_cast<int>(from[i] > innerGap) +
                                     LocalAppearance::Background * static_cast<int>(from[i] <= -gap);
                     to[i] = static_cast<std::uint8_t>(
                       own * (counts[i] & static_cast<int>(std::abs(at[i] - middle) <= reach)));
                   });
  return { workers, cells.lattice, image.planes, sides, neighborhood * radius, like };
}

Field
DepthIn(const Workers & workers, const Lattice & lattice, const Mask & mask, double limit)
{
  Field      depth = SignedDistance(workers, lattice, mask.data(), static_cast<float>(limit));
  const auto half = static_cast<float>(0.5 * lattice.SmallestSpacing());
  std::transform(
    depth.begin(), depth.end(), depth.begin(), [=](float centers) { return std::copysign(half, centers) - centers; });
  return depth;
}

OutlineFit
FitOutline(const Workers & workers, const CoarseStart & start)
{
  constexpr int steps = 4;
  const double  stride = 0.05 * start.radius;
  const double  layer = std::max(2.0 * stride, 1.5 * start.cells.lattice.SmallestSpacing());
  const float   deepest = *std::max_element(start.depth.begin(), start.depth.end());
  // In bins of their own, two layers of a smooth slope would differ as much as those of an edge.
  const LocalAppearance             wide = start.AppearanceOf(workers, start.depth, 0.0F, 0.0F, 4.0 * layer);
  std::array<double, 2 * steps + 1> separations{};
  workers.ForEach(2 * steps + 1, [&](std::ptrdiff_t number) {
    if (const auto offset = static_cast<float>(stride * static_cast<double>(number - steps)); offset < 0.5F * deepest)
    {
      Field side(start.depth.size());
      std::transform(start.depth.begin(), start.depth.end(), side.begin(), [=](float depth) { return depth - offset; });
      separations[number] = start.AppearanceOf(Workers(), side, 0.0F, offset, layer, &wide).Separation();
    }
  });
  // The odds of an offset rise steeply with its separation. Only a clear boundary has more than no offset at all.
  constexpr double steepness = 35.0;
  constexpr double clear = 0.5;
  OutlineFit       fit;
  double           sum = 0.0;
  double           total = 1.0;
  for (int step = -steps; step <= steps; ++step)
  {
    const double separation = separations[step + steps];
    const double odds = std::exp(steepness * (separation - clear));
    sum += odds * stride * step;
    total += odds;
    fit.separation = std::max(fit.separation, std::abs(step) <= 1 || odds > 1.0 ? separation : 0.0);
  }
  // People who agree on an edge still draw a step inside or outside it, so an offset that small is left as it was
  // meant.
  const double ifClear = std::abs(sum) / std::max(total - 1.0, 1e-12);
  fit.offset = static_cast<float>(sum / total * Ramp(ifClear, stride, 1.4 * stride));
  return fit;
}

double
EdgeProminence(const Workers & workers, const CoarseStart & start)
{
  const Lattice & cells = start.cells.lattice;
  Field           squares(cells.count, 0.0F);
  for (Field plane : start.image.planes)
  {
    SmoothGaussian(workers, cells, 0.7 * cells.SmallestSpacing(), plane);
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      const auto weight = static_cast<float>(std::pow(cells.spacing[axis], -2));
      for (std::ptrdiff_t stride = cells.stride[axis], i = stride; i < cells.count - stride; ++i)
      {
        squares[i] += weight * (plane[i + stride] - plane[i - stride]) * (plane[i + stride] - plane[i - stride]);
      }
    }
  }
  std::vector<float> onOutline{ 0.0F };
  std::vector<float> within;
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    if (std::abs(start.depth[i]) < 0.2 * start.radius)
    {
      onOutline.push_back(squares[i]);
    }
    if (start.depth[i] > 0.0F)
    {
      within.push_back(squares[i]);
    }
  }
  return std::sqrt((Quantile(onOutline, 0.75) + 1e-20) / (Quantile(within, 0.25) + 1e-30));
}
} // namespace varseg
