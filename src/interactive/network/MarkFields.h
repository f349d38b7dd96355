// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/Hints.h"

namespace varseg::interactive
{
/** The marks, drawn on a window's cells. */
struct MarkFields
{
  /** 1 at a marked voxel, and 0 from a few cells away. */
  Field inside;
  Field outside;
  Field newest;
  /** The same with a third of the window's reach. */
  Field aroundNewest;
  /** 1 inside an outline and -1 in the rest of its slice. */
  Field outlines;
  Field bounds;
  /** Rises into a lasso from 0 on its line, and fades with the distance from its slice. */
  Field lassos;
  /** Falls from 1 at the centre of the box, which is where an object is most likely. */
  Field middle;
  /** From 0 to 1, how surely the marks put a cell in the object, and out of it. */
  Field own;
  Field foreign;
};

MarkFields
DrawMarks(const Hints & hints, const Window & window);
} // namespace varseg::interactive
