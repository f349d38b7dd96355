// SPDX-License-Identifier: Apache-2.0
// The usual case of Iteration's sweep with its few classes unrolled.

#include "mixture/Iteration.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mixture/PlainSweep.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/cache_control.h>

#include "mixture/Roots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace varseg::mixture::HWY_NAMESPACE
{
template <int VClasses, int VAxes>
class PlainSweep
{
public:
  HWY_INLINE explicit PlainSweep(const Model & model)
    : m_Values(model.features.values[0])
    , m_Inside(model.sites.Inside())
    , m_Typical(model.features.outliers > 0 ? model.features.typical[0] : m_Inside)
    , m_Proportions(model.proportions)
  {
    for (int j = 0; j < VClasses; ++j)
    {
      m_Means[j] = static_cast<float>(model.gaussians[j].mean[0]);
      m_Curvatures[j] = static_cast<float>(-0.5 * model.gaussians[j].precision[0]);
      m_Peaks[j] = static_cast<float>(model.gaussians[j].logPeak);
    }
    for (int axis = 0; axis < VAxes; ++axis)
    {
      m_Weights[axis] = static_cast<float>(1.0 / model.prior.Variance(0, axis));
    }
  }

  /** Sums stay in single precision, so take few runs at a time. */
  HWY_INLINE void
  Sweep(const Run * begin, const Run * end, bool measuresEdges, Tally & tally)
  {
    Sums sums{};
    int  count = 0;
    for (const Run * run = begin; run != end; ++run)
    {
      for (std::ptrdiff_t i = 0; i < run->count; i += Step())
      {
        Prefetch(*std::min(run + 2, end - 1), i);
        m_Batch[count].position = run->position + i;
        Put(Gather(*run, i, measuresEdges, m_Batch[count].pulls, sums), m_Batch[count].stiffness.data());
        if (++count == batchSize)
        {
          Update(std::exchange(count, 0), sums);
        }
      }
    }
    Update(count, sums);
    const auto total = [](const Lanes & lanes) HWY_ATTR { return Total(Get(lanes.data())); };
    tally.progress.objective += total(sums.objective);
    tally.progress.change += total(sums.change);
    for (int j = 0; j < VClasses; ++j)
    {
      tally.moments[j].weight += total(sums.weights[j]);
      tally.moments[j].residuals[0] += total(sums.residuals[j]);
      tally.moments[j].scatter[0] += total(sums.scatters[j]);
      for (int axis = 0; axis < VAxes && measuresEdges; ++axis)
      {
        tally.edges[j * VAxes + axis].count += total(sums.edges[axis]);
      }
    }
  }

private:
  using Lanes = std::array<float, packetSize>;
  struct Sums
  {
    Lanes                       objective, change;
    std::array<Lanes, VClasses> weights, residuals, scatters;
    std::array<Lanes, VAxes>    edges;
  };
  using Classes = std::array<Lanes, VClasses>;

  /** A vector of sites on its way through an update. */
  struct alignas(64) Pending
  {
    Lanes                           stiffness, multiplier, lowest;
    Classes                         posteriors, pulls;
    std::array<Lanes, 2 * VClasses> work;
    std::ptrdiff_t                  position;
  };
  static constexpr int batchSize = 18;

  /** Runs are too short, and the planes too many, for the processor to see them coming. */
  HWY_INLINE void
  Prefetch(const Run & run, std::ptrdiff_t i) const
  {
    hwy::Prefetch(m_Values + run.position + i);
    for (const std::ptrdiff_t position : { run.position + i, run.neighbors[2 * VAxes - 1] + i })
    {
      hwy::Prefetch(m_Inside + position);
      for (int j = 0; j < VClasses; ++j)
      {
        hwy::Prefetch(m_Proportions[j] + position);
      }
    }
  }

  static HWY_INLINE void
  AddTo(Lanes & sum, Vector term)
  {
    Put(hn::Add(Get(sum.data()), term), sum.data());
  }

  /** Returns the likelihoods, but for a factor whose logarithm it has added to the objective; 1 outside the mask. */
  HWY_INLINE Vector
  Expect(std::ptrdiff_t position, Classes & posteriors, Sums & sums) const
  {
    const Vector inside = Get(m_Inside + position);
    const Vector typical = Get(m_Typical + position);
    const auto   residual = [&](int j) HWY_ATTR { return hn::Sub(Get(m_Values + position), All(m_Means[j])); };
    const auto   logDensity = [&](int j) HWY_ATTR {
      return hn::Mul(hn::MulAdd(hn::Mul(residual(j), residual(j)), All(m_Curvatures[j]), All(m_Peaks[j])), typical);
    };
    Vector highest = logDensity(0);
    for (int j = 1; j < VClasses; ++j)
    {
      highest = hn::Max(highest, logDensity(j));
    }
    Vector total = hn::Sub(All(1), inside);
    for (int j = 0; j < VClasses; ++j)
    {
      const Vector joint = hn::Mul(RelativeDensity(hn::Sub(logDensity(j), highest)), Get(m_Proportions[j] + position));
      Put(joint, posteriors[j].data());
      total = hn::Add(total, joint);
    }
    AddTo(sums.objective, highest);
    const Vector scale = hn::Div(inside, total);
    for (int j = 0; j < VClasses; ++j)
    {
      const Vector posterior = hn::Mul(Get(posteriors[j].data()), scale);
      const Vector weight = WeightInFit(posterior, typical);
      Put(posterior, posteriors[j].data());
      AddTo(sums.weights[j], weight);
      AddTo(sums.residuals[j], hn::Mul(weight, residual(j)));
      AddTo(sums.scatters[j], hn::Mul(hn::Mul(weight, residual(j)), residual(j)));
    }
    return total;
  }

  /** Returns the stiffness, which all classes share. */
  HWY_INLINE Vector
  Gather(const Run & run, std::ptrdiff_t i, bool measuresEdges, Classes & pulls, Sums & sums) const
  {
    const Vector inside = Get(m_Inside + run.position + i);
    const auto   around = [&](const float * plane, int side) HWY_ATTR { return Get(plane + run.neighbors[side] + i); };
    Vector       stiffness = All(0);
    for (int axis = 0; axis < VAxes; ++axis)
    {
      const Vector edges = hn::Mul(hn::Add(around(m_Inside, 2 * axis), around(m_Inside, 2 * axis + 1)), inside);
      stiffness = hn::MulAdd(All(m_Weights[axis]), edges, stiffness);
      AddTo(sums.edges[axis], edges);
    }
    Vector penalty = All(0);
    for (int j = 0; j < VClasses; ++j)
    {
      Vector pull = All(0);
      for (int side = 0; side < 2 * VAxes; ++side)
      {
        const Vector other = around(m_Proportions[j], side);
        pull = hn::MulAdd(All(m_Weights[side / 2]), other, pull);
        penalty = measuresEdges ? hn::MulAdd(hn::Mul(All(m_Weights[side / 2]), other), other, penalty) : penalty;
      }
      const Vector own = Get(m_Proportions[j] + run.position + i);
      penalty = hn::MulAdd(own, hn::MulAdd(stiffness, own, hn::Mul(All(-2), pull)), penalty);
      Put(hn::Mul(pull, inside), pulls[j].data());
    }
    if (measuresEdges)
    {
      AddTo(sums.objective, hn::Mul(All(-0.5), hn::Mul(penalty, inside)));
    }
    return stiffness;
  }

  HWY_INLINE SiteProblems
  ProblemsOf(Pending & sites) const
  {
    return { VClasses,
             packetSize,
             { sites.stiffness.data(), 0 },
             { sites.pulls[0].data(), packetSize },
             { sites.posteriors[0].data(), packetSize },
             { sites.work[0].data(), packetSize },
             m_Inside + sites.position };
  }

  static HWY_INLINE hn::Mask<Tag>
                    IsAlone(const Pending & sites)
  {
    return hn::Eq(Get(sites.stiffness.data()), All(0));
  }

  /** Each step is one long chain of dependent operations. Taking it for a whole batch lets the chains overlap. */
  HWY_INLINE void
  Update(int count, Sums & sums)
  {
    std::array<Pending *, batchSize> unsolved{};
    // A likelihood is at least the least proportion, so three of them can share one logarithm.
    for (int k = 0; k < count;)
    {
      Vector product = All(1);
      for (const int end = std::min(k + 3, count); k < end; ++k)
      {
        product = hn::Mul(product, Expect(m_Batch[k].position, m_Batch[k].posteriors, sums));
      }
      AddTo(sums.objective, hn::Log(Tag(), product));
    }
    for (int k = 0; k < count; ++k)
    {
      Pending & sites = *(unsolved[k] = &m_Batch[k]);
      Vector    lowest = All(0);
      Put(FirstMultiplier(ProblemsOf(sites), m_Proportions.From(sites.position), 0, lowest), sites.multiplier.data());
      Put(lowest, sites.lowest.data());
    }
    for (int step = 0, left = count; step < mostNewtonSteps && left > 0; ++step)
    {
      for (int k = 0, taken = std::exchange(left, 0); k < taken; ++k)
      {
        Pending & sites = *(unsolved[left] = unsolved[k]);
        Vector    multiplier = Get(sites.multiplier.data());
        left +=
          static_cast<int>(!NewtonStep(ProblemsOf(sites), 0, IsAlone(sites), Get(sites.lowest.data()), multiplier));
        Put(multiplier, sites.multiplier.data());
      }
    }
    for (int k = 0; k < count; ++k)
    {
      Pending & sites = m_Batch[k];
      AddTo(sums.change, Adopt(ProblemsOf(sites), m_Proportions.From(sites.position), 0, IsAlone(sites)));
    }
  }

  std::array<Pending, batchSize> m_Batch{};
  const float *                  m_Values;
  const float *                  m_Inside;
  const float *                  m_Typical;
  Planes                         m_Proportions;
  std::array<float, VClasses>    m_Means, m_Curvatures, m_Peaks;
  std::array<float, VAxes>       m_Weights;
};

template <int VClasses>
HWY_NOINLINE void
SweepVolume(const Model & model, const Run * begin, const Run * end, bool measuresEdges, Tally & tally)
{
  constexpr std::ptrdiff_t runsPerSum = 32;
  PlainSweep<VClasses, 3>  sweep(model);
  for (const Run * next = begin; begin != end; begin = next)
  {
    next += std::min(runsPerSum, end - begin);
    sweep.Sweep(begin, next, measuresEdges, tally);
  }
}

void
SweepPlainRuns(const Model & model, const Run * begin, const Run * end, bool measuresEdges, Tally & tally)
{
  (model.classes == 2   ? SweepVolume<2>
   : model.classes == 3 ? SweepVolume<3>
                        : SweepVolume<4>)(model, begin, end, measuresEdges, tally);
}
} // namespace varseg::mixture::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::mixture
{
HWY_EXPORT(SweepPlainRuns);

bool
IsPlain(const Options & options, const Model & model)
{
  return model.sites.GetLattice().dimension == 3 && model.classes <= 4 && model.features.channels == 1 &&
         !model.atlas.data && options.spatialPrior.Get() == itk::MixtureSpatialPrior::Single &&
         options.siteSolver.Get() == itk::MixtureSiteSolver::Exact;
}

void
SweepPlainly(const Model & model, const Run * begin, const Run * end, bool measuresEdges, Tally & tally)
{
  HWY_DYNAMIC_DISPATCH(SweepPlainRuns)(model, begin, end, measuresEdges, tally);
}
} // namespace varseg::mixture
#endif
