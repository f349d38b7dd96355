// SPDX-License-Identifier: Apache-2.0
#pragma once

// What is left of each mark, once the later ones have had their say.

#include "interactive/marks/RasterMarks.h"

namespace varseg::interactive
{
/** Marks before a given mask no longer count. */
RasterMarks::const_iterator
FirstInForce(const RasterMarks & marks);

Demand
DemandOf(const RasterMark & mark);

/** Calls visit(first voxel, length) for the runs that a mark puts inside. */
void
ForInsideRuns(const Lattice &                                            scan,
              const RasterMark &                                         mark,
              const std::function<void(const Index &, std::ptrdiff_t)> & visit);

/** The side of a square or cube as large as the box, along the axes where it is more than one voxel. */
double
TypicalSideOf(const Lattice & scan, const Box & box);

/** Where the part that a box or lasso adds may lie. One that is drawn on a slice goes on beyond that slice. */
Box
BoundsOfAddition(const Lattice & scan, const RasterMark & mark);

bool
ShareASlice(const Outline & first, const Outline & second);

Box
WholeSliceOf(const Lattice & scan, const Outline & outline);

/** The lassos of the mark at `at` that confine the object, and that no later mark replaces. */
std::vector<const Outline *>
LassosInForce(const RasterMarks & marks, RasterMarks::const_iterator at);

/** The last box, widened for the inside marks after it and, if `makesRoom`, for the parts that were added. */
std::pair<const RasterMark *, Cuboid>
BoxInForce(const Lattice & scan, const RasterMarks & marks, bool makesRoom);

/** What a lasso or an outside region rules out: the voxels of `bounds` that `drawn` holds, or else those it lacks. */
struct Exclusion
{
  const Patch * drawn;
  Box           bounds;
  bool          isDrawnPart;

  bool
  Holds(const Index & voxel) const
  {
    return bounds.Holds(BoxAt(drawn->lattice.dimension, voxel)) && drawn->Holds(voxel) == isDrawnPart;
  }
};

std::vector<Exclusion>
ExclusionsOf(const Lattice & scan, const RasterMarks & marks, RasterMarks::const_iterator at);
} // namespace varseg::interactive
