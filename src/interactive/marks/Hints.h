// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Window.h"

#include <optional>

namespace varseg::interactive
{
/** A box that need not follow the lattice's axes. */
struct Cuboid
{
  Position center{};
  /** Each row takes a step among the voxels to one along an axis of the box, whose faces lie at -1 and 1. */
  std::vector<Position> rows;
  /** The steps from the centre to those faces. */
  std::vector<Position> halfEdges;
  /** What it covers along the lattice's axes. */
  Extent bounds;

  double
  Along(const Position & row, const Position & position) const
  {
    double along = 0.0;
    for (int axis = 0; axis < maxDimension; ++axis)
    {
      along += row[axis] * (position[axis] - center[axis]);
    }
    return along;
  }
};

/** A filled loop on one slice across `axis`. In 2-D the image is that slice, and `axis` is -1. */
struct Outline
{
  int   axis{ 0 };
  Patch filled;
};

using Diameter = std::array<Position, 2>;

/** What the marks so far say about one object, on the scan's lattice. */
struct Hints
{
  std::vector<Index>      inside;
  std::vector<Index>      outside;
  std::vector<Outline>    outlines;
  std::optional<Cuboid>   box;
  std::optional<Diameter> diameter;
  /** The voxels that point at a mistake, and whether it is a missing part. */
  std::vector<Index> newest;
  bool               adds{ true };
  /** On the slice of each, nothing of the object lies beyond it. Newest first, as the outlines are. */
  std::vector<Outline> lassos;

  /** Clicks and strokes say nothing of the object's size. */
  bool
  ShowSize() const
  {
    return box || diameter || !outlines.empty() || !lassos.empty();
  }
};
} // namespace varseg::interactive
