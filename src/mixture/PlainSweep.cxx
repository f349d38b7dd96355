// The usual case of Iteration's sweep in one loop, whose few classes stay in registers.

#include "mixture/Iteration.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mixture/PlainSweep.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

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
  Sweep(const Model & model, const Run * begin, const Run * end, bool measuresEdges, Tally & tally)
  {
    Sums sums{};
    for (const Run * run = begin; run != end; ++run)
    {
      model.Prefetch(run + 1 == end ? *run : run[1]);
      for (std::ptrdiff_t i = 0; i < run->count; i += Step())
      {
        Update(*run, i, measuresEdges, sums);
      }
    }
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

  static HWY_INLINE void
  AddTo(Lanes & sum, Vector term)
  {
    Put(hn::Add(Get(sum.data()), term), sum.data());
  }

  HWY_INLINE void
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
    AddTo(sums.objective, hn::MulAdd(hn::Log(Tag(), total), inside, highest));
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

  HWY_INLINE void
  Update(const Run & run, std::ptrdiff_t i, bool measuresEdges, Sums & sums) const
  {
    Lanes                           stiffness;
    Classes                         posteriors;
    Classes                         pulls;
    std::array<Lanes, 2 * VClasses> work;
    Expect(run.position + i, posteriors, sums);
    Put(Gather(run, i, measuresEdges, pulls, sums), stiffness.data());
    const SiteProblems problems{ VClasses,
                                 packetSize,
                                 { stiffness.data(), 0 },
                                 { pulls[0].data(), packetSize },
                                 { posteriors[0].data(), packetSize },
                                 { work[0].data(), packetSize },
                                 m_Inside + run.position + i };
    const auto         isAlone = hn::Eq(Get(stiffness.data()), All(0));
    SolveExactly(problems, m_Proportions.From(run.position + i), 0, isAlone);
    AddTo(sums.change, Adopt(problems, m_Proportions.From(run.position + i), 0, isAlone));
  }

  const float *               m_Values;
  const float *               m_Inside;
  const float *               m_Typical;
  Planes                      m_Proportions;
  std::array<float, VClasses> m_Means, m_Curvatures, m_Peaks;
  std::array<float, VAxes>    m_Weights;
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
    sweep.Sweep(model, begin, next, measuresEdges, tally);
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
