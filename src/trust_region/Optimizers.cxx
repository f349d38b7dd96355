// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Optimizers.h"

#include <cmath>
#include <deque>
#include <numeric>

namespace varseg::trust_region
{
namespace
{
/** Above this ratio of the true fall to the predicted one, tau_2, the model earns a larger step. */
constexpr double goodRatio = 0.25;
/** Above this, the model was right to the letter. */
constexpr double exactRatio = 0.99;
/** Covers the rounding of the weights, which are floats. */
constexpr double tieMargin = 1e-5;

bool
HasCutsLeft(const Descent & descent)
{
  return descent.model.Cuts() < descent.cutLimit;
}

/** Accepts any step that lowers the energy. */
bool
Try(Descent & descent, const Step & step)
{
  const bool isAccepted = step.Moves() && step.actual > 0.0;
  if (isAccepted)
  {
    descent.model.Accept(step);
  }
  descent.onStep(step, isAccepted);
  return isAccepted;
}

/** The trust weights between one whose step was rejected and one that moved nothing. */
class Bracket
{
public:
  void
  Exclude(const Step & step)
  {
    (step.Moves() ? m_Rejected : m_Idle) = step.lambda;
    m_BreakEven = step.Moves() ? step.BreakEven() : m_BreakEven;
  }

  bool
  IsClosed(double lowest) const
  {
    return m_Idle > 0.0 && m_Idle <= std::max(narrowestRatio * m_Rejected, lowest);
  }

  double
  Next(double lowest) const
  {
    if (m_Idle == 0.0)
    {
      // Up to its break-even a rejected step still pays in the model, so much the same one would come again.
      return std::max(2.0 * m_Rejected, 0.8 * m_BreakEven);
    }
    return m_Rejected == 0.0 ? std::max(0.25 * m_Idle, lowest) : std::sqrt(m_Rejected * m_Idle);
  }

private:
  /** Weights that differ by less give much the same step. */
  static constexpr double narrowestRatio = 1.5;
  /** 0 while unknown. */
  double m_Rejected{ 0.0 };
  double m_Idle{ 0.0 };
  double m_BreakEven{ 0.0 };
};

constexpr double negligibleShare = 0.005;

bool
IsNegligible(double voxels, const Model & model)
{
  return voxels < negligibleShare * static_cast<double>(model.Count());
}

/** The last few accepted steps. */
class RecentSteps
{
public:
  explicit RecentSteps(std::size_t patience)
    : m_Sizes(patience, unknown)
    , m_Falls(patience, unknown)
  {}

  void
  Add(const Step & step)
  {
    m_Sizes[m_Next % m_Sizes.size()] = static_cast<double>(step.change.Size());
    m_Falls[m_Next++ % m_Falls.size()] = step.actual;
  }

  /** Why they show that little is left to gain; nothing if they do not. */
  std::string
  Verdict(const Model & model) const
  {
    if (IsNegligible(std::accumulate(m_Sizes.begin(), m_Sizes.end(), 0.0), model))
    {
      return "the last steps changed under 0.5% of the object";
    }
    if (std::accumulate(m_Falls.begin(), m_Falls.end(), 0.0) < negligibleShare * std::abs(model.GetEnergy()))
    {
      return "the last steps lowered the energy by under 0.5%";
    }
    return {};
  }

private:
  static constexpr double unknown = std::numeric_limits<double>::infinity();
  std::vector<double>     m_Sizes;
  std::vector<double>     m_Falls;
  std::size_t             m_Next{ 0 };
};

std::string
DescendByBracket(Descent & descent)
{
  Bracket     bracket;
  RecentSteps recent(descent.patience);
  while (HasCutsLeft(descent))
  {
    const Step step = descent.model.Cut(descent.lambda);
    if (!Try(descent, step))
    {
      bracket.Exclude(step);
      if (step.Moves() && IsNegligible(static_cast<double>(step.change.Size()), descent.model))
      {
        return "only steps that change under 0.5% of the object are left";
      }
      if (bracket.IsClosed(descent.lowestLambda))
      {
        return "no trust weight gives a step that lowers the energy";
      }
      descent.lambda = bracket.Next(descent.lowestLambda);
      continue;
    }
    bracket = {};
    // A model that was right to the letter earns a longer stride.
    const double ratio = step.actual / step.predicted;
    if (descent.isPolish && ratio > exactRatio)
    {
      return "the coarser grid's boundary was refined";
    }
    const bool isSmall = IsNegligible(static_cast<double>(step.change.Size()), descent.model);
    if (isSmall && ratio > exactRatio && descent.lambda <= descent.lowestLambda)
    {
      return "even a free step changes under 0.5% of the object";
    }
    const double stride = ratio > exactRatio ? (isSmall ? 64.0 : 4.0) : (ratio > goodRatio ? 2.0 : 1.0);
    descent.lambda = std::max(descent.lambda / stride, descent.lowestLambda);
    recent.Add(step);
    if (std::string verdict = recent.Verdict(descent.model); !verdict.empty())
    {
      return verdict;
    }
  }
  return {};
}

std::string
DescendAsPublished(Descent & descent)
{
  constexpr double factor = 10.0; // alpha
  Step             rejected;
  while (HasCutsLeft(descent))
  {
    Step       step = descent.model.Cut(descent.lambda);
    const bool isSmallest = !step.Moves();
    if (isSmallest)
    {
      step = SmallestStep(descent.model, descent.lambda, rejected);
    }
    const bool isAccepted = Try(descent, step);
    if (isSmallest && !isAccepted)
    {
      return "even the smallest step does not lower the energy";
    }
    descent.lambda = step.actual > goodRatio * step.predicted ? step.lambda / factor : step.lambda * factor;
    rejected = isAccepted ? Step() : step;
  }
  return {};
}

std::string
DescendByGradient(Descent & descent)
{
  while (HasCutsLeft(descent))
  {
    // The next lambda_max is usually near the last, so the search begins just below it.
    const Step step = SmallestStep(descent.model, 5.0 * descent.lambda);
    if (!Try(descent, step))
    {
      return "even the smallest step does not lower the energy";
    }
    descent.lambda = step.lambda;
  }
  return {};
}

/** Each step is a line in lambda. Cutting where two of them cross finds a step between them, if there is one. */
Step
BestOfAllSteps(Descent & descent)
{
  struct Line
  {
    double predicted;
    double distance;
  };
  Step                              best = descent.model.Cut(0.0);
  std::deque<std::pair<Line, Line>> gaps;
  if (best.Moves())
  {
    gaps.push_back({ { best.predicted, best.distance }, { 0.0, 0.0 } });
  }
  for (; !gaps.empty() && HasCutsLeft(descent); gaps.pop_front())
  {
    const auto [large, small] = gaps.front();
    const double lambda = (large.predicted - small.predicted) / (large.distance - small.distance);
    Step         step = descent.model.Cut(lambda);
    const bool   isBetween = step.distance > small.distance && step.distance < large.distance;
    if (isBetween &&
        step.predicted - lambda * step.distance > small.predicted - lambda * small.distance + 1e-9 * large.predicted)
    {
      gaps.push_back({ large, { step.predicted, step.distance } });
      gaps.push_back({ { step.predicted, step.distance }, small });
      if (step.actual > best.actual)
      {
        best = std::move(step);
      }
    }
  }
  return best;
}

std::string
DescendByLineSearch(Descent & descent)
{
  while (HasCutsLeft(descent))
  {
    if (!Try(descent, BestOfAllSteps(descent)) && HasCutsLeft(descent))
    {
      return "no trust weight gives a step that lowers the energy";
    }
  }
  return {};
}
} // namespace

Step
SmallestStep(Model & model, double lambda, Step known)
{
  for (const double share : { 0.1, 0.01, 0.0 })
  {
    if (!known.Moves())
    {
      known = model.Cut(share * lambda);
    }
  }
  while (known.Moves())
  {
    known.lambda = known.BreakEven();
    Step smaller = model.Cut(known.lambda * (1.0 + tieMargin));
    if (!smaller.Moves() || smaller.BreakEven() <= known.lambda)
    {
      break;
    }
    known = std::move(smaller);
  }
  return known;
}

std::string
Descend(itk::TrustRegionOptimizer optimizer, Descent & descent)
{
  switch (optimizer)
  {
    case itk::TrustRegionOptimizer::Paper:
      return DescendAsPublished(descent);
    case itk::TrustRegionOptimizer::GradientDescent:
      return DescendByGradient(descent);
    case itk::TrustRegionOptimizer::LineSearch:
      return DescendByLineSearch(descent);
    case itk::TrustRegionOptimizer::Bracket:
      break;
  }
  return DescendByBracket(descent);
}
} // namespace varseg::trust_region
