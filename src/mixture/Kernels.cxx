#include "mixture/Kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mixture/Kernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// This one needs highway.h first.
#include <hwy/contrib/math/math-inl.h>

#include "grid/Vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace varseg::mixture::HWY_NAMESPACE
{
using namespace vectors::HWY_NAMESPACE;
static_assert(packet % hn::MaxLanes(Tag()) == 0);

void
PolynomialOfRun(const float *  coefficients,
                int            degree,
                float          least,
                const float *  coordinates,
                std::ptrdiff_t length,
                float *        values)
{
  for (std::ptrdiff_t i = 0; i < length; i += Step())
  {
    Vector sum = All(0);
    for (int power = degree; power >= 0; --power)
    {
      sum = hn::MulAdd(sum, Get(coordinates + i), All(coefficients[power]));
    }
    Put(hn::Max(sum, All(least)), values + i);
  }
}

HWY_INLINE Vector
Residual(const Observations & observed, const Gaussian & gaussian, std::size_t channel, std::ptrdiff_t i)
{
  const auto plane = static_cast<std::ptrdiff_t>(channel);
  return hn::NegMulAdd(Get(observed.bias[plane] + i), All(gaussian.mean[channel]), Get(observed.features[plane] + i));
}

/** An outlier has the same density in every class. */
HWY_INLINE Vector
LogDensity(const Observations & observed, const Gaussian & gaussian, std::size_t channels, std::ptrdiff_t i)
{
  Vector distance = All(0);
  for (std::size_t row = 0; row < channels; ++row)
  {
    Vector whitened = All(0);
    for (std::size_t column = 0; column <= row; ++column)
    {
      whitened =
        hn::MulAdd(All(gaussian.whitening[row * channels + column]), Residual(observed, gaussian, column, i), whitened);
    }
    distance = hn::MulAdd(whitened, whitened, distance);
  }
  return hn::Mul(hn::MulAdd(All(-0.5), distance, All(gaussian.logPeak)), Get(observed.typical + i));
}

HWY_INLINE void
LogDensities(const Observations observed, const Gaussian & gaussian, std::size_t channels, float * densities)
{
  for (std::ptrdiff_t i = 0; i < observed.length; i += Step())
  {
    Put(LogDensity(observed, gaussian, channels, i), densities + i);
  }
}

/** Short loops, one after the other, let the processor overlap the long chains of neighbouring packets. */
double
PosteriorsOfRun(const Observations & observed, const Gaussians & gaussians, Planes proportions, Planes posteriors)
{
  // Lower densities are as good as 0, and would lead to denormal numbers, which are slow.
  constexpr double     lowestExponent = -45.0;
  const auto           classes = static_cast<int>(gaussians.size());
  const std::ptrdiff_t length = observed.length;
  for (int j = 0; j < classes; ++j)
  {
    if (gaussians[j].mean.size() == 1)
    {
      LogDensities(observed, gaussians[j], 1, posteriors[j]); // Unrolled.
    }
    else
    {
      LogDensities(observed, gaussians[j], gaussians[j].mean.size(), posteriors[j]);
    }
  }
  Vector likelihood = All(0);
  for (std::ptrdiff_t i = 0; i < length; i += Step())
  {
    Vector highest = Get(posteriors[0] + i);
    for (int j = 1; j < classes; ++j)
    {
      highest = hn::Max(highest, Get(posteriors[j] + i));
    }
    for (int j = 0; j < classes; ++j)
    {
      Put(hn::Max(hn::Sub(Get(posteriors[j] + i), highest), All(lowestExponent)), posteriors[j] + i);
    }
    likelihood = hn::Add(likelihood, highest);
  }
  for (int j = 0; j < classes; ++j)
  {
    for (std::ptrdiff_t i = 0; i < length; i += Step())
    {
      const Vector joint = hn::Mul(hn::Exp(Tag(), Get(posteriors[j] + i)), Get(proportions[j] + i));
      Put(observed.atlas.data ? hn::Mul(joint, Get(observed.atlas[j] + i)) : joint, posteriors[j] + i);
    }
  }
  for (std::ptrdiff_t i = 0; i < length; i += Step())
  {
    const Vector inside = Get(observed.inside + i);
    Vector       total = hn::Sub(All(1), inside);
    for (int j = 0; j < classes; ++j)
    {
      total = hn::Add(total, Get(posteriors[j] + i));
    }
    const Vector scale = hn::Div(inside, total);
    likelihood = hn::MulAdd(hn::Log(Tag(), total), inside, likelihood);
    for (int j = 0; j < classes; ++j)
    {
      Put(hn::Mul(Get(posteriors[j] + i), scale), posteriors[j] + i);
    }
  }
  return Total(likelihood);
}

void
MomentsOfRun(const Observations &   observed,
             const Gaussians &      gaussians,
             Planes                 posteriors,
             std::vector<Moments> & moments)
{
  const auto channels = static_cast<int>(gaussians[0].mean.size());
  for (int j = 0; j < static_cast<int>(gaussians.size()); ++j)
  {
    for (int pair = 0; pair < channels * channels; ++pair)
    {
      const int a = pair / channels;
      const int b = pair % channels;
      Vector    total = All(0);
      Vector    biasBias = All(0);
      Vector    biasResidual = All(0);
      Vector    residualResidual = All(0);
      for (std::ptrdiff_t i = 0; i < observed.length; i += Step())
      {
        // A negligible weight times a squared residual could be denormal.
        const Vector posterior = Get(posteriors[j] + i);
        const Vector weight =
          hn::IfThenElseZero(hn::Gt(posterior, All(1e-12)), hn::Mul(posterior, Get(observed.typical + i)));
        const Vector weightedBias = hn::Mul(weight, Get(observed.bias[a] + i));
        const Vector residual = Residual(observed, gaussians[j], b, i);
        total = hn::Add(total, weight);
        biasBias = hn::MulAdd(weightedBias, Get(observed.bias[b] + i), biasBias);
        biasResidual = hn::MulAdd(weightedBias, residual, biasResidual);
        residualResidual =
          hn::MulAdd(hn::Mul(weight, Residual(observed, gaussians[j], a, i)), residual, residualResidual);
      }
      moments[j].weight += pair == 0 ? Total(total) : 0.0;
      moments[j].biasBias[pair] += Total(biasBias);
      moments[j].biasResidual[pair] += Total(biasResidual);
      moments[j].residualResidual[pair] += Total(residualResidual);
    }
  }
}

template <bool VHasLineProcess>
HWY_INLINE EdgeSums
EdgesOfAxis(const float * inside, const Run & run, int axis, const float * plane, double variance, double freedom)
{
  Vector count = All(0);
  Vector squares = All(0);
  Vector lines = All(0);
  Vector logs = All(0);
  for (int side = 2 * axis; side < 2 * axis + 2; ++side)
  {
    for (std::ptrdiff_t i = 0; i < run.length; i += Step())
    {
      const Vector exists = hn::Mul(Get(inside + run.position + i), Get(inside + run.neighbors[side] + i));
      const Vector difference = hn::Sub(Get(plane + run.position + i), Get(plane + run.neighbors[side] + i));
      const Vector square = hn::Mul(difference, difference);
      Vector       line = exists;
      if constexpr (VHasLineProcess)
      {
        const Vector spread = hn::MulAdd(square, All(1.0 / (freedom * variance)), All(1));
        line = hn::Div(hn::Mul(exists, All(1.0 + 1.0 / freedom)), spread);
        lines = hn::Add(lines, line);
        logs = hn::MulAdd(exists, hn::Log(Tag(), spread), logs);
      }
      count = hn::Add(count, exists);
      squares = hn::MulAdd(line, square, squares);
    }
  }
  return { Total(count), Total(squares), VHasLineProcess ? Total(lines) : 0.0, VHasLineProcess ? Total(logs) : 0.0 };
}

void
EdgesOfRun(const Sites &           sites,
           const Run &             run,
           const SpatialPrior &    prior,
           Planes                  proportions,
           std::vector<EdgeSums> & sums)
{
  const int axes = prior.Axes();
  for (int j = 0; j * axes < prior.Terms(); ++j)
  {
    for (int axis = 0; axis < axes; ++axis)
    {
      sums[j * axes + axis].Add(
        prior.HasLineProcess()
          ? EdgesOfAxis<true>(
              sites.Inside(), run, axis, proportions[j], prior.Variance(j, axis), prior.Freedom(j, axis))
          : EdgesOfAxis<false>(sites.Inside(), run, axis, proportions[j], 0.0, 0.0));
    }
  }
}

template <bool VHasLineProcess>
HWY_INLINE void
NeighborsOfClass(const Sites &        sites,
                 const Run &          run,
                 const SpatialPrior & prior,
                 Planes               proportions,
                 const SiteProblems & problems,
                 int                  j)
{
  const float *                   inside = sites.Inside();
  const int                       sides = 2 * prior.Axes();
  const std::ptrdiff_t            length = run.length;
  const float *                   own = proportions[j] + run.position;
  std::array<float, maxDimension> inverseVariances{};
  for (int axis = 0; axis < prior.Axes(); ++axis)
  {
    inverseVariances[axis] = 1.0F / static_cast<float>(prior.Variance(j, axis));
  }
  for (std::ptrdiff_t i = 0; i < length; i += Step())
  {
    Vector stiffness = All(0);
    Vector pull = All(0);
    for (int side = 0; side < sides; ++side)
    {
      const std::ptrdiff_t neighbor = run.neighbors[side] + i;
      const Vector         other = Get(proportions[j] + neighbor);
      Vector               weight = hn::Set(Tag(), inverseVariances[side / 2]);
      if constexpr (VHasLineProcess)
      {
        const Vector freedom = All(prior.Freedom(j, side / 2));
        const Vector difference = hn::Sub(Get(own + i), other);
        weight =
          hn::Div(hn::MulAdd(weight, freedom, weight), hn::MulAdd(hn::Mul(difference, difference), weight, freedom));
      }
      stiffness = hn::MulAdd(weight, Get(inside + neighbor), stiffness);
      pull = hn::MulAdd(weight, other, pull);
    }
    Put(hn::Mul(stiffness, Get(problems.inside + i)), problems.stiffness[j] + i);
    Put(hn::Mul(pull, Get(problems.inside + i)), problems.pull[j] + i);
  }
}

void
NeighborsOfRun(const Sites &        sites,
               const Run &          run,
               const SpatialPrior & prior,
               Planes               proportions,
               const SiteProblems & problems)
{
  for (int j = 0; j < problems.classes; ++j)
  {
    if (prior.HasLineProcess())
    {
      NeighborsOfClass<true>(sites, run, prior, proportions, problems, j);
    }
    else
    {
      NeighborsOfClass<false>(sites, run, prior, proportions, problems, j);
    }
  }
}
} // namespace varseg::mixture::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::mixture
{
HWY_EXPORT(PosteriorsOfRun);
HWY_EXPORT(MomentsOfRun);
HWY_EXPORT(EdgesOfRun);
HWY_EXPORT(NeighborsOfRun);
HWY_EXPORT(PolynomialOfRun);

void
EvaluatePolynomial(const float *  coefficients,
                   int            degree,
                   float          least,
                   const float *  coordinates,
                   std::ptrdiff_t length,
                   float *        values)
{
  HWY_DYNAMIC_DISPATCH(PolynomialOfRun)(coefficients, degree, least, coordinates, length, values);
}

double
ComputePosteriors(const Observations & observed, const Gaussians & gaussians, Planes proportions, Planes posteriors)
{
  return HWY_DYNAMIC_DISPATCH(PosteriorsOfRun)(observed, gaussians, proportions, posteriors);
}

void
AddMoments(const Observations &   observed,
           const Gaussians &      gaussians,
           Planes                 posteriors,
           std::vector<Moments> & moments)
{
  HWY_DYNAMIC_DISPATCH(MomentsOfRun)(observed, gaussians, posteriors, moments);
}

void
AddEdges(const Sites &           sites,
         const Run &             run,
         const SpatialPrior &    prior,
         Planes                  proportions,
         std::vector<EdgeSums> & sums)
{
  HWY_DYNAMIC_DISPATCH(EdgesOfRun)(sites, run, prior, proportions, sums);
}

void
GatherNeighbors(const Sites &        sites,
                const Run &          run,
                const SpatialPrior & prior,
                Planes               proportions,
                const SiteProblems & problems)
{
  HWY_DYNAMIC_DISPATCH(NeighborsOfRun)(sites, run, prior, proportions, problems);
}
} // namespace varseg::mixture
#endif
