// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Goal.h"

#include "grid/Distance.h"
#include "interactive/Policy.h"

namespace varseg::interactive
{
namespace
{
double
SquaredDistance(const Lattice & scan, const Position & position, const Index & voxel)
{
  double squared = 0.0;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double along = (position[axis] - static_cast<double>(voxel[axis])) * scan.spacing[axis];
    squared += along * along;
  }
  return squared;
}

/** To the nearest. */
double
SquaredDistance(const Lattice & scan, const Position & position, const std::vector<Index> & voxels)
{
  double squared = std::numeric_limits<double>::infinity();
  for (const Index & voxel : voxels)
  {
    squared = std::min(squared, SquaredDistance(scan, position, voxel));
  }
  return squared;
}

/** By a cell each way, diagonals included. */
Mask
Dilated(const Lattice & cells, Mask mask)
{
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    const Mask           before = mask;
    const std::ptrdiff_t stride = cells.stride[axis];
    const std::ptrdiff_t slab = stride * cells.size[axis];
    for (std::ptrdiff_t first = 0; first < cells.count; first += slab)
    {
      std::uint8_t *       to = &mask[first];
      const std::uint8_t * from = &before[first];
      std::transform(to, to + slab - stride, from + stride, to, std::bit_or<>());
      std::transform(to + stride, to + slab, from, to + stride, std::bit_or<>());
    }
  }
  return mask;
}
} // namespace

Field
MaskOn(const Window & window, const Goal & goal)
{
  return goal.mask ? window.Sample(*goal.mask) : Field(window.Cells().count, 0.0F);
}

void
WeighByReach(const Goal & goal, ProbabilityMap & map)
{
  if (!std::isfinite(goal.depth))
  {
    return;
  }
  // Where the image shows no boundary between two opposite clicks, it falls about halfway.
  constexpr double oppositeWeight = 8.0;
  const Window &   window = map.window;
  Lattice          cells = window.Cells();
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    cells.spacing[axis] = window.Step(axis) * window.GetScan().spacing[axis];
  }
  const double deep = policy.reachAcross * goal.depth;
  const double wide = policy.reachAlong * goal.depth;
  const Field  fromSurface =
    SignedDistance(Workers(), cells, ObjectOf({ window, MaskOn(window, goal) }).data(), static_cast<float>(4.0 * deep));
  cells.ForVoxels(cells.Whole(), [&](std::ptrdiff_t offset, const Index & cell) {
    float &     probability = map.probability[offset];
    const float change = goal.adds ? probability : 1.0F - probability;
    if (change < 0.05F)
    {
      return;
    }
    const double squared = SquaredDistance(window.GetScan(), window.ToScan(cell), goal.anchors);
    const double nearerOpposites =
      std::max(1.0 - SquaredDistance(window.GetScan(), window.ToScan(cell), goal.opposites) / (squared + 1e-9), 0.0);
    // The surface may lie beyond the window, but is no farther than by way of the anchors.
    const double depth = std::min((goal.adds ? 1.0 : -1.0) * fromSurface[offset], std::sqrt(squared) + goal.depth);
    const double across = std::max(depth - 0.5 * window.CellSide(), 0.0) / deep;
    const double kept =
      change * std::exp(-squared / (wide * wide) - across * across - oppositeWeight * nearerOpposites);
    const auto weighed = static_cast<float>(kept / (kept + 1.0001 - change));
    probability = goal.adds ? weighed : 1.0F - weighed;
  });
}

Change
Isolate(const Workers & workers, const Goal & goal, ProbabilityMap & map)
{
  const Lattice & cells = map.window.Cells();
  const Field     last = MaskOn(map.window, goal);
  Change          change{ Mask(cells.count), {} };
  std::transform(last.begin(),
                 last.end(),
                 map.probability.begin(),
                 change.cells.begin(),
                 [sign = goal.adds ? 1.0F : -1.0F](float before, float now) {
                   return static_cast<int>(sign * (now - 0.5F) > 0.0F) &
                          static_cast<int>(sign * (now - before) > 0.25F);
                 });
  ClearBeyond(cells, map.window.CellsInScan(), change.cells.data());
  if (!goal.anchors.empty())
  {
    Mask held(cells.count, 0);
    for (const Index & voxel : goal.anchors)
    {
      cells.ForVoxels(map.window.CellsAt(voxel),
                      [&](std::ptrdiff_t offset, const Index &) { held[offset] = change.cells[offset] = 1; });
    }
    KeepAnchored(workers, cells, held.data(), change.cells.data());
  }
  change.bounds = BoundsOf(workers, cells, change.cells.data());
  const Mask nearby = Dilated(cells, Dilated(cells, change.cells));
  workers.ForItems(
    cells.count,
    [adds = goal.adds, now = map.probability.data(), before = last.data(), isNear = nearby.data()](std::ptrdiff_t i) {
      const float moved = adds ? std::max(now[i], before[i]) : std::min(now[i], before[i]);
      now[i] = isNear[i] != 0 ? moved : before[i];
    });
  return change;
}

Mask
ObjectOf(const ProbabilityMap & map)
{
  Mask inside(map.probability.size());
  std::transform(map.probability.begin(), map.probability.end(), inside.begin(), [](float p) { return p > 0.5F; });
  ClearBeyond(map.window.Cells(), map.window.CellsInScan(), inside.data());
  return inside;
}

double
DepthOf(const Lattice & scan, const Patch & mask, const std::vector<Index> & anchors)
{
  double deepest = 0.0;
  for (const Index & anchor : anchors)
  {
    // The nearest voxel of the other side, in ever larger boxes.
    double squared = std::numeric_limits<double>::infinity();
    for (double limit = 2.0 * scan.SmallestSpacing();; limit *= 2.0)
    {
      const Box box = scan.Grown(BoxAt(scan.dimension, anchor), limit);
      Patch     other = mask.Within(scan, box);
      std::for_each(
        other.values.begin(), other.values.end(), [own = mask.Holds(anchor)](std::uint8_t & value) { value ^= own; });
      other.ForRuns([&](Index nearest, std::ptrdiff_t length) {
        nearest[0] = std::clamp(anchor[0], nearest[0], nearest[0] + length - 1);
        squared = std::min(squared, SquaredDistance(scan, PositionOf(nearest), anchor));
      });
      if (squared <= limit * limit || box.Holds(scan.Whole()))
      {
        break;
      }
    }
    deepest = std::max(deepest, std::sqrt(squared));
  }
  return deepest;
}
} // namespace varseg::interactive
