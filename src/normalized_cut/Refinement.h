// SPDX-License-Identifier: Apache-2.0
#pragma once

// A finer level inherits a coarse solution, and works it out anew where the label changes.

#include "normalized_cut/Levels.h"
#include "normalized_cut/Priors.h"

namespace varseg::normalized_cut
{
/** Solutions on a lattice that covers a window of a finer one. */
struct Inherited
{
  const Lattice &             lattice;
  const std::vector<Vector> & solutions;
  Box                         window;
};

/** What draws a voxel near the boundary to a label, besides its neighbours. */
struct Pull
{
  /** The seeds' appearance on this level, if the prior goes by it. */
  const Appearance * appearance{ nullptr };
  /** The prior weight of the level's map, if it has one. */
  double mapWeight{ 0.0 };
};

/** Interpolates the solutions on `fine`, whose graph is given. They are 0 beyond the window. */
std::vector<Vector>
Enlarge(const Workers & workers, const Inherited & coarse, const Lattice & fine, const Graph & graph);

/** Enlarges the solutions, and relaxes them on the finer graph near their boundaries, and where they go against a seed
 * or the map. */
std::vector<Vector>
Refine(const Workers & workers, const Inherited & coarse, const LevelView & fine, const Graph & graph, Pull pull);
} // namespace varseg::normalized_cut
