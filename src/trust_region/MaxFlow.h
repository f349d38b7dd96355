// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg::trust_region
{
/** The minimum cut of a sparse undirected graph, by augmenting paths between two search trees that are repaired rather
 * than regrown. Capacities are integers, so the cut is exact and does not depend on the order of the work. */
class MaxFlow
{
public:
  using Node = std::int32_t;
  /** Twice an edge's capacity must fit 32 bits. */
  static constexpr std::int32_t maxCapacity = 1 << 29;

  /** Starts a graph whose nodes have exactly these numbers of edges. */
  void
  Reset(const Buffer<std::uint8_t> & degrees);

  /** Adds to what it costs to have the node on the sink's side, less what it costs on the source's. */
  void
  AddSupply(Node node, std::int64_t supply)
  {
    m_Nodes[node].supply += supply;
  }

  /** Returns the edge's number. Any first `flow` within the capacity leads to the same cut, and one from a like graph
   * leads there sooner. Threads may add edges at once as long as they share no node. */
  std::int32_t
  AddEdge(Node from, Node to, std::int32_t capacity, std::int32_t flow = 0)
  {
    const std::int32_t forward = m_Nodes[from].parentArc++;
    const std::int32_t backward = m_Nodes[to].parentArc++;
    m_Arcs[forward] = { to, backward, capacity - flow, capacity + flow };
    m_Arcs[backward] = { from, forward, capacity + flow, capacity - flow };
    m_Nodes[from].supply -= flow;
    m_Nodes[to].supply += flow;
    return forward;
  }

  std::int32_t
  FlowAlong(std::int32_t edge) const
  {
    return (m_Arcs[edge].in - m_Arcs[edge].out) / 2;
  }

  /** Solves ranges of consecutive nodes on the threads, and joins them in pairs until one is the whole. */
  void
  Solve(const Workers & workers);

  /** Of the minimum cuts, this gives the one with the smallest source side. */
  bool
  IsOnSourceSide(Node node) const
  {
    return m_Nodes[node].tree == Tree::Source;
  }

private:
  enum class Tree : std::int8_t
  {
    None,
    Source,
    Sink
  };

  struct Arc
  {
    Node         head;
    std::int32_t reverse;
    /** The room left towards the head and back from it. Holding both spares the sink's tree a far look-up. */
    std::int32_t out;
    std::int32_t in;
  };

  struct NodeState
  {
    std::int64_t supply;
    /** The arc to the parent, or a mark. While the graph is built, the next arc to fill. */
    std::int32_t parentArc;
    Node         parent;
    /** The number of steps to the root, as checked at the time `checked`. */
    std::int32_t depth;
    std::int32_t checked;
    Tree         tree;
    bool         isQueued;
  };

  class Pass;

  Buffer<std::int32_t> m_FirstArc;
  Buffer<Arc>          m_Arcs;
  Buffer<NodeState>    m_Nodes;
};
} // namespace varseg::trust_region
