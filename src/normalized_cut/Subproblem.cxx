// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Subproblem.h"

#include "grid/Message.h"

namespace varseg::normalized_cut
{
namespace
{
constexpr double largestGain = 1e5;
/** Single precision resolves no less. */
constexpr double finestTolerance = 2e-6;

/** Updates the multipliers, and stiffens each penalty whose violation fell too slowly. Returns the worst violation
 * and its owner. */
std::pair<double, const Penalty *>
Tighten(const std::vector<std::unique_ptr<Penalty>> & penalties, double goal)
{
  std::pair<double, const Penalty *> worst{ 0.0, penalties.front().get() };
  for (const auto & penalty : penalties)
  {
    const double violation = penalty->UpdateMultiplier();
    if (violation > goal && violation > 0.25 * penalty->lastViolation)
    {
      penalty->gain = std::min(10.0 * penalty->gain, largestGain);
    }
    penalty->lastViolation = violation;
    if (violation > worst.first)
    {
      worst = { violation, penalty.get() };
    }
  }
  return worst;
}
} // namespace

Subproblem::Subproblem(Solver & solver, const Ratio & ratio, Constraints constraints, double tolerance)
  : m_Solver(solver)
  , m_Ratio(ratio)
  , m_Tolerance(tolerance)
  , m_IsBoxed(constraints.box)
{
  solver.SetSink(ratio.Sink());
  if (constraints.box)
  {
    m_Penalties.push_back(MakeBoxPenalty(solver, ratio.Mass()));
  }
  for (ConvexFunction & function : constraints.functions)
  {
    m_Penalties.push_back(MakeFunctionPenalty(solver, std::move(function)));
  }
  for (Row & row : constraints.rows)
  {
    Add(std::move(row));
  }
}

void
Subproblem::Add(Row row)
{
  double compliance = 0.0;
  for (const auto & [voxel, coefficient] : row.terms)
  {
    compliance += coefficient * coefficient / std::max<double>(m_Ratio.MassAt(voxel), 1e-12);
  }
  // The diagonal underrates how softly a wide region gives way, and too stiff a row would slow the solver.
  constexpr int mostMeasuredRows = 32;
  if (row.terms.size() > longestShortRow && m_LongRows++ < mostMeasuredRows)
  {
    Vector force = m_Solver.graph.NewVector();
    for (const auto & [voxel, coefficient] : row.terms)
    {
      force[voxel] = coefficient;
    }
    compliance = std::max(compliance, m_Solver.Compliance(force));
  }
  m_Penalties.push_back(MakeRowPenalty(std::move(row), compliance));
}

void
Subproblem::Descent(double lambda, const Vector & x)
{
  m_Ratio.Descent(lambda, x, m_Solver.residual);
  for (const auto & penalty : m_Penalties)
  {
    penalty->Pull(x, m_Solver.residual);
  }
}

double
Subproblem::SearchLine(double lambda, const Vector & step, Vector & x)
{
  double     share = 0.0;
  const auto slopeAt = [&](double next) {
    Blend(m_Solver.workers, next - std::exchange(share, next), step, 1.0, x);
    Descent(lambda, x);
    return -Dot(m_Solver.workers, m_Solver.residual, step);
  };
  double       low = 0.0;
  double       high = 1.0;
  double       lowSlope = slopeAt(low);
  const double flat = -0.1 * lowSlope;
  if (!(flat > 0.0))
  {
    return 0.0;
  }
  double        highSlope = slopeAt(high);
  constexpr int mostTrials = 30;
  for (int trial = 0; trial < mostTrials && highSlope > flat; ++trial)
  {
    // The slope has kinks, at which the secant alone would creep.
    const double part = trial % 2 == 0 ? lowSlope / (lowSlope - highSlope) : 0.5;
    const double slope = slopeAt(low + part * (high - low));
    if (std::abs(slope) <= flat)
    {
      break;
    }
    (slope < 0.0 ? low : high) = share;
    (slope < 0.0 ? lowSlope : highSlope) = slope;
  }
  return share;
}

Outcome
Subproblem::Newton(double lambda, Vector & x, double tolerance)
{
  constexpr int    mostSteps = 50;
  constexpr double reduction = 0.03;
  constexpr double negligible = 1e-4;
  const auto       hessian = [&](const Vector & direction, Vector & out) {
    m_Ratio.Curve(lambda, direction, out);
    for (const auto & penalty : m_Penalties)
    {
      penalty->Curve(direction, out);
    }
  };
  Descent(lambda, x);
  for (int count = 0; count < mostSteps; ++count)
  {
    m_Sink = m_Ratio.Sink();
    for (const auto & penalty : m_Penalties)
    {
      penalty->AddDiagonal(m_Sink);
    }
    m_Solver.SetSink(m_Sink);
    Vector step = m_Solver.graph.NewVector();
    // Near the optimum the gradient is mostly rounding, which no number of iterations reduces.
    const Outcome outcome = m_Solver.Solve(hessian, step, negligible * tolerance, reduction);
    const double  share = SearchLine(lambda, step, x);
    const auto [lowest, highest] = std::minmax_element(step.Data(), step.Data() + step.Size());
    if (outcome != Outcome::Converged || share == 0.0 || std::max(-*lowest, *highest) <= tolerance * m_Solver.SizeOf(x))
    {
      return outcome;
    }
  }
  return Outcome::Stalled;
}

Outcome
Subproblem::Minimize(double lambda, Vector & x)
{
  if (m_Penalties.empty())
  {
    Descent(lambda, x);
    return m_Solver.Solve(
      [&](const Vector & direction, Vector & out) { m_Ratio.Curve(lambda, direction, out); }, x, m_Tolerance);
  }

  constexpr int mostRounds = 40;
  const double  tolerance = std::max(m_Tolerance, finestTolerance);
  double        least = std::numeric_limits<double>::infinity();
  int           idleRounds = 0;
  for (const auto & penalty : m_Penalties)
  {
    penalty->lastViolation = least;
  }
  for (int round = 0; round < mostRounds; ++round)
  {
    // Newton's last step is solved to 3%, so what it leaves is far below its length.
    const Outcome outcome = Newton(lambda, x, 10.0 * tolerance);
    if (outcome == Outcome::NotConvex)
    {
      return outcome;
    }
    const double goal = tolerance * m_Solver.SizeOf(x);
    const auto [violation, owner] = Tighten(m_Penalties, goal);
    if (violation <= goal)
    {
      if (m_IsBoxed)
      {
        m_Solver.workers.ForItems(x.Size(), [&](std::ptrdiff_t i) { x[i] = std::clamp(x[i], 0.0F, 1.0F); });
      }
      return outcome;
    }
    // Penalties that grow tenfold again and again without effect pull against each other.
    idleRounds = violation > 0.9 * least ? idleRounds + 1 : 0;
    least = std::min(least, violation);
    if (idleRounds >= 4 && owner->gain >= largestGain && violation > 10.0 * goal)
    {
      throw Contradiction(Text("The constraints contradict each other or the seeds: ",
                               owner->name,
                               " stays ",
                               static_cast<float>(violation),
                               " a voxel from being met. Loosen it or drop it."));
    }
    if (outcome == Outcome::IterationLimit && idleRounds == 0)
    {
      return outcome;
    }
  }
  return Outcome::Stalled;
}
} // namespace varseg::normalized_cut
