// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Window.h"

#include <limits>

namespace varseg::interactive
{
/** The change that the loop is looking for. Finding an object is adding to no mask. */
struct Goal
{
  /** Null for none. */
  const Patch * mask{ nullptr };
  bool          adds{ true };
  /** Voxels that must change. Only what hangs together with them changes too; with none, anything may. */
  std::vector<Index> anchors;
  /** How far the anchors lie from the mask's surface. People click amid a mistake, so this tells its size. */
  double depth{ std::numeric_limits<double>::infinity() };
  /** A few voxels that marks hold on the side that the anchors leave. */
  std::vector<Index> opposites;
  /** How many marks speak for the mask against another object. */
  double backing{ 1.0 };
};

/** The cells that a map changes as a goal wants. */
struct Change
{
  Mask cells;
  /** Empty if there are none. */
  Box bounds;
};

/** Makes a change the less likely, the farther it lies beyond what the anchors' depth suggests. So a click beside a
 * good mask does not redraw it all round. */
void
WeighByReach(const Goal & goal, ProbabilityMap & map);

/** Also takes every other change out of the map. */
Change
Isolate(const Workers & workers, const Goal & goal, ProbabilityMap & map);

/** The cells of the scan that are likelier inside than not. */
Mask
ObjectOf(const ProbabilityMap & map);

/** The share of each cell that the goal's mask fills. */
Field
MaskOn(const Window & window, const Goal & goal);

/** A Goal's depth. */
double
DepthOf(const Lattice & scan, const Patch & mask, const std::vector<Index> & anchors);
} // namespace varseg::interactive
