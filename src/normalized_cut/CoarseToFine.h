// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Relaxation.h"

namespace varseg::normalized_cut
{
/** Solves a large problem whole only on a coarse level of a window, and then refines that up to `graph`, the image's.
 * Returns nothing if it has to be solved whole: it is small, or its seeds or constraints are too fine for a coarse
 * level. */
std::vector<Vector>
SolveCoarseToFine(const Problem &            problem,
                  Options &                  options,
                  const std::vector<Field> & planes,
                  const Graph &              graph,
                  std::optional<float>       airCeiling,
                  Monitor &                  monitor,
                  const Relaxation::Writer & write);
} // namespace varseg::normalized_cut
