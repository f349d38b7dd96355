// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Coarsening.h"

#include <numeric>

namespace varseg::normalized_cut
{
namespace
{
/** Aggregates the nodes of one chunk. Seen as a network of resistors, an aggregate grows by the node that conducts best
 * to its root, for as long as that is a fair share of the node's strongest edge. Then an error that smoothing leaves
 * is nearly constant on the aggregate. */
template <typename TGraph>
class ChunkAggregator
{
public:
  ChunkAggregator(const TGraph & graph, std::ptrdiff_t begin, std::ptrdiff_t end, std::int32_t * parents)
    : m_Graph(graph)
    , m_Begin(begin)
    , m_Parents(parents + begin)
    , m_Nodes(end - begin)
  {
    for (std::ptrdiff_t node = begin; node < end; ++node)
    {
      float strongest = 0.0F;
      graph.ForEdges(node, [&](std::ptrdiff_t, float weight) { strongest = std::max(strongest, weight); });
      m_Nodes[node - begin] = { strongest > 0.0F ? 1.0F / strongest : 0.0F, 0.0F };
      parents[node] = Aggregates::none;
    }
  }

  /** Returns the number of aggregates. */
  std::int32_t
  Run(const Workers & workers, int size)
  {
    const auto                  nodes = static_cast<std::ptrdiff_t>(m_Nodes.size());
    std::vector<std::ptrdiff_t> leftOver;
    for (std::ptrdiff_t root = 0; root < nodes; ++root)
    {
      if (root % 4096 == 0)
      {
        workers.CheckAbort();
      }
      if (m_Parents[root] == Aggregates::none && m_Nodes[root].resistance > 0.0F && !Grow(root, size))
      {
        leftOver.push_back(root);
      }
    }
    for (const std::ptrdiff_t node : leftOver)
    {
      if (m_Parents[node] == Aggregates::none)
      {
        JoinStrongest(node);
      }
    }
    return m_Count;
  }

private:
  static constexpr float fairShare = 0.2F;

  struct Node
  {
    /** Of its strongest edge. */
    float resistance;
    /** To the root of the growing aggregate. */
    float conductance;
  };

  template <typename Visit>
  void
  ForEdgesInChunk(std::ptrdiff_t node, Visit && visit) const
  {
    m_Graph.ForEdges(m_Begin + node, [&](std::ptrdiff_t other, float weight) {
      if (static_cast<std::size_t>(other - m_Begin) < m_Nodes.size())
      {
        visit(other - m_Begin, weight);
      }
    });
  }

  void
  OfferNeighbors(std::ptrdiff_t member, float resistanceToRoot)
  {
    ForEdgesInChunk(member, [&](std::ptrdiff_t other, float weight) {
      if (m_Parents[other] == Aggregates::none)
      {
        if (m_Nodes[other].conductance == 0.0F)
        {
          m_Candidates.push_back(other);
        }
        m_Nodes[other].conductance += weight / (1.0F + weight * resistanceToRoot);
      }
    });
  }

  bool
  Grow(std::ptrdiff_t root, int size)
  {
    m_Parents[root] = m_Count;
    OfferNeighbors(root, 0.0F);
    int members = 1;
    for (; members < size; ++members)
    {
      std::ptrdiff_t best = -1;
      float          bestShare = fairShare;
      for (const std::ptrdiff_t candidate : m_Candidates)
      {
        const float share = m_Nodes[candidate].conductance * m_Nodes[candidate].resistance;
        best = share > bestShare ? candidate : best;
        bestShare = std::max(share, bestShare);
      }
      if (best < 0)
      {
        break;
      }
      m_Parents[best] = m_Count;
      const float conductance = std::exchange(m_Nodes[best].conductance, 0.0F);
      if (members + 1 < size)
      {
        OfferNeighbors(best, 1.0F / conductance);
      }
    }
    for (const std::ptrdiff_t candidate : m_Candidates)
    {
      m_Nodes[candidate].conductance = 0.0F;
    }
    m_Candidates.clear();
    m_Parents[root] = members > 1 ? m_Count++ : Aggregates::none;
    return members > 1;
  }

  void
  JoinStrongest(std::ptrdiff_t node)
  {
    std::ptrdiff_t best = node;
    float          bestWeight = fairShare / m_Nodes[node].resistance;
    ForEdgesInChunk(node, [&](std::ptrdiff_t other, float weight) {
      best = weight > bestWeight ? other : best;
      bestWeight = std::max(weight, bestWeight);
    });
    if (m_Parents[best] == Aggregates::none)
    {
      m_Parents[best] = m_Count++;
    }
    m_Parents[node] = m_Parents[best];
  }

  const TGraph &              m_Graph;
  std::ptrdiff_t              m_Begin;
  std::int32_t *              m_Parents;
  std::vector<Node>           m_Nodes;
  std::vector<std::ptrdiff_t> m_Candidates;
  std::int32_t                m_Count{ 0 };
};

} // namespace

/** The nodes of aggregate a are nodes[starts[a]] up to nodes[starts[a + 1]]. */
struct Members
{
  std::vector<std::int32_t> starts;
  Buffer<std::int32_t>      nodes;
};

static Members
ListMembers(const Aggregates & aggregates)
{
  Members members{ std::vector<std::int32_t>(Vector::Rounded(aggregates.firsts.back()) + 2, 0),
                   Buffer<std::int32_t>(aggregates.parents.size()) };
  for (const std::int32_t parent : aggregates.parents)
  {
    if (parent != Aggregates::none)
    {
      ++members.starts[parent + 2];
    }
  }
  std::partial_sum(members.starts.begin(), members.starts.end(), members.starts.begin());
  for (std::size_t node = 0; node < aggregates.parents.size(); ++node)
  {
    if (const std::int32_t parent = aggregates.parents[node]; parent != Aggregates::none)
    {
      members.nodes[members.starts[parent + 1]++] = static_cast<std::int32_t>(node);
    }
  }
  return members;
}

/** Sums a coarse node's edges by neighbour. */
class EdgeSums
{
public:
  explicit EdgeSums(std::ptrdiff_t nodes)
    : m_Sums(nodes, 0.0F)
  {}

  void
  Add(std::int32_t neighbor, float weight)
  {
    if (m_Sums[neighbor] == 0.0F)
    {
      m_Neighbors.push_back(neighbor);
    }
    m_Sums[neighbor] += weight;
  }

  /** Writes them from `entry` on, in the slice that ends the store, and forgets them. */
  void
  MoveTo(SparseGraph::Store & store, std::size_t entry)
  {
    constexpr std::size_t height = SparseGraph::sliceHeight;
    const std::size_t     size = std::max(store.weights.size(), entry / height * height + m_Neighbors.size() * height);
    store.weights.resize(size, 0.0F);
    store.neighbors.resize(size, 0);
    for (const std::int32_t neighbor : m_Neighbors)
    {
      store.neighbors[entry] = neighbor;
      store.weights[entry] = std::exchange(m_Sums[neighbor], 0.0F);
      entry += height;
    }
    m_Neighbors.clear();
  }

private:
  std::vector<float>        m_Sums;
  std::vector<std::int32_t> m_Neighbors;
};

template <typename TGraph>
Aggregates
Aggregate(const Workers & workers, const TGraph & graph, std::ptrdiff_t chunkSize, int size)
{
  Aggregates aggregates{ Buffer<std::int32_t>(graph.count),
                         chunkSize,
                         std::vector<std::ptrdiff_t>((graph.count + chunkSize - 1) / chunkSize + 1, 0) };
  workers.ForBlocks(graph.count, chunkSize, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    aggregates.firsts[begin / chunkSize + 1] =
      ChunkAggregator<TGraph>(graph, begin, end, aggregates.parents.data()).Run(workers, size);
  });
  std::partial_sum(aggregates.firsts.begin(), aggregates.firsts.end(), aggregates.firsts.begin());
  workers.ForBlocks(graph.count, chunkSize, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    const auto first = static_cast<std::int32_t>(aggregates.firsts[begin / chunkSize]);
    for (std::ptrdiff_t node = begin; node < end; ++node)
    {
      aggregates.parents[node] += aggregates.parents[node] == Aggregates::none ? 0 : first;
    }
  });
  return aggregates;
}

template <typename TGraph>
SparseGraph
Contract(const Workers & workers, const TGraph & graph, const Aggregates & aggregates)
{
  constexpr std::ptrdiff_t height = SparseGraph::sliceHeight;
  const Members            members = ListMembers(aggregates);
  SparseGraph              coarse{ aggregates.firsts.back(), {}, {} };
  const std::ptrdiff_t     slices = Vector::Rounded(coarse.count) / height;
  // Each block clears one sum for every coarse node, so there are few blocks.
  const std::ptrdiff_t grain = std::max<std::ptrdiff_t>(512, slices / 32);
  coarse.slices.resize(slices);
  coarse.stores.resize((slices + grain - 1) / grain);
  workers.ForBlocks(slices, grain, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    EdgeSums           sums(coarse.count);
    SparseGraph::Store store;
    for (std::ptrdiff_t slice = begin; slice < end; ++slice)
    {
      workers.CheckAbort();
      const std::size_t start = store.weights.size();
      for (std::ptrdiff_t node = slice * height; node < (slice + 1) * height; ++node)
      {
        for (std::int32_t member = members.starts[node]; member < members.starts[node + 1]; ++member)
        {
          graph.ForEdges(members.nodes[member], [&](std::ptrdiff_t other, float weight) {
            if (const std::int32_t parent = aggregates.parents[other]; parent != node && parent != Aggregates::none)
            {
              sums.Add(parent, weight);
            }
          });
        }
        sums.MoveTo(store, start + node % height);
      }
      coarse.slices[slice].size = static_cast<std::ptrdiff_t>(store.weights.size() - start);
    }
    // The copy has no spare capacity.
    const auto & kept = coarse.stores[begin / grain] = std::make_unique<SparseGraph::Store>(store);
    for (std::ptrdiff_t slice = begin, start = 0; slice < end; start += coarse.slices[slice++].size)
    {
      coarse.slices[slice].neighbors = kept->neighbors.data() + start;
      coarse.slices[slice].weights = kept->weights.data() + start;
    }
  });
  return coarse;
}

template Aggregates
Aggregate(const Workers &, const Graph &, std::ptrdiff_t, int);
template Aggregates
Aggregate(const Workers &, const SparseGraph &, std::ptrdiff_t, int);
template SparseGraph
Contract(const Workers &, const Graph &, const Aggregates &);
template SparseGraph
Contract(const Workers &, const SparseGraph &, const Aggregates &);
} // namespace varseg::normalized_cut
