// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Coarsening.h"
#include "normalized_cut/Kernels.h"

namespace varseg::normalized_cut
{
/** Sets of voxels that share one value. */
using Groups = std::vector<std::vector<std::ptrdiff_t>>;

/** Ever coarser versions of a graph. They depend on no seed or prior, so one hierarchy serves many solves. */
struct Hierarchy
{
  struct Level
  {
    /** How the level above maps onto this one. */
    Aggregates  aggregates;
    SparseGraph graph;
    Vector      degree;
  };

  Hierarchy(const Workers & workers, const Graph & graph);
  /** The first level merges each group into one node, and leaves out the voxels where `fixed` is not 0. */
  Hierarchy(const Workers & workers, const Graph & graph, const Groups & groups, const std::uint8_t * fixed);

  Vector             degree;
  std::vector<Level> levels;
  bool               mergesGroups{ false };

private:
  void
  Deepen(const Workers & workers, const Graph & graph, Aggregates aggregates);
};

/** An approximate inverse of Laplacian + diag(sink) on the free voxels: one cycle of aggregation multigrid, with two
 * conjugate-gradient steps on each coarse level (Notay's K-cycle). With groups, its results are constant on each. */
class Multigrid
{
public:
  /** Voxels where `fixed` is not 0 keep their values. */
  Multigrid(const Workers & workers, const Graph & graph, const Hierarchy & hierarchy, const std::uint8_t * fixed);

  /** The sink must outlive the calls of Apply. */
  void
  SetSink(const Vector & sink);

  /** The inverse of the diagonal, and 0 on the fixed voxels. */
  const Vector &
  Step() const
  {
    return m_Work.front().step;
  }

  void
  Apply(const Vector & residual, Vector & correction);

private:
  /** Entry 0 belongs to the voxels, and needs only `step` and `scratch`. */
  struct Work
  {
    Vector step, scratch, sink, rhs, solution, product, second;
  };

  void
  Pass(std::size_t depth, Sweep::Kind kind, const Vector & x, const Vector & rhs, Vector & out, float damping = 0.0F);
  void
  Restrict(std::size_t depth, const Vector & fine, Vector & coarse) const;
  void
  Prolong(std::size_t depth, Vector & fine) const;
  void
  Cycle(std::size_t depth, const Vector & rhs, Vector & x);
  void
  SolveCoarse(std::size_t depth);

  Workers              m_Workers;
  const Graph &        m_Graph;
  const Hierarchy &    m_Hierarchy;
  const std::uint8_t * m_Fixed;
  const Vector *       m_Sink{ nullptr };
  std::vector<Work>    m_Work;
};
} // namespace varseg::normalized_cut
