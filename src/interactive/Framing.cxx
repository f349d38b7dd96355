#include "interactive/Framing.h"

#include "grid/Masks.h"

#include <cmath>

namespace varseg::interactive
{
double
MeanSpacing(const Lattice & scan)
{
  return std::pow(scan.CellVolume(), 1.0 / scan.dimension);
}

double
MeanSide(const Lattice & scan, const Extent & extent)
{
  double volume = scan.CellVolume();
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    volume *= extent.high[axis] - extent.low[axis];
  }
  return std::pow(volume, 1.0 / scan.dimension);
}

Extent
CubeAt(const Lattice & scan, const Position & center, double side)
{
  Extent cube{ center, center };
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    cube.low[axis] -= 0.5 * side / scan.spacing[axis];
    cube.high[axis] += 0.5 * side / scan.spacing[axis];
  }
  return cube;
}

Extent
Joined(Extent first, const Extent & second)
{
  for (int axis = 0; axis < maxDimension; ++axis)
  {
    first.low[axis] = std::min(first.low[axis], second.low[axis]);
    first.high[axis] = std::max(first.high[axis], second.high[axis]);
  }
  return first;
}

Extent
FrameAround(const Lattice & scan, const Extent & extent, double margin)
{
  const double mean = MeanSide(scan, extent);
  Position     sides{};
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double side = (extent.high[axis] - extent.low[axis]) * scan.spacing[axis];
    sides[axis] = side + (margin - 1.0) * 0.5 * (side + mean);
  }
  // The network was fitted on windows that are no flatter and no smaller than this.
  constexpr double leastAspect = 0.33;
  constexpr double fewestVoxels = 12.0;
  const double     least =
    std::max(leastAspect * *std::max_element(sides.begin(), sides.end()), fewestVoxels * scan.SmallestSpacing());
  Extent frame;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double center = 0.5 * (extent.low[axis] + extent.high[axis]);
    const double half = 0.5 * std::max(sides[axis], least) / scan.spacing[axis];
    frame.low[axis] = center - half;
    frame.high[axis] = center + half;
  }
  return frame;
}

Extent
Holding(const Lattice & scan, const Extent & extent, const std::vector<Index> & voxels)
{
  const double room = 0.12 * MeanSide(scan, extent);
  Extent       all = extent;
  for (const Index & voxel : voxels)
  {
    all = Joined(all, CubeAt(scan, PositionOf(voxel), room));
  }
  return all;
}

Sighting
Sight(const Lattice & scan, const Window & window, const Field & probability, const std::vector<Index> & anchors)
{
  const Lattice & cells = window.Cells();
  Sighting        sighting{ Mask(cells.count), {} };
  Mask &          inside = sighting.cells;
  std::transform(probability.begin(), probability.end(), inside.begin(), [](float value) { return value > 0.5F; });
  if (!anchors.empty())
  {
    Mask held(cells.count, 0);
    for (const Index & voxel : anchors)
    {
      if (const Index cell = window.CellOf(voxel); cells.Contains(cell))
      {
        held[cells.Offset(cell)] = inside[cells.Offset(cell)] = 1;
      }
    }
    KeepAnchored(Workers(), cells, held.data(), inside.data());
  }
  const Box bounds = BoundsOf(Workers(), cells, inside.data());
  if (bounds.IsEmpty())
  {
    sighting.extent = window.GetExtent();
    return sighting;
  }
  double     count = 0.0;
  double     expected = 0.0;
  double     onFaces = 0.0;
  const auto isEnd = [&](std::ptrdiff_t at) { return at == 0 || at == cells.size[0] - 1; };
  cells.ForVoxels(bounds, [&](std::ptrdiff_t offset, const Index & cell) {
    if (inside[offset] != 0)
    {
      ++count;
      expected += probability[offset];
      onFaces += static_cast<double>(std::any_of(cell.begin(), cell.begin() + cells.dimension, isEnd));
    }
  });
  double elsewhere = 0.0;
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    elsewhere += inside[i] == 0 ? probability[i] : 0.0F;
  }
  sighting.count = count;
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    const auto size = static_cast<double>(scan.size[axis]);
    const auto face = [&](std::ptrdiff_t cell) { return window.ToScan(axis, static_cast<double>(cell) - 0.5); };
    sighting.extent.low[axis] = std::clamp(face(bounds.begin[axis]), -0.5, size - 1.5);
    sighting.extent.high[axis] = std::clamp(face(bounds.end[axis]), sighting.extent.low[axis] + 1.0, size - 0.5);
    sighting.count *= window.Step(axis);
  }
  sighting.confidence = 2.0 * expected / (count + expected + elsewhere);
  sighting.overflow = onFaces / std::pow(count, 1.0 - 1.0 / cells.dimension);
  return sighting;
}
} // namespace varseg::interactive
