// SPDX-License-Identifier: Apache-2.0
#pragma once

// Where the seeds alone put each label. A random walk misses strokes that are thin beside their region, so this goes by
// the distance to them, along paths that pay for the edges they cross.

#include "normalized_cut/Problem.h"

namespace varseg::normalized_cut
{
/** Sets each label's probability by how much nearer its seeds are than the others'. */
void
WeighByNearness(const Problem & problem, const Graph & faces, std::vector<Vector> & probabilities);

/** For two labels, the object's log-odds. They are even about 60% of the way from its seeds to the background's,
 * and a little further out in directions that have none. `looks` are the log-odds by intensity. */
Field
NearnessOdds(const Problem & problem, const Graph & faces, const Field & looks);
} // namespace varseg::normalized_cut
