// SPDX-License-Identifier: Apache-2.0
// The steps for one vector of sites that several kernels share. Highway includes this once for each instruction set.
#if defined(VARSEG_ROOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#  ifdef VARSEG_ROOTS_INL_H
#    undef VARSEG_ROOTS_INL_H
#  else
#    define VARSEG_ROOTS_INL_H
#  endif

#  include "grid/Vectors-inl.h"
#  include "mixture/Kernels.h"

#  include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::mixture::HWY_NAMESPACE
{
using namespace vectors::HWY_NAMESPACE;
static_assert(packetSize % hn::MaxLanes(Tag()) == 0);

/** From a log density less the highest. Far lower ones are as good as 0, and would lead to slow denormal numbers. */
HWY_INLINE Vector
RelativeDensity(Vector exponent)
{
  constexpr double binaryDigits = 1.4426950408889634;
  return PowerOfTwo(hn::Mul(exponent, All(binaryDigits)), -64.0F);
}

/** A negligible weight times a squared residual could be denormal. */
HWY_INLINE Vector
WeightInFit(Vector posterior, Vector typical)
{
  return hn::IfThenElseZero(hn::Gt(posterior, All(1e-12)), hn::Mul(posterior, typical));
}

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

/** Newton's method finds the multiplier at which the roots add up to 1. Their sum is convex and falls with it. */
constexpr int mostNewtonSteps = 30;

/** Returns the multiplier to start from. Below `lowest`, one root alone is above 1. */
HWY_INLINE Vector
FirstMultiplier(const SiteProblems & problems, Planes guess, std::ptrdiff_t i, Vector & lowest)
{
  Vector multiplier = All(0);
  lowest = All(-3e38);
  for (int j = 0; j < problems.classes; ++j)
  {
    const Vector a = Get(problems.stiffness[j] + i);
    const Vector b = Get(problems.pull[j] + i);
    const Vector z = Get(problems.posteriors[j] + i);
    const Vector y = Get(guess[j] + i);
    multiplier = hn::Add(multiplier, hn::MulAdd(y, hn::NegMulAdd(a, y, b), z));
    lowest = hn::Max(lowest, hn::Add(z, hn::Sub(b, a)));
  }
  return hn::Max(multiplier, lowest);
}

/** Moves the multiplier, and the roots in `work` along their tangents. Returns whether they are now the solution. */
HWY_INLINE bool
NewtonStep(const SiteProblems & problems, std::ptrdiff_t i, hn::Mask<Tag> isAlone, Vector lowest, Vector & multiplier)
{
  // The tangents leave about the square of this as the error.
  constexpr double tolerance = 2e-3;
  const Planes     slopesOfRoots{ problems.work[problems.classes], problems.work.stride };
  Vector           excess = All(-1);
  Vector           slopes = All(0);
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
  for (int j = 0; j < problems.classes; ++j)
  {
    // A root far below the tolerance may be too curved for its tangent, and must not be driven to 0.
    const Vector root = Get(problems.work[j] + i);
    Put(hn::Max(hn::NegMulAdd(shift, Get(slopesOfRoots[j] + i), root), hn::Mul(All(0.5), root)), problems.work[j] + i);
  }
  multiplier = hn::Max(hn::Add(multiplier, shift), lowest);
  return hn::AllTrue(Tag(), hn::Lt(hn::Abs(excess), All(tolerance)));
}

/** Makes the solution in `work` the proportions, and returns the sum of their absolute changes. A site without
 * neighbours takes its posteriors. */
HWY_INLINE Vector
Adopt(const SiteProblems & problems, Planes proportions, std::ptrdiff_t i, hn::Mask<Tag> isAlone)
{
  // A proportion of exactly 0 could never recover.
  constexpr double leastProportion = 1e-10;
  Vector           total = All(0);
  for (int j = 0; j < problems.classes; ++j)
  {
    const Vector value = hn::Max(hn::IfThenElse(isAlone, Get(problems.posteriors[j] + i), Get(problems.work[j] + i)),
                                 All(leastProportion));
    Put(value, problems.work[j] + i);
    total = hn::Add(total, value);
  }
  const Vector scale = hn::Div(Get(problems.inside + i), total);
  Vector       change = All(0);
  for (int j = 0; j < problems.classes; ++j)
  {
    const Vector value = hn::Mul(Get(problems.work[j] + i), scale);
    change = hn::Add(change, hn::Abs(hn::Sub(value, Get(proportions[j] + i))));
    Put(value, proportions[j] + i);
  }
  return change;
}
} // namespace varseg::mixture::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
