// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Subproblem.h"

namespace varseg::normalized_cut
{
struct Descended
{
  Outcome outcome{ Outcome::Converged };
  /** F / G at the result. */
  double lambda{ 0.0 };
  /** The share by which it last fell. */
  double lastFall{ 1.0 };
};

struct DinkelbachSettings
{
  double       tolerance{ 0.01 };
  unsigned int maximumSteps{ 500 };
  /** What to do with a problem that is not convex: try a smaller lambda, or else stop. */
  bool bisects{ true };
  /** Called with the best F / G at the start and after each step. */
  std::function<void(double)> onStep;
};

/** From a feasible x, repeats x = argmin F - lambda G, lambda = F / G. Only steps that lower the ratio are kept. */
Descended
Dinkelbach(const Ratio & ratio, Subproblem & subproblem, const DinkelbachSettings & settings, Vector & x);

/** Solves the paper's Equation 8 for the first x, and fixes b, K and the balance constraint from it. The counts are N+
 * and N-, and the ratio's priors already carry them. Returns the convexity bound alpha in `bound`. */
Outcome
StartAsPublished(const Solver & solver,
                 double         objectCount,
                 double         restCount,
                 Ratio &        ratio,
                 Subproblem &   subproblem,
                 Vector &       x,
                 double &       bound);

/** Equation 8 leaves K too small for a convex step wherever a prior is 0. This raises it until lambda is a tenth. The
 * paper puts b beside the pole at which K drops out of the balance, so the balance stays. */
void
RaisePublishedTerminals(double objectCount, double restCount, const Vector & x, Ratio & ratio);
} // namespace varseg::normalized_cut
