// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Multigrid.h"

namespace varseg::normalized_cut
{
namespace
{
constexpr std::ptrdiff_t smallestChunk = 65536;
constexpr int            aggregateSize = 14;

float
Inverse(float diagonal)
{
  constexpr float smallest = 1e-25F;
  return diagonal > smallest ? 1.0F / diagonal : 0.0F;
}
} // namespace

Hierarchy::Hierarchy(const Workers & workers, const Graph & graph)
{
  constexpr std::ptrdiff_t slicesPerChunk = 8;
  Deepen(
    workers, graph, Aggregate(workers, graph, std::max(smallestChunk, slicesPerChunk * graph.reach), aggregateSize));
}

Hierarchy::Hierarchy(const Workers & workers, const Graph & graph, const Groups & groups, const std::uint8_t * fixed)
  : mergesGroups(true)
{
  Aggregates   merged{ Buffer<std::int32_t>(graph.count, Aggregates::none), graph.count, {} };
  std::int32_t count = 0;
  for (const auto & group : groups)
  {
    for (const std::ptrdiff_t voxel : group)
    {
      merged.parents[voxel] = count;
    }
    ++count;
  }
  for (std::ptrdiff_t voxel = 0; voxel < graph.count; ++voxel)
  {
    if (fixed[voxel] == 0 && merged.parents[voxel] == Aggregates::none)
    {
      merged.parents[voxel] = count++;
    }
  }
  merged.firsts = { 0, count };
  Deepen(workers, graph, std::move(merged));
}

void
Hierarchy::Deepen(const Workers & workers, const Graph & graph, Aggregates aggregates)
{
  degree = Degrees(workers, graph);
  // It ends when each connected piece is one node. Chunks grow, so that their borders cannot stall it.
  for (std::ptrdiff_t chunk = smallestChunk; aggregates.firsts.back() > 0; chunk *= 2)
  {
    SparseGraph coarse =
      levels.empty() ? Contract(workers, graph, aggregates) : Contract(workers, levels.back().graph, aggregates);
    Vector degrees = Degrees(workers, coarse);
    levels.push_back({ std::move(aggregates), std::move(coarse), std::move(degrees) });
    aggregates = Aggregate(workers, levels.back().graph, chunk, aggregateSize);
  }
}

Multigrid::Multigrid(const Workers &      workers,
                     const Graph &        graph,
                     const Hierarchy &    hierarchy,
                     const std::uint8_t * fixed)
  : m_Workers(workers)
  , m_Graph(graph)
  , m_Hierarchy(hierarchy)
  , m_Fixed(fixed)
  , m_Work(hierarchy.levels.size() + 1)
{
  m_Work[0].step = graph.NewVector();
  m_Work[0].scratch = graph.NewVector();
  for (std::size_t depth = 1; depth < m_Work.size(); ++depth)
  {
    Work & work = m_Work[depth];
    for (Vector * vector :
         { &work.step, &work.scratch, &work.sink, &work.rhs, &work.solution, &work.product, &work.second })
    {
      *vector = Vector(hierarchy.levels[depth - 1].graph.count);
    }
  }
}

void
Multigrid::SetSink(const Vector & sink)
{
  m_Sink = &sink;
  Work & top = m_Work[0];
  // To the coarse levels, an edge to a fixed voxel is a sink. A product with the free voxels' indicator sums them.
  m_Workers.ForItems(m_Graph.count, [&](std::ptrdiff_t i) { top.step[i] = m_Fixed[i] == 0 ? 1.0F : 0.0F; });
  Pass(0, Sweep::Product, top.step, top.step, top.scratch);
  m_Workers.ForItems(m_Graph.count, [&](std::ptrdiff_t i) { top.step[i] *= Inverse(m_Hierarchy.degree[i] + sink[i]); });
  for (std::size_t depth = 1; depth < m_Work.size(); ++depth)
  {
    Work &         work = m_Work[depth];
    const Vector & degree = m_Hierarchy.levels[depth - 1].degree;
    Restrict(depth - 1, depth == 1 ? top.scratch : m_Work[depth - 1].sink, work.sink);
    m_Workers.ForItems(degree.Size(), [&](std::ptrdiff_t i) { work.step[i] = Inverse(degree[i] + work.sink[i]); });
  }
}

void
Multigrid::Apply(const Vector & residual, Vector & correction)
{
  if (m_Hierarchy.mergesGroups && m_Work.size() > 1)
  {
    Restrict(0, residual, m_Work[1].rhs);
    Cycle(1, m_Work[1].rhs, m_Work[1].solution);
    std::fill_n(correction.Data(), correction.Size(), 0.0F);
    Prolong(0, correction);
  }
  else
  {
    Cycle(0, residual, correction);
  }
}

void
Multigrid::Pass(std::size_t depth, Sweep::Kind kind, const Vector & x, const Vector & rhs, Vector & out, float damping)
{
  const Vector & sink = depth == 0 ? *m_Sink : m_Work[depth].sink;
  const Sweep    sweep{ kind, sink.Data(), m_Work[depth].step.Data(), x.Data(), rhs.Data(), out.Data(), damping };
  if (depth == 0)
  {
    Run(m_Workers, m_Graph, sweep);
  }
  else
  {
    Run(m_Workers, m_Hierarchy.levels[depth - 1].graph, sweep);
  }
}

void
Multigrid::Restrict(std::size_t depth, const Vector & fine, Vector & coarse) const
{
  const Aggregates & aggregates = m_Hierarchy.levels[depth].aggregates;
  const auto         count = static_cast<std::ptrdiff_t>(aggregates.parents.size());
  m_Workers.ForBlocks(count, aggregates.chunkSize, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    const std::ptrdiff_t chunk = begin / aggregates.chunkSize;
    const std::int32_t * parents = aggregates.parents.data();
    const float *        values = fine.Data();
    float *              sums = coarse.Data();
    std::fill(sums + aggregates.firsts[chunk], sums + aggregates.firsts[chunk + 1], 0.0F);
    for (std::ptrdiff_t i = begin; i < end; ++i)
    {
      if (parents[i] != Aggregates::none)
      {
        sums[parents[i]] += values[i];
      }
    }
  });
}

void
Multigrid::Prolong(std::size_t depth, Vector & fine) const
{
  const auto & parents = m_Hierarchy.levels[depth].aggregates.parents;
  AddFromParents(m_Workers, parents, m_Work[depth + 1].solution, m_Work[depth].step, fine);
}

void
Multigrid::Cycle(std::size_t depth, const Vector & rhs, Vector & x)
{
  // On the voxels, two Jacobi steps each way make the Chebyshev polynomial for the eigenvalues from 0.4 to 2. A pass
  // over a coarse level costs more for each node, so there it is one.
  constexpr float longStep = 1.577F;
  constexpr float shortStep = 0.566F;
  constexpr float singleStep = 0.8F;
  Work &          work = m_Work[depth];
  Multiply(m_Workers, depth == 0 ? longStep : singleStep, work.step, rhs, depth == 0 ? work.scratch : x);
  if (depth == 0)
  {
    Pass(depth, Sweep::Relaxation, work.scratch, rhs, x, shortStep);
  }
  if (depth + 1 < m_Work.size())
  {
    Pass(depth, Sweep::Residual, x, rhs, work.scratch);
    Restrict(depth, work.scratch, m_Work[depth + 1].rhs);
    SolveCoarse(depth + 1);
    Prolong(depth, x);
  }
  Pass(depth, Sweep::Relaxation, x, rhs, work.scratch, depth == 0 ? shortStep : singleStep);
  if (depth == 0)
  {
    Pass(depth, Sweep::Relaxation, work.scratch, rhs, x, longStep);
  }
  else
  {
    std::swap(x, work.scratch);
  }
}

void
Multigrid::SolveCoarse(std::size_t depth)
{
  Work & work = m_Work[depth];
  Cycle(depth, work.rhs, work.solution);
  Pass(depth, Sweep::Product, work.solution, work.rhs, work.product);
  const double curvature = Dot(m_Workers, work.solution, work.product);
  if (!(curvature > 0.0))
  {
    return;
  }
  const double length = Dot(m_Workers, work.solution, work.rhs) / curvature;

  // Visiting a level twice pays only if it is much smaller than the one above.
  const Hierarchy::Level & level = m_Hierarchy.levels[depth - 1];
  if (3 * level.graph.count > static_cast<std::ptrdiff_t>(level.aggregates.parents.size()))
  {
    Blend(m_Workers, 0.0, work.product, length, work.solution);
    return;
  }
  Blend(m_Workers, -length, work.product, 1.0, work.rhs);
  Cycle(depth, work.rhs, work.second);
  Pass(depth, Sweep::Product, work.second, work.rhs, work.scratch);
  const double overlap = Dot(m_Workers, work.second, work.product) / curvature;
  const double whole = Dot(m_Workers, work.second, work.scratch);
  const double rest = whole - overlap * overlap * curvature;
  const double secondLength = rest > 1e-4 * whole ? Dot(m_Workers, work.second, work.rhs) / rest : 0.0;
  Blend(m_Workers, secondLength, work.second, length - overlap * secondLength, work.solution);
}
} // namespace varseg::normalized_cut
