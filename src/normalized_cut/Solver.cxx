// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Solver.h"

#include "grid/Masks.h"

#include <cmath>

namespace varseg::normalized_cut
{
Solver::Solver(const Workers &   threads,
               const Graph &     edges,
               const Hierarchy & hierarchy,
               const Mask &      isFixed,
               unsigned int      limit)
  : workers(threads)
  , graph(edges)
  , degree(hierarchy.degree)
  , fixed(isFixed)
  , freeCount(edges.count - CountOf(isFixed))
  , residual(edges.NewVector())
  , m_Limit(limit)
  , m_Multigrid(threads, edges, hierarchy, isFixed.data())
  , m_Correction(edges.NewVector())
  , m_Direction(edges.NewVector())
  , m_Product(edges.NewVector())
{}

double
Solver::SizeOf(const Vector & x) const
{
  return std::max(1.0, std::sqrt(Dot(workers, x, x) / static_cast<double>(graph.count)));
}

double
Solver::Compliance(const Vector & force)
{
  m_Multigrid.Apply(force, m_Correction);
  return Dot(workers, force, m_Correction);
}

Outcome
Solver::Solve(const Matrix & matrix, Vector & x, double tolerance, double reduction)
{
  double curvature = 0.0;
  double firstError = 0.0;
  for (unsigned int iteration = 0;; ++iteration)
  {
    m_Multigrid.Apply(residual, m_Correction);
    const double error = std::sqrt(Dot(workers, m_Correction, m_Correction) / static_cast<double>(freeCount));
    firstError = iteration == 0 ? error : firstError;
    constexpr double roundOff = 1e-9;
    if (!(error > roundOff))
    {
      return std::isnan(error) ? Outcome::Stalled : Outcome::Converged;
    }
    if (iteration == m_Limit)
    {
      return Outcome::IterationLimit;
    }

    // The preconditioner is not linear, so the new direction is made conjugate to the last one explicitly.
    const double overlap = iteration == 0 ? 0.0 : Dot(workers, m_Correction, m_Product) / curvature;
    Blend(workers, 1.0, m_Correction, -overlap, m_Direction);
    matrix(m_Direction, m_Product);
    curvature = Dot(workers, m_Direction, m_Product);
    if (!(curvature > 0.0))
    {
      return Outcome::NotConvex;
    }
    const double length = Dot(workers, m_Direction, residual) / curvature;
    Blend(workers, length, m_Direction, 1.0, x);
    ++iterations;
    if (onIteration)
    {
      onIteration();
    }
    // A long step shows a soft mode, whose error the preconditioner underrates.
    if (error * std::max(length, 1.0) <= std::max(tolerance * SizeOf(x), reduction * firstError))
    {
      return Outcome::Converged;
    }
    Blend(workers, -length, m_Product, 1.0, residual);
  }
}
} // namespace varseg::normalized_cut
