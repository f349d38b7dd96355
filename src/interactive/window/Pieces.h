// SPDX-License-Identifier: Apache-2.0
#pragma once

// The pieces by which one mask differs from another.

#include "interactive/window/Patch.h"

namespace varseg::interactive
{
/** No more than a short stroke has, spread evenly. */
std::vector<Index>
FewOf(const std::vector<Index> & voxels);

/** A few voxels that stand for a mistake: all of a click or a short stroke, and the deepest of an outlined area. */
std::vector<Index>
PointersInto(const Lattice & scan, const Patch & mistake);

/** The first connected piece of a patch that is not empty. */
Patch
FirstPiece(const Lattice & scan, const Patch & patch);

/** The connected pieces that are no crumbs beside the largest, but no more than `most`. */
std::vector<Patch>
LargePieces(const Patch & patch, std::size_t most);

/** Drops the crumbs, but not those that a voxel of `held` lies in. */
Patch
WithoutCrumbs(Patch patch, const Patch & held = {});

/** The mask less the cut, and less the crumbs that the cut parts from it, unless a mark holds them. */
Patch
WithoutSevered(const Lattice & scan, const Patch & before, const Patch & cut, const Patch & held);

} // namespace varseg::interactive
