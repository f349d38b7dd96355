// SPDX-License-Identifier: Apache-2.0
#include "trust_region/MaxFlow.h"

#include "grid/Limits.h"
#include "grid/Message.h"

#include <deque>

namespace varseg::trust_region
{
/** Sends all the flow that can pass within one range of nodes. */
class alignas(64) MaxFlow::Pass
{
public:
  Pass(MaxFlow & graph, Node begin, Node end)
    : m_Nodes(graph.m_Nodes.data())
    , m_Arcs(graph.m_Arcs.data())
    , m_FirstArc(graph.m_FirstArc.data())
    , m_Begin(begin)
    , m_End(end)
  {}

  /** Makes a root of each node that has a supply. */
  void
  Plant()
  {
    for (Node node = m_Begin; node < m_End; ++node)
    {
      DrainToNeighbors(node);
    }
    for (Node node = m_Begin; node < m_End; ++node)
    {
      const std::int64_t supply = m_Nodes[node].supply;
      m_Nodes[node] = { supply, root, node, 0, 0, supply > 0 ? Tree::Source : (supply < 0 ? Tree::Sink : Tree::None),
                        false };
      if (supply != 0)
      {
        Activate(node);
      }
    }
  }

  /** Takes over the range that follows. The trees of both stand, so only those that met a border go on growing. */
  void
  Join(Pass & next)
  {
    m_End = next.m_End;
    m_Time = std::max(m_Time, next.m_Time) + 1;
    for (Pass * part : { this, &next })
    {
      for (const Node node : std::exchange(part->m_AtBorder, {}))
      {
        Activate(node);
      }
    }
  }

  void
  Run(const Workers & workers)
  {
    for (unsigned int round = 0; !m_Active.empty(); ++round)
    {
      if (round % 1024 == 0)
      {
        workers.CheckAbort();
      }
      const Node node = m_Active.front();
      m_Active.pop_front();
      m_Nodes[node].isQueued = false;
      Grow(node);
    }
  }

private:
  static constexpr std::int32_t root = -1;
  static constexpr std::int32_t orphan = -2;

  bool
  Holds(Node node) const
  {
    return static_cast<std::uint32_t>(node - m_Begin) < static_cast<std::uint32_t>(m_End - m_Begin);
  }

  /** The room for a tree to grow along an arc, and for it to have come the other way. */
  static std::int32_t
  RoomAlong(const Arc & arc, Tree tree)
  {
    return tree == Tree::Source ? arc.out : arc.in;
  }
  static std::int32_t
  RoomAgainst(const Arc & arc, Tree tree)
  {
    return tree == Tree::Source ? arc.in : arc.out;
  }

  void
  Push(Arc & arc, std::int32_t flow)
  {
    arc.out -= flow;
    arc.in += flow;
    m_Arcs[arc.reverse].out = arc.in;
    m_Arcs[arc.reverse].in = arc.out;
  }

  void
  Activate(Node node)
  {
    if (!std::exchange(m_Nodes[node].isQueued, true))
    {
      m_Active.push_back(node);
    }
  }

  /** Paths of one edge need no trees. */
  void
  DrainToNeighbors(Node node)
  {
    std::int64_t & supply = m_Nodes[node].supply;
    for (std::int32_t a = m_FirstArc[node]; a < m_FirstArc[node + 1] && supply > 0; ++a)
    {
      Arc & arc = m_Arcs[a];
      if (Holds(arc.head) && m_Nodes[arc.head].supply < 0 && arc.out > 0)
      {
        const auto flow =
          static_cast<std::int32_t>(std::min({ supply, -m_Nodes[arc.head].supply, std::int64_t{ arc.out } }));
        Push(arc, flow);
        supply -= flow;
        m_Nodes[arc.head].supply += flow;
      }
    }
  }

  void
  Grow(Node node)
  {
    NodeState & state = m_Nodes[node];
    const Tree  tree = state.tree;
    bool        isAtBorder = false;
    for (std::int32_t a = m_FirstArc[node]; a < m_FirstArc[node + 1] && state.tree != Tree::None;)
    {
      const Arc & arc = m_Arcs[a];
      if (RoomAlong(arc, tree) == 0 || !Holds(arc.head))
      {
        isAtBorder = isAtBorder || !Holds(arc.head);
        ++a;
        continue;
      }
      NodeState & next = m_Nodes[arc.head];
      if (next.tree != Tree::None && next.tree != tree)
      {
        Augment(tree == Tree::Source ? a : arc.reverse);
        continue;
      }
      // Shallow trees make short paths, so a node also moves to a nearer parent.
      if (next.tree == Tree::None || (next.checked <= state.checked && next.depth > state.depth + 1))
      {
        if (next.tree == Tree::None)
        {
          Activate(arc.head);
        }
        next = { next.supply, arc.reverse, node, state.depth + 1, state.checked, tree, next.isQueued };
      }
      ++a;
    }
    if (isAtBorder)
    {
      m_AtBorder.push_back(node);
    }
  }

  std::int64_t
  Bottleneck(Node node, Tree tree) const
  {
    std::int64_t room = std::numeric_limits<std::int64_t>::max();
    for (; m_Nodes[node].parentArc != root; node = m_Nodes[node].parent)
    {
      room = std::min<std::int64_t>(room, RoomAgainst(m_Arcs[m_Nodes[node].parentArc], tree));
    }
    return std::min(room, std::abs(m_Nodes[node].supply));
  }

  void
  PushToRoot(Node node, Tree tree, std::int32_t flow)
  {
    const std::int32_t upwards = tree == Tree::Source ? -flow : flow;
    for (; m_Nodes[node].parentArc != root; node = m_Nodes[node].parent)
    {
      Arc & arc = m_Arcs[m_Nodes[node].parentArc];
      Push(arc, upwards);
      if (RoomAgainst(arc, tree) == 0)
      {
        Disown(node);
      }
    }
    m_Nodes[node].supply += upwards;
    if (m_Nodes[node].supply == 0)
    {
      Disown(node);
    }
  }

  /** `bridge` runs from the source's tree to the sink's. */
  void
  Augment(std::int32_t bridge)
  {
    Arc &      arc = m_Arcs[bridge];
    const Node tail = m_Arcs[arc.reverse].head;
    const auto flow = static_cast<std::int32_t>(
      std::min({ std::int64_t{ arc.out }, Bottleneck(tail, Tree::Source), Bottleneck(arc.head, Tree::Sink) }));
    Push(arc, flow);
    PushToRoot(tail, Tree::Source, flow);
    PushToRoot(arc.head, Tree::Sink, flow);
    ++m_Time;
    // Nearest the roots first, so that those further out can stay with them.
    std::reverse(m_Orphans.begin(), m_Orphans.end());
    for (std::size_t next = 0; next < m_Orphans.size(); ++next) // It grows meanwhile.
    {
      Adopt(m_Orphans[next]);
    }
    m_Orphans.clear();
  }

  void
  Disown(Node node)
  {
    m_Nodes[node].parentArc = orphan;
    m_Orphans.push_back(node);
  }

  /** The node's steps to its root, or -1 if the way there is broken. The answer is noted along the way. */
  std::int32_t
  DepthOf(Node start)
  {
    std::int32_t depth = 0;
    Node         node = start;
    for (; m_Nodes[node].checked != m_Time && m_Nodes[node].parentArc >= 0; node = m_Nodes[node].parent)
    {
      ++depth;
    }
    if (m_Nodes[node].parentArc == orphan)
    {
      return -1;
    }
    depth += m_Nodes[node].depth;
    m_Nodes[node].checked = m_Time;
    for (std::int32_t left = depth; start != node; start = m_Nodes[start].parent)
    {
      m_Nodes[start].depth = left--;
      m_Nodes[start].checked = m_Time;
    }
    return depth;
  }

  void
  Adopt(Node node)
  {
    NodeState &  state = m_Nodes[node];
    std::int32_t best = -1;
    std::int32_t bestDepth = std::numeric_limits<std::int32_t>::max();
    // A parent as near to a root as the last one is good enough.
    for (std::int32_t a = m_FirstArc[node]; a < m_FirstArc[node + 1] && bestDepth >= std::max(state.depth, 1); ++a)
    {
      const Arc & arc = m_Arcs[a];
      if (RoomAgainst(arc, state.tree) > 0 && Holds(arc.head) && m_Nodes[arc.head].tree == state.tree)
      {
        if (const std::int32_t depth = DepthOf(arc.head); depth >= 0 && depth < bestDepth)
        {
          std::tie(best, bestDepth) = std::pair(a, depth);
        }
      }
    }
    if (best >= 0)
    {
      state = { state.supply, best, m_Arcs[best].head, bestDepth + 1, m_Time, state.tree, state.isQueued };
    }
    else
    {
      Release(node);
    }
  }

  void
  Release(Node node)
  {
    const Tree tree = std::exchange(m_Nodes[node].tree, Tree::None);
    for (std::int32_t a = m_FirstArc[node]; a < m_FirstArc[node + 1]; ++a)
    {
      const Arc & arc = m_Arcs[a];
      if (Holds(arc.head) && m_Nodes[arc.head].tree == tree)
      {
        if (RoomAgainst(arc, tree) > 0)
        {
          Activate(arc.head);
        }
        if (m_Nodes[arc.head].parentArc == arc.reverse)
        {
          Disown(arc.head);
        }
      }
    }
  }

  NodeState *          m_Nodes;
  Arc *                m_Arcs;
  const std::int32_t * m_FirstArc;
  Node                 m_Begin;
  Node                 m_End;
  std::int32_t         m_Time{ 0 };
  std::deque<Node>     m_Active;
  std::vector<Node>    m_Orphans;
  std::vector<Node>    m_AtBorder;
};

void
MaxFlow::Reset(const Buffer<std::uint8_t> & degrees)
{
  m_Nodes.resize(degrees.size());
  m_FirstArc.resize(degrees.size() + 1);
  std::int64_t arcs = 0;
  for (std::size_t node = 0; node < degrees.size(); ++node)
  {
    m_FirstArc[node] = m_Nodes[node].parentArc = static_cast<std::int32_t>(arcs);
    m_Nodes[node].supply = 0;
    arcs += degrees[node];
  }
  if (arcs > std::numeric_limits<std::int32_t>::max())
  {
    Fail("The graph for one cut has ", arcs, " arcs, which is too many. Use a mask, the band, or fewer neighbours.");
  }
  m_FirstArc.back() = static_cast<std::int32_t>(arcs);
  if (static_cast<std::size_t>(arcs) > m_Arcs.capacity())
  {
    RequireMemory(static_cast<double>(arcs) * sizeof(Arc), "The graph for one cut");
    m_Arcs = {};
    m_Arcs.shrink_to_fit();
  }
  m_Arcs.resize(arcs);
}

void
MaxFlow::Solve(const Workers & workers)
{
  constexpr std::ptrdiff_t smallestRange = 500;
  constexpr std::ptrdiff_t mostRanges = 8;
  const auto               nodes = static_cast<std::ptrdiff_t>(m_Nodes.size());
  const std::ptrdiff_t     ranges = std::clamp<std::ptrdiff_t>(nodes / smallestRange / 2 * 2, 1, mostRanges);
  std::vector<Pass>        passes;
  for (std::ptrdiff_t range = 0; range < ranges; ++range)
  {
    passes.emplace_back(
      *this, static_cast<Node>(nodes * range / ranges), static_cast<Node>(nodes * (range + 1) / ranges));
  }
  workers.ForEach(ranges, [&](std::ptrdiff_t range) {
    passes[range].Plant();
    passes[range].Run(workers);
  });
  for (std::ptrdiff_t width = 1; width < ranges; width *= 2)
  {
    workers.ForBlocks(ranges - width, 2 * width, [&](std::ptrdiff_t first, std::ptrdiff_t) {
      passes[first].Join(passes[first + width]);
      passes[first].Run(workers);
    });
  }
}
} // namespace varseg::trust_region
