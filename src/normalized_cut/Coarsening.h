// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Graph.h"

namespace varseg::normalized_cut
{
/** Which coarse node each node belongs to. No aggregate spans two chunks of nodes, so chunks can run in parallel. */
struct Aggregates
{
  static constexpr std::int32_t none = -1;

  Buffer<std::int32_t> parents;
  std::ptrdiff_t       chunkSize{ 1 };
  /** Each chunk's first coarse node, and then their number. */
  std::vector<std::ptrdiff_t> firsts;
};

/** Gathers nodes into compact groups of about `size`, along strong edges only, so that none straddles an edge of the
 * image. A node without edges joins none. */
template <typename TGraph>
Aggregates
Aggregate(const Workers & workers, const TGraph & graph, std::ptrdiff_t chunkSize, int size);

/** The graph of the aggregates, whose weights are the sums of those between their members. */
template <typename TGraph>
SparseGraph
Contract(const Workers & workers, const TGraph & graph, const Aggregates & aggregates);
} // namespace varseg::normalized_cut
