// SPDX-License-Identifier: Apache-2.0
#pragma once

// Between a lattice and coarser ones, for the cores that solve coarse to fine.

#include "grid/Workers.h"

namespace varseg
{
/** Halves the finest axes, so that thick slices come to be met by the others. Short axes stay. */
Lattice
Halved(const Lattice & fine);

/** How often each axis was halved. */
Index
Halvings(const Lattice & coarse, const Lattice & fine);

inline Index
Coarsened(Index index, const Index & halvings)
{
  std::transform(
    index.begin(), index.end(), halvings.begin(), index.begin(), [](auto at, auto by) { return at >> by; });
  return index;
}

/** Calls visit(offset) for each fine row within the coarse row at `index`. */
template <typename Visit>
void
ForFineRows(const Lattice & fine, const Index & halvings, const Index & index, Visit && visit)
{
  Box rows;
  for (int axis = 0; axis < fine.dimension; ++axis)
  {
    rows.begin[axis] = index[axis] << halvings[axis];
    rows.end[axis] = axis == 0 ? 1 : std::min((index[axis] + 1) << halvings[axis], fine.size[axis]);
  }
  fine.ForVoxels(rows, [&](std::ptrdiff_t row, const Index &) { visit(row); });
}
} // namespace varseg
