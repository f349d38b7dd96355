// SPDX-License-Identifier: Apache-2.0
#pragma once

// The voxels of a box that may be turned.

#include "interactive/marks/RasterMarks.h"

namespace varseg::interactive
{
/** Moves the faces that the voxel lies beyond to a little past it. */
void
WidenCuboid(Cuboid & box, const Index & voxel, int dimension);

/** The voxels whose centres lie within the extent. */
Box
WholeVoxelsOf(const Lattice & scan, const Extent & extent);

/** Paints Out what lies beyond the box. */
void
PaintBeyond(const Cuboid & box, Patch & demands);
} // namespace varseg::interactive
