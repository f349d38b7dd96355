// SPDX-License-Identifier: Apache-2.0
#include "interactive/window/Framing.h"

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

Position
CenterOf(const Extent & extent)
{
  Position center{};
  std::transform(
    extent.low.begin(), extent.low.end(), extent.high.begin(), center.begin(), [](double low, double high) {
      return 0.5 * (low + high);
    });
  return center;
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
  // The network was trained on windows that are no flatter and no smaller than this.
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

Extent
ExtentOfCells(const Window & window, const Box & cells)
{
  Extent extent;
  for (int axis = 0; axis < window.Cells().dimension; ++axis)
  {
    const auto face = [&](std::ptrdiff_t cell) {
      return window.GetScan().Clamped(axis, window.ToScan(axis, static_cast<double>(cell) - 0.5), 0.5);
    };
    const double lack = 0.5 * std::max(1.0 - (face(cells.end[axis]) - face(cells.begin[axis])), 0.0);
    extent.low[axis] = face(cells.begin[axis]) - lack;
    extent.high[axis] = face(cells.end[axis]) + lack;
  }
  return extent;
}
} // namespace varseg::interactive
