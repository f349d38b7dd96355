// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Multigrid.h"

namespace varseg::normalized_cut
{
enum class Outcome : std::uint8_t
{
  Converged,
  IterationLimit,
  NotConvex,
  Stalled
};

/** Flexible conjugate gradients on a graph's free voxels, for any matrix that is close to Laplacian + diag(sink). */
class Solver
{
public:
  using Matrix = std::function<void(const Vector &, Vector &)>;

  /** Voxels where `fixed` is not 0 keep their values. Everything given must outlive the solver. */
  Solver(const Workers &   threads,
         const Graph &     edges,
         const Hierarchy & hierarchy,
         const Mask &      isFixed,
         unsigned int      limit);

  void
  SetSink(const Vector & sink)
  {
    m_Multigrid.SetSink(sink);
  }

  /** Sweep::Product or Sweep::Residual, with 0 on the fixed voxels. */
  void
  Pass(Sweep::Kind kind, const Vector & sink, const Vector & x, const Vector & rhs, Vector & out) const
  {
    Run(workers, graph, { kind, sink.Data(), m_Multigrid.Step().Data(), x.Data(), rhs.Data(), out.Data() });
  }

  /** Adds matrix^-1 residual to x, and spends `residual`. Stops when the root mean square of the error, as the
   * preconditioner sees it, is below `tolerance` times the size of x (at least 1), or has fallen by `reduction`. */
  Outcome
  Solve(const Matrix & matrix, Vector & x, double tolerance, double reduction = 0.0);

  /** About force' matrix^-1 force: how far a pull moves what it pulls on. */
  double
  Compliance(const Vector & force);

  /** The root mean square of x, or 1 if that is more. */
  double
  SizeOf(const Vector & x) const;

  const Workers        workers;
  const Graph &        graph;
  const Vector &       degree;
  const Mask &         fixed;
  const std::ptrdiff_t freeCount;
  Vector               residual;
  /** Over all solves. */
  std::ptrdiff_t        iterations{ 0 };
  std::function<void()> onIteration;

private:
  unsigned int m_Limit;
  Multigrid    m_Multigrid;
  Vector       m_Correction, m_Direction, m_Product;
};
} // namespace varseg::normalized_cut
