// SPDX-License-Identifier: Apache-2.0
#pragma once

// From relaxed solutions to regions, numbered from 1.

#include "normalized_cut/Problem.h"

namespace varseg::normalized_cut
{
using Regions = Buffer<std::uint8_t>;

/** Keeps the seeds and the groups, and meets the volume range where the groups allow it. 0 outside the mask. */
Regions
Round(const Problem & problem, const Graph & graph, const std::vector<Vector> & solutions);

/** Cuts x into many levels, and merges them until the number of classes is left. The regions come by falling x. */
Regions
MergeLevels(const Problem & problem, const Graph & graph, const Vector & x);

/** The sum over the regions of cut / volume. */
double
NormalizedCutOf(const Workers & workers, const Graph & graph, const Regions & regions, int count);
} // namespace varseg::normalized_cut
