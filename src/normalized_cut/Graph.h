// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Vector.h"

namespace varseg::normalized_cut
{
/** A lattice's voxels, each joined to those at the same few offsets. An edge that would leave the lattice or the mask
 * has weight 0. */
struct Graph
{
  std::ptrdiff_t count{ 0 };
  /** The largest offset. */
  std::ptrdiff_t reach{ 0 };
  /** Positive; each stands for its negative too. */
  std::vector<std::ptrdiff_t> offsets;
  /** weights[k][i] joins i and i + offsets[k]. */
  std::vector<Vector> weights;

  Vector
  NewVector() const
  {
    return Vector(count, reach);
  }

  /** Calls visit(neighbor, weight) for each edge of a node. */
  template <typename Visit>
  void
  ForEdges(std::ptrdiff_t node, Visit && visit) const
  {
    for (std::size_t k = 0; k < offsets.size(); ++k)
    {
      const float *        weight = &weights[k][node];
      const std::ptrdiff_t offset = offsets[k];
      if (weight[0] > 0.0F)
      {
        visit(node + offset, weight[0]);
      }
      if (weight[-offset] > 0.0F)
      {
        visit(node - offset, weight[-offset]);
      }
    }
  }
};

/** Any graph, in slices of a few nodes whose edges are interleaved, so that each lane of a vector serves one node. */
struct SparseGraph
{
  static constexpr std::ptrdiff_t sliceHeight = 8;

  /** Entry e belongs to the slice's node e % sliceHeight. A node's unused entries come last, with weight 0. */
  struct Slice
  {
    const std::int32_t * neighbors{ nullptr };
    const float *        weights{ nullptr };
    std::ptrdiff_t       size{ 0 };
  };
  /** Owns the entries of many slices. */
  struct Store
  {
    std::vector<std::int32_t> neighbors;
    std::vector<float>        weights;
  };

  std::ptrdiff_t                      count{ 0 };
  std::vector<Slice>                  slices;
  std::vector<std::unique_ptr<Store>> stores;

  template <typename Visit>
  void
  ForEdges(std::ptrdiff_t node, Visit && visit) const
  {
    const Slice & slice = slices[node / sliceHeight];
    for (std::ptrdiff_t entry = node % sliceHeight; entry < slice.size && slice.weights[entry] > 0.0F;
         entry += sliceHeight)
    {
      visit(std::ptrdiff_t{ slice.neighbors[entry] }, slice.weights[entry]);
    }
  }
};

inline Vector
Degrees(const Workers & workers, const Graph & graph)
{
  Vector degree(graph.count);
  workers.ForBlocks(graph.count, Workers::voxelsPerBlock / 8, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    std::fill_n(&degree[begin], end - begin, 0.0F); // See Zeros.
    for (std::size_t k = 0; k < graph.offsets.size(); ++k)
    {
      for (const float * weight : { &graph.weights[k][begin], &graph.weights[k][begin] - graph.offsets[k] })
      {
        std::transform(weight, weight + (end - begin), &degree[begin], &degree[begin], std::plus<>());
      }
    }
  });
  return degree;
}

inline Vector
Degrees(const Workers & workers, const SparseGraph & graph)
{
  Vector degree(graph.count);
  workers.ForItems(graph.count, [&](std::ptrdiff_t node) {
    float sum = 0.0F;
    graph.ForEdges(node, [&](std::ptrdiff_t, float weight) { sum += weight; });
    degree[node] = sum;
  });
  return degree;
}
} // namespace varseg::normalized_cut
