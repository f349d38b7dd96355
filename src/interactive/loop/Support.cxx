// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Support.h"

#include "grid/Smoothing.h"
#include "interactive/window/Framing.h"
#include "grid/Quantiles.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
float
Slope(const Lattice & cells, const Field & field, std::ptrdiff_t cell, int axis)
{
  return field[cell + cells.stride[axis]] - field[cell - cells.stride[axis]];
}

/** The size of the planes' change along a direction. */
float
ChangeAlong(const Lattice & cells, const std::vector<Field> & planes, std::ptrdiff_t cell, const Position & direction)
{
  double squared = 0.0;
  for (const Field & plane : planes)
  {
    double along = 0.0;
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      along += direction[axis] * Slope(cells, plane, cell, axis);
    }
    squared += along * along;
  }
  return static_cast<float>(std::sqrt(squared));
}
} // namespace

Support
SupportOf(const Scan & scan, const Patch & mask)
{
  const Window window(scan.lattice, FrameAround(scan.lattice, ExtentOf(mask.box), 1.3));
  return SupportOf(scan, window, window.Sample(mask));
}

Support
SupportOf(const Scan & scan, const Window & window, const Field & share)
{
  const Lattice &    cells = window.Cells();
  const Field        valid = window.Valid(scan);
  std::vector<Field> planes = window.Sample(scan);
  for (Field & plane : planes)
  {
    SmoothGaussian(Workers(), cells, 0.7, plane);
  }
  Box inner = cells.Whole();
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    ++inner.begin[axis];
    --inner.end[axis];
  }
  std::vector<float>                            usual;
  std::vector<std::pair<std::ptrdiff_t, float>> boundary;
  cells.ForVoxels(inner, [&](std::ptrdiff_t cell, const Index &) {
    Position normal{};
    double   steepness = 0.0;
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      normal[axis] =
        Slope(cells, share, cell, axis) * valid[cell - cells.stride[axis]] * valid[cell + cells.stride[axis]];
      steepness += normal[axis] * normal[axis];
    }
    if (steepness > 0.01 && share[cell] > 0.15F && share[cell] < 0.85F + 0.2F * (steepness > 0.5) && valid[cell] > 0.0F)
    {
      boundary.emplace_back(cell, ChangeAlong(cells, planes, cell, normal) / static_cast<float>(std::sqrt(steepness)));
    }
    else if (steepness == 0.0 && cell % 7 == 0 && valid[cell] > 0.0F)
    {
      normal[usual.size() % cells.dimension] = 1.0;
      // The object's own texture counts for more than that of its surroundings, which may be air.
      usual.insert(usual.end(), share[cell] > 0.5F ? 11 : 1, ChangeAlong(cells, planes, cell, normal));
    }
  });
  Support support{ 1.0, window.ToScan(cells.IndexOf(std::max_element(share.begin(), share.end()) - share.begin())) };
  support.isFlat = std::all_of(planes.begin(), planes.end(), [](const Field & plane) {
    return std::all_of(plane.begin(), plane.end(), [](float value) { return value == 0.0F; });
  });
  if (boundary.empty() || usual.empty())
  {
    support.share = support.isFlat ? 0.0 : 1.0;
    return support;
  }
  // Noise alone passes this at one place in twenty.
  const float clear = 3.0F * Quantile(usual, 0.5) + 1e-4F;
  Field       lack(cells.count, 0.0F);
  for (const auto & [cell, change] : boundary)
  {
    lack[cell] = clear / (clear + change);
    support.share -= change > clear ? 0.0 : 1.0 / static_cast<double>(boundary.size());
  }
  SmoothGaussian(Workers(), cells, 0.07 * static_cast<double>(cells.size[0]), lack);
  const auto weakest = std::max_element(
    boundary.begin(), boundary.end(), [&](const auto & a, const auto & b) { return lack[a.first] < lack[b.first]; });
  return { std::max(support.share, 0.0), window.ToScan(cells.IndexOf(weakest->first)), support.isFlat };
}
} // namespace varseg::interactive
