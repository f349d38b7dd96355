#include "mixture/Kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mixture/SiteSolvers.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "grid/Vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace varseg::mixture::HWY_NAMESPACE
{
using namespace vectors::HWY_NAMESPACE;
static_assert(packet % hn::MaxLanes(Tag()) == 0);

/** The positive root y of A y^2 - (B - L) y - Z = 0, and how fast it falls with the multiplier L. */
HWY_INLINE Vector
Root(const SiteProblems & problems, int j, std::ptrdiff_t i, Vector multiplier, Vector & slope)
{
  const Vector twiceA = hn::Mul(All(2), hn::Max(Get(problems.stiffness[j] + i), All(1e-9)));
  const Vector twiceZ = hn::Mul(All(2), hn::Max(Get(problems.posteriors[j] + i), All(1e-18)));
  const Vector t = hn::Sub(Get(problems.pull[j] + i), multiplier);
  const Vector radical = hn::Sqrt(hn::MulAdd(t, t, hn::Mul(twiceA, twiceZ)));
  // Of the root's two forms, take the one that adds numbers of like sign.
  const Vector sum = hn::Add(radical, hn::Abs(t));
  const auto   isPulled = hn::Gt(t, All(0));
  slope = hn::Div(hn::IfThenElse(isPulled, sum, twiceZ), hn::Mul(hn::IfThenElse(isPulled, twiceA, sum), radical));
  return hn::Mul(slope, radical);
}

/** Newton's method for the multiplier at which the roots add up to 1. Their sum is convex and falls with it. */
HWY_INLINE void
SolveExactly(const SiteProblems & problems, Planes guess, std::ptrdiff_t i, hn::Mask<Tag> isAlone)
{
  constexpr int mostSteps = 30;
  // The last step moves the roots along their tangents, which leaves about the square of this as the error.
  constexpr double tolerance = 2e-3;
  const Planes     slopesOfRoots{ problems.work[problems.classes], problems.work.stride };
  Vector           multiplier = All(0);
  Vector           lowest = All(-3e38);
  for (int j = 0; j < problems.classes; ++j)
  {
    const Vector a = Get(problems.stiffness[j] + i);
    const Vector b = Get(problems.pull[j] + i);
    const Vector z = Get(problems.posteriors[j] + i);
    const Vector y = Get(guess[j] + i);
    multiplier = hn::Add(multiplier, hn::MulAdd(y, hn::NegMulAdd(a, y, b), z));
    lowest = hn::Max(lowest, hn::Add(z, hn::Sub(b, a))); // Below this, one root alone is above 1.
  }
  for (int step = 0; step < mostSteps; ++step)
  {
    multiplier = hn::Max(multiplier, lowest);
    Vector excess = All(-1);
    Vector slopes = All(0);
    for (int j = 0; j < problems.classes; ++j)
    {
      Vector       slope = All(0);
      const Vector root = Root(problems, j, i, multiplier, slope);
      Put(root, problems.work[j] + i);
      Put(slope, slopesOfRoots[j] + i);
      excess = hn::Add(excess, root);
      slopes = hn::Add(slopes, slope);
    }
    excess = hn::IfThenZeroElse(isAlone, excess);
    const Vector shift = hn::Div(excess, slopes);
    if (hn::AllTrue(Tag(), hn::Lt(hn::Abs(excess), All(tolerance))))
    {
      for (int j = 0; j < problems.classes; ++j)
      {
        // A root far below the tolerance may be too curved for its tangent, and must not be driven to 0.
        const Vector root = Get(problems.work[j] + i);
        Put(hn::Max(hn::NegMulAdd(shift, Get(slopesOfRoots[j] + i), root), hn::Mul(All(0.5), root)),
            problems.work[j] + i);
      }
      return;
    }
    multiplier = hn::Add(multiplier, shift);
  }
}

/** Projects the unconstrained roots. A class that turns negative is held at 0 from then on, by taking its give away. */
HWY_INLINE void
Project(const SiteProblems & problems, bool isWeighted, std::ptrdiff_t i)
{
  const Planes roots = problems.pull;
  const Planes gives = problems.stiffness;
  for (int j = 0; j < problems.classes; ++j)
  {
    Vector slope = All(0);
    Put(Root(problems, j, i, All(0), slope), roots[j] + i);
    Put(isWeighted ? hn::Div(All(1), hn::Max(Get(problems.stiffness[j] + i), All(1e-9))) : All(1), gives[j] + i);
  }
  bool isSettled = false;
  for (int pass = 0; pass < problems.classes && !isSettled; ++pass)
  {
    Vector missing = All(1);
    Vector give = All(1e-30);
    for (int j = 0; j < problems.classes; ++j)
    {
      missing = hn::Sub(missing, Get(roots[j] + i));
      give = hn::Add(give, Get(gives[j] + i));
    }
    const Vector force = hn::Div(missing, give);
    isSettled = true;
    for (int j = 0; j < problems.classes; ++j)
    {
      const Vector value = hn::MulAdd(force, Get(gives[j] + i), Get(roots[j] + i));
      const auto   isNegative = hn::Lt(value, All(0));
      Put(value, problems.work[j] + i);
      Put(hn::IfThenZeroElse(isNegative, Get(roots[j] + i)), roots[j] + i);
      Put(hn::IfThenZeroElse(isNegative, Get(gives[j] + i)), gives[j] + i);
      isSettled = isSettled && hn::AllFalse(Tag(), isNegative);
    }
  }
}

double
SolveRun(itk::MixtureSiteSolver solver, const SiteProblems & problems, Planes proportions)
{
  // A proportion of exactly 0 could never recover.
  constexpr double leastProportion = 1e-10;
  Vector           change = All(0);
  for (std::ptrdiff_t i = 0; i < problems.length; i += Step())
  {
    const auto isAlone = hn::Eq(Get(problems.stiffness[0] + i), All(0));
    if (solver == itk::MixtureSiteSolver::Exact)
    {
      SolveExactly(problems, proportions, i, isAlone);
    }
    else
    {
      Project(problems, solver == itk::MixtureSiteSolver::WeightedProjection, i);
    }
    Vector total = All(0);
    for (int j = 0; j < problems.classes; ++j)
    {
      const Vector value = hn::Max(hn::IfThenElse(isAlone, Get(problems.posteriors[j] + i), Get(problems.work[j] + i)),
                                   All(leastProportion));
      Put(value, problems.work[j] + i);
      total = hn::Add(total, value);
    }
    const Vector scale = hn::Div(Get(problems.inside + i), total);
    for (int j = 0; j < problems.classes; ++j)
    {
      const Vector value = hn::Mul(Get(problems.work[j] + i), scale);
      change = hn::Add(change, hn::Abs(hn::Sub(value, Get(proportions[j] + i))));
      Put(value, proportions[j] + i);
    }
  }
  return Total(change);
}
} // namespace varseg::mixture::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::mixture
{
HWY_EXPORT(SolveRun);

double
SolveSites(itk::MixtureSiteSolver solver, const SiteProblems & problems, Planes proportions)
{
  return HWY_DYNAMIC_DISPATCH(SolveRun)(solver, problems, proportions);
}
} // namespace varseg::mixture
#endif
