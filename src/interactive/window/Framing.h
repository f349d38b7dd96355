// SPDX-License-Identifier: Apache-2.0
#pragma once

// Where to put a window.

#include "interactive/window/Window.h"

namespace varseg::interactive
{
/** The geometric mean of the spacings. */
double
MeanSpacing(const Lattice & scan);
/** The geometric mean of the physical sides. */
double
MeanSide(const Lattice & scan, const Extent & extent);

Position
CenterOf(const Extent & extent);
/** Of a physical side. */
Extent
CubeAt(const Lattice & scan, const Position & center, double side);
Extent
Joined(Extent first, const Extent & second);
/** A window about `margin` times as wide as the extent, and not too far from a cube. */
Extent
FrameAround(const Lattice & scan, const Extent & extent, double margin);
/** Widens an extent to hold voxels, with room round each. */
Extent
Holding(const Lattice & scan, const Extent & extent, const std::vector<Index> & voxels);

/** The voxels between the outer faces of a box of cells, cut to the scan. */
Extent
ExtentOfCells(const Window & window, const Box & cells);
} // namespace varseg::interactive
