// SPDX-License-Identifier: Apache-2.0
#include "mixture/Kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mixture/Kernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "mixture/Roots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace varseg::mixture::HWY_NAMESPACE
{
HWY_INLINE void
AverageAlong(int axes, const Sites & sites, const Run * begin, const Run * end, const float * source, float * target)
{
  std::array<float, maxDimension> weights{};
  for (int axis = 0; axis < axes; ++axis)
  {
    weights[axis] = static_cast<float>(sites.AxisWeight(axis));
  }
  const float * inside = sites.Inside();
  for (const Run * run = begin; run != end; ++run)
  {
    for (std::ptrdiff_t i = 0; i < run->count; i += Step())
    {
      Vector sum = Get(source + run->position + i);
      Vector total = All(1);
      for (int side = 0; side < 2 * axes; ++side)
      {
        sum = hn::MulAdd(All(weights[side / 2]), Get(source + run->neighbors[side] + i), sum);
        total = hn::MulAdd(All(weights[side / 2]), Get(inside + run->neighbors[side] + i), total);
      }
      Put(hn::Mul(sum, hn::Div(Get(inside + run->position + i), total)), target + run->position + i);
    }
  }
}

void
AverageOfRuns(const Sites & sites, const Run * begin, const Run * end, const float * source, float * target)
{
  if (sites.GetLattice().dimension == 3)
  {
    AverageAlong(3, sites, begin, end, source, target); // Unrolled.
  }
  else
  {
    AverageAlong(sites.GetLattice().dimension, sites, begin, end, source, target);
  }
}

void
LargestOfRun(const Run & run, const std::vector<const float *> & planes, float * numbers)
{
  for (std::ptrdiff_t i = 0; i < run.count; i += Step())
  {
    Vector highest = All(-1);
    Vector number = All(1);
    for (std::size_t j = 0; j < planes.size(); ++j)
    {
      const Vector value = Get(planes[j] + run.position + i);
      number = hn::IfThenElse(hn::Gt(value, highest), All(static_cast<double>(j + 1)), number);
      highest = hn::Max(highest, value);
    }
    Put(number, numbers + i);
  }
}

void
NearestOfRun(const Observations & observed, const std::vector<float> & centers, int channels, Planes proportions)
{
  const int count = static_cast<int>(centers.size()) / channels;
  for (std::ptrdiff_t i = 0; i < observed.length; i += Step())
  {
    Vector least = All(std::numeric_limits<float>::infinity());
    Vector nearest = All(0);
    for (int j = 0; j < count; ++j)
    {
      Vector distance = All(0);
      for (int channel = 0; channel < channels; ++channel)
      {
        const Vector gap = hn::Sub(Get(observed.features[channel] + i), All(centers[j * channels + channel]));
        distance = hn::MulAdd(gap, gap, distance);
      }
      nearest = hn::IfThenElse(hn::Lt(distance, least), All(j), nearest);
      least = hn::Min(least, distance);
    }
    for (int j = 0; j < count; ++j)
    {
      Put(hn::IfThenElseZero(hn::Eq(nearest, All(j)), Get(observed.inside + i)), proportions[j] + i);
    }
  }
}

HWY_INLINE Vector
Residual(const Observations & observed, const Gaussian & gaussian, std::size_t channel, std::ptrdiff_t i)
{
  const auto plane = static_cast<std::ptrdiff_t>(channel);
  return hn::Sub(Get(observed.features[plane] + i), All(gaussian.mean[channel]));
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
      Put(hn::Sub(Get(posteriors[j] + i), highest), posteriors[j] + i);
    }
    likelihood = hn::Add(likelihood, highest);
  }
  for (int j = 0; j < classes; ++j)
  {
    for (std::ptrdiff_t i = 0; i < length; i += Step())
    {
      const Vector joint = hn::Mul(RelativeDensity(Get(posteriors[j] + i)), Get(proportions[j] + i));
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
      Vector    residuals = All(0);
      Vector    scatter = All(0);
      for (std::ptrdiff_t i = 0; i < observed.length; i += Step())
      {
        const Vector weight = WeightInFit(Get(posteriors[j] + i), Get(observed.typical + i));
        const Vector weighted = hn::Mul(weight, Residual(observed, gaussians[j], b, i));
        total = hn::Add(total, weight);
        residuals = hn::Add(residuals, weighted);
        scatter = hn::MulAdd(weighted, Residual(observed, gaussians[j], a, i), scatter);
      }
      moments[j].weight += pair == 0 ? Total(total) : 0.0;
      moments[j].residuals[b] += a == 0 ? Total(residuals) : 0.0;
      moments[j].scatter[pair] += Total(scatter);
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
HWY_EXPORT(AverageOfRuns);
HWY_EXPORT(LargestOfRun);
HWY_EXPORT(NearestOfRun);
HWY_EXPORT(PosteriorsOfRun);
HWY_EXPORT(MomentsOfRun);
HWY_EXPORT(EdgesOfRun);
HWY_EXPORT(NeighborsOfRun);

void
AverageWithNeighbors(const Sites & sites, const Run * begin, const Run * end, const float * source, float * target)
{
  HWY_DYNAMIC_DISPATCH(AverageOfRuns)(sites, begin, end, source, target);
}

void
FindLargest(const Run & run, const std::vector<const float *> & planes, float * numbers)
{
  HWY_DYNAMIC_DISPATCH(LargestOfRun)(run, planes, numbers);
}

void
MarkNearest(const Observations & observed, const std::vector<float> & centers, int channels, Planes proportions)
{
  HWY_DYNAMIC_DISPATCH(NearestOfRun)(observed, centers, channels, proportions);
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
