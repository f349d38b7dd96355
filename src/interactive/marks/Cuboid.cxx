// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Cuboid.h"

#include <cmath>

namespace varseg::interactive
{
void
WidenCuboid(Cuboid & box, const Index & voxel, int dimension)
{
  constexpr double room = 0.2;
  for (std::size_t row = 0; row < box.rows.size(); ++row)
  {
    const double along = box.Along(box.rows[row], PositionOf(voxel));
    if (std::abs(along) <= 1.0)
    {
      continue;
    }
    const double gain = 0.5 * (std::abs(along) + room - 1.0);
    for (int axis = 0; axis < dimension; ++axis)
    {
      const double shift = std::copysign(gain, along) * box.halfEdges[row][axis];
      box.center[axis] += shift;
      (shift > 0.0 ? box.bounds.high : box.bounds.low)[axis] += 2.0 * shift;
      box.halfEdges[row][axis] *= 1.0 + gain;
      box.rows[row][axis] /= 1.0 + gain;
    }
  }
}

Box
WholeVoxelsOf(const Lattice & scan, const Extent & extent)
{
  Box box;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const auto within = [&](double at) {
      return static_cast<std::ptrdiff_t>(std::clamp(at, 0.0, static_cast<double>(scan.size[axis])));
    };
    box.begin[axis] = within(std::ceil(extent.low[axis] - 1e-6));
    box.end[axis] = within(std::floor(extent.high[axis] + 1e-6) + 1.0);
  }
  return Overlap(scan.dimension, box, scan.Whole());
}

void
PaintBeyond(const Cuboid & box, Patch & demands)
{
  const Lattice & lattice = demands.lattice;
  const auto      length = static_cast<double>(lattice.size[0]);
  lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    constexpr double face = 1.0 + 1e-6; // Rounding must not decide about voxels on a face.
    double           first = 0.0;
    double           end = length;
    for (const Position & row : box.rows)
    {
      const double along = box.Along(row, PositionOf(Sum(index, demands.box.begin)));
      if (std::abs(row[0]) < 1e-12)
      {
        end = std::abs(along) > face ? 0.0 : end;
        continue;
      }
      first = std::max(first, std::ceil(-along / row[0] - face / std::abs(row[0])));
      end = std::min(end, std::floor(-along / row[0] + face / std::abs(row[0])) + 1.0);
    }
    std::uint8_t * values = &demands.values[offset];
    first = std::min(first, length);
    std::fill_n(values, static_cast<std::ptrdiff_t>(first), Out);
    std::fill(values + static_cast<std::ptrdiff_t>(std::max(end, first)), values + lattice.size[0], Out);
  });
}

Patch
VoxelsOfCuboid(const Lattice & scan, const Cuboid & box)
{
  const Box bounds = WholeVoxelsOf(scan, box.bounds);
  if (bounds.IsEmpty())
  {
    return {};
  }
  Patch voxels(scan, bounds);
  PaintBeyond(box, voxels);
  std::for_each(voxels.values.begin(), voxels.values.end(), [](std::uint8_t & value) { value = value == Free; });
  return voxels.Trimmed();
}
} // namespace varseg::interactive
