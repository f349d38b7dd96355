// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Penalties.h"

namespace varseg::normalized_cut
{
/** min F - lambda G under the constraints: one linear solve without any, else an augmented Lagrangian with Newton
 * steps. The multipliers carry over from one lambda to the next. */
class Subproblem
{
public:
  Subproblem(Solver & solver, const Ratio & ratio, Constraints constraints, double tolerance);

  bool
  IsConstrained() const
  {
    return !m_Penalties.empty();
  }
  void
  Add(Row row);
  void
  RemoveLast()
  {
    m_Penalties.pop_back();
  }

  /** Starts from x. Refuses constraints that contradict each other. */
  Outcome
  Minimize(double lambda, Vector & x);

private:
  /** Leaves minus the augmented Lagrangian's gradient in the solver's residual. */
  void
  Descent(double lambda, const Vector & x);
  /** Minimises the augmented Lagrangian until x moves by no more than `tolerance`. */
  Outcome
  Newton(double lambda, Vector & x, double tolerance);
  /** Moves x to about the lowest point on the way to x + step, and returns the share of the step taken. */
  double
  SearchLine(double lambda, const Vector & step, Vector & x);

  Solver &                              m_Solver;
  const Ratio &                         m_Ratio;
  double                                m_Tolerance;
  bool                                  m_IsBoxed;
  std::vector<std::unique_ptr<Penalty>> m_Penalties;
  int                                   m_LongRows{ 0 };
  Vector                                m_Sink;
};
} // namespace varseg::normalized_cut
