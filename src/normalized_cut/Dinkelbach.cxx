// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Dinkelbach.h"

#include <cmath>

namespace varseg::normalized_cut
{
namespace
{
/** The paper's alpha: the least prior over the largest mass. */
double
PublishedBound(const Solver & solver, const Ratio & ratio)
{
  float leastPrior = std::numeric_limits<float>::max();
  float largestMass = 0.0F;
  for (std::ptrdiff_t i = 0; i < solver.graph.count; ++i)
  {
    leastPrior = solver.fixed[i] == 0 ? std::min(leastPrior, ratio.Sink()[i]) : leastPrior;
    largestMass = std::max(largestMass, ratio.Mass()[i]);
  }
  return leastPrior / largestMass;
}
} // namespace

Descended
Dinkelbach(const Ratio & ratio, Subproblem & subproblem, const DinkelbachSettings & settings, Vector & x)
{
  Descended result{ Outcome::IterationLimit, ratio(x) };
  settings.onStep(result.lambda);
  // The optimum is above `floor`, and the problem is not convex at `ceiling`.
  double floor = 0.0;
  double ceiling = std::numeric_limits<double>::infinity();
  for (unsigned int step = 0; step < settings.maximumSteps; ++step)
  {
    const bool    isBisecting = result.lambda >= ceiling;
    const double  lambda = isBisecting ? 0.5 * (floor + ceiling) : result.lambda;
    Vector        trial = x;
    const Outcome outcome = lambda > 0.0 ? subproblem.Minimize(lambda, trial) : Outcome::Converged;
    const double  value = outcome == Outcome::NotConvex ? result.lambda : ratio(trial);
    result.lastFall = value < result.lambda ? 1.0 - value / result.lambda : 0.0;
    if (value < result.lambda)
    {
      result.lambda = value;
      x = std::move(trial);
    }
    settings.onStep(result.lambda);

    if (outcome == Outcome::NotConvex && settings.bisects)
    {
      ceiling = lambda;
    }
    else if (outcome != Outcome::Converged || (!isBisecting && result.lastFall <= settings.tolerance))
    {
      return { outcome, result.lambda, result.lastFall };
    }
    else if (value >= lambda)
    {
      floor = lambda;
    }

    if (result.lambda >= ceiling && floor >= (1.0 - 0.1 * settings.tolerance) * ceiling)
    {
      return { floor >= (1.0 - settings.tolerance) * result.lambda ? Outcome::Converged : Outcome::NotConvex,
               result.lambda,
               result.lastFall };
    }
  }
  return result;
}

Outcome
StartAsPublished(const Solver & solver,
                 double         objectCount,
                 double         restCount,
                 Ratio &        ratio,
                 Subproblem &   subproblem,
                 Vector &       x,
                 double &       bound)
{
  constexpr double epsilon = 1e-3;
  const double     objectSquare = objectCount * objectCount;
  const double     restSquare = restCount * restCount;
  const bool       isTauSmall = restSquare * ratio.ObjectPrior() <= objectSquare * ratio.RestPrior() * (1.0 + 1e-6);
  const double     b = (isTauSmall ? 1.0 - epsilon : 1.0 + epsilon) * objectSquare / restSquare;
  bound = PublishedBound(solver, ratio);
  const double beta1 = -bound * (objectSquare + b * b * restSquare);
  const double beta3 = objectSquare - b * restSquare;
  const double beta4 = ratio.ObjectPrior() - b * ratio.RestPrior();
  // With y = (1 + b) x - b, the balance d'y + beta4 + K beta3 = 0 has K = 0 where R'x has this value.
  const double withoutK = (b * ratio.FreeMass() - beta4) / (1.0 + b);

  Row positiveK = DenseRow("the paper's K >= 0", solver.fixed, &ratio.Mass());
  (beta3 > 0.0 ? positiveK.upper : positiveK.lower) = withoutK;
  subproblem.Add(std::move(positiveK));
  ratio.fixedLevel = b / (1.0 + b);
  ratio.tilt = -0.5 * beta1 / (beta3 * (1.0 + b));
  const Outcome outcome = subproblem.Minimize(bound, x);
  ratio.tilt = 0.0;
  subproblem.RemoveLast();

  Row balance = DenseRow("the paper's balance", solver.fixed, &ratio.Mass());
  balance.lower = balance.upper = Dot(solver.workers, ratio.Mass(), x);
  const double k = std::max((withoutK - balance.lower) * (1.0 + b) / beta3, 0.0);
  subproblem.Add(std::move(balance));
  ratio.objectMass = k * objectSquare + ratio.ObjectPrior();
  ratio.restMass = k * restSquare + ratio.RestPrior();
  return outcome;
}

void
RaisePublishedTerminals(double objectCount, double restCount, const Vector & x, Ratio & ratio)
{
  constexpr double factor = 10.0;
  const double     level = ratio.Level(x);
  const double     k =
    (factor - 1.0) * ratio.Denominator(x) / (std::pow(objectCount * (1.0 - level), 2) + std::pow(restCount * level, 2));
  ratio.objectMass += k * objectCount * objectCount;
  ratio.restMass += k * restCount * restCount;
}
} // namespace varseg::normalized_cut
