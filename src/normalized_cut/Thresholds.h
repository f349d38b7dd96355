// SPDX-License-Identifier: Apache-2.0
#pragma once

// Where to cut x in two. Only the voxels where `fixed` is 0 count, and if x is constant on them the answer is 1/2.

#include "normalized_cut/Graph.h"

namespace varseg::normalized_cut
{
/** The threshold that leaves the least variance within the two sides. */
float
TwoMeansThreshold(const Workers & workers, const Mask & fixed, const Vector & x);

/** The threshold with the least normalized cut. */
float
BestCutThreshold(const Workers & workers,
                 const Graph &   graph,
                 const Vector &  degree,
                 const Mask &    fixed,
                 const Vector &  x);
} // namespace varseg::normalized_cut
