// SPDX-License-Identifier: Apache-2.0
#pragma once

// Edits that look at an object's shape, and not at the image.

#include "interactive/window/Patch.h"

namespace varseg::interactive
{
/** The part of a mask that holds the voxel: its separate piece, or else what lies on its side of the mask's necks. It
 * is the whole mask if that is one piece with no neck. */
Patch
PartAt(const Workers & workers, const Lattice & scan, const Patch & mask, const Index & voxel);

/** As many voxels as the mask has, with a rounder surface. Of `demands`, whose box holds the mask and room round it,
 * only the free voxels change. */
Patch
Smoothed(const Workers & workers, const Lattice & scan, const Patch & mask, const Patch & demands, double sigma);
} // namespace varseg::interactive
