// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Lattice.h"

#include <cmath>

namespace varseg
{
/** Calls visit(offset, share) for the rows that linear interpolation blends at a physical position, which is counted
 * from the corner of the first voxel. Its first coordinate plays no part. Beyond the lattice the border repeats. */
template <typename Visit>
void
ForRowsAround(const Lattice & lattice, const std::array<double, maxDimension> & position, Visit && visit)
{
  std::array<double, maxDimension> place{};
  for (int axis = 1; axis < lattice.dimension; ++axis)
  {
    const auto last = static_cast<double>(lattice.size[axis] - 1);
    place[axis] = std::clamp(position[axis] / lattice.spacing[axis] - 0.5, 0.0, last);
  }
  for (int corner = 0; corner < 1 << (lattice.dimension - 1); ++corner)
  {
    std::ptrdiff_t offset = 0;
    double         share = 1.0;
    for (int axis = 1; axis < lattice.dimension; ++axis)
    {
      const std::ptrdiff_t index = static_cast<std::ptrdiff_t>(place[axis]) + (corner >> (axis - 1) & 1);
      offset += index * lattice.stride[axis];
      share *= 1.0 - std::abs(place[axis] - static_cast<double>(index));
    }
    if (share > 0.0)
    {
      visit(offset, static_cast<float>(share));
    }
  }
}
} // namespace varseg
