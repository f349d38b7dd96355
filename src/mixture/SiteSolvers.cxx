// SPDX-License-Identifier: Apache-2.0
#include "mixture/Kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mixture/SiteSolvers.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "mixture/Roots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace varseg::mixture::HWY_NAMESPACE
{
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
  Vector change = All(0);
  for (std::ptrdiff_t i = 0; i < problems.length; i += Step())
  {
    const auto isAlone = hn::Eq(Get(problems.stiffness[0] + i), All(0));
    if (solver == itk::MixtureSiteSolver::Exact)
    {
      Vector lowest = All(0);
      Vector multiplier = FirstMultiplier(problems, proportions, i, lowest);
      for (int step = 0; step < mostNewtonSteps && !NewtonStep(problems, i, isAlone, lowest, multiplier); ++step)
      {}
    }
    else
    {
      Project(problems, solver == itk::MixtureSiteSolver::WeightedProjection, i);
    }
    change = hn::Add(change, Adopt(problems, proportions, i, isAlone));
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
