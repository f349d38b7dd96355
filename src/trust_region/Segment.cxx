// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Segment.h"

#include "grid/Marks.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Monitor.h"
#include "grid/Outputs.h"
#include "grid/PartialVolume.h"
#include "trust_region/Optimizers.h"
#include "trust_region/Problem.h"
#include "trust_region/Surroundings.h"

#include <deque>
#include <optional>

namespace varseg
{
namespace trust_region
{
namespace
{
bool
IsProper(const Workers & workers, const Level & level, const Mask & object)
{
  const std::ptrdiff_t count = CountEqual(workers, object, 1);
  return count > 0 && count < level.lattice.count - CountEqual(workers, level.freedom, Excluded);
}

/** Solves a problem in stages: level by level, and then pushing the volume into its range. */
class Stages
{
public:
  Stages(const WorkingBox & box, const itk::FastTrustRegionOptions & options, Problem & problem, Monitor & monitor)
    : m_Box(box)
    , m_Workers(box.GetWorkers())
    , m_Options(options)
    , m_Problem(problem)
    , m_Monitor(monitor)
    , m_Lambda(options.trustWeight.Get())
  {}

  /** Returns the object, on the box's voxels. */
  Mask
  Run()
  {
    std::deque<Level> levels = CoarseLevels();
    for (Mask object;; levels.pop_back())
    {
      Level &    level = levels.back();
      const bool isLast = level.mass == 1.0;
      const bool isRefining = !object.empty() && IsProper(m_Workers, level, object);
      Model      model(m_Workers,
                  level,
                  m_Problem.EnergyOn(level, isRefining),
                  RulesOn(level, isRefining),
                  isRefining ? std::move(object) : level.start);
      Descend(model, level, isRefining);
      if (m_Options.enforceVolume.Get() && (isLast || !isRefining))
      {
        PushVolume(model, level, isRefining);
      }
      if (m_Options.enforceVolume.Get() && isLast)
      {
        TrimVolume(model, level);
      }
      m_EarlierCuts += model.Cuts();
      if (isLast)
      {
        Finish(model);
        return Settled(Enlarge(m_Workers, m_Box.GetLattice(), level, model.Object()));
      }
      if (levels.size() == 1)
      {
        levels.push_front(m_Problem.FinerThan(level, model.Object()));
      }
      object = Refine(m_Workers, m_Box.GetLattice(), level, model.Object(), levels[levels.size() - 2]);
    }
  }

private:
  /** The first level and any coarser ones. */
  std::deque<Level>
  CoarseLevels()
  {
    std::deque<Level> levels;
    levels.push_back(std::move(m_Problem.first));
    while (m_Problem.IsLarge(m_Problem.referenceCount, levels.back().mass))
    {
      Level coarse = Coarsen(m_Workers, levels.back());
      if (!IsProper(m_Workers, coarse, coarse.start))
      {
        break;
      }
      levels.push_back(std::move(coarse));
    }
    return levels;
  }

  StepRules
  RulesOn(const Level & level, bool isRefining) const
  {
    // A coarser level's boundary is off by half of one of its voxels; a free step may cover half a radius.
    const double narrowest = (isRefining ? 1.0 : 1.5) * level.lattice.SmallestSpacing();
    const double thickest = *std::max_element(level.lattice.spacing.begin(), level.lattice.spacing.end());
    const auto   width = [=](double radius) {
      if (!m_Options.band.Get())
      {
        return std::numeric_limits<double>::infinity();
      }
      return isRefining ? narrowest
                          : std::max({ narrowest,
                                     std::min(thickest, m_Problem.referenceRadius),
                                     0.5 * radius,
                                     0.5 * m_Problem.referenceRadius });
    };
    return { width, m_Options.connected.Get() };
  }

  void
  Record(const Model & model, const Level & level, double lambda, bool isAccepted)
  {
    const double cuts = m_EarlierCuts + model.Cuts();
    const double volume = static_cast<double>(model.Count()) * level.mass * m_Box.VoxelVolume();
    m_Monitor.Iteration({ cuts, m_Stage, model.GetEnergy(), volume, lambda, isAccepted ? 1.0 : 0.0 }, [&] {
      WriteLabels(m_Box, Enlarge(m_Workers, m_Box.GetLattice(), level, model.Object()).data());
    });
    m_Monitor.Progress(cuts / (cuts + 15.0));
  }

  void
  Descend(Model & model, const Level & level, bool isRefining)
  {
    const unsigned int limit = m_Options.maximumCuts.Get();
    const auto record = [&](const Step & step, bool isAccepted) { Record(model, level, step.lambda, isAccepted); };
    Descent    descent{ model, m_Lambda, limit - std::min(limit, m_EarlierCuts), record };
    descent.patience = isRefining || level.mass > 1.0 ? 1 : 3;
    descent.isPolish = isRefining;
    descent.lowestLambda = m_Options.trustWeight.Get() * (isRefining ? 0.1 : 0.01);
    descent.lambda = std::max(descent.lambda, descent.lowestLambda);
    m_Verdict = trust_region::Descend(m_Options.optimizer.Get(), descent);
    m_Lambda = descent.lambda;
    ++m_Stage;
  }

  /** How far a voxel count is beyond the wanted range; negative below. */
  double
  Excess(double count) const
  {
    return count - std::clamp(count, m_Problem.wanted.minimum, m_Problem.wanted.maximum);
  }

  /** A heavier penalty would freeze the shape. Moving the range that the penalty sees adds a constant pressure instead,
   * as a Lagrange multiplier does. */
  void
  PushVolume(Model & model, const Level & level, bool isRefining)
  {
    constexpr int    rounds = 8;
    constexpr double nearEnough = 0.03;
    double           last = 0.0;
    for (int round = 0; round < rounds && !m_Verdict.empty(); ++round)
    {
      const double count = static_cast<double>(model.Count()) * level.mass;
      const double excess = Excess(count);
      // Past the other end, the shape moves in jumps that no pressure can split.
      if (std::abs(excess) <= nearEnough * count || excess * last < 0.0)
      {
        return;
      }
      last = excess;
      m_Problem.range = { m_Problem.range.minimum - excess, m_Problem.range.maximum - excess };
      model.TermsChanged();
      Descend(model, level, isRefining);
    }
  }

  /** Closes the gap that is left, voxel by voxel. */
  void
  TrimVolume(Model & model, const Level & level)
  {
    const std::ptrdiff_t before = model.Count();
    constexpr int        mostPasses = 200; // Each moves an eighth of the surface by a voxel.
    for (int pass = 0; pass < mostPasses && !m_Verdict.empty(); ++pass)
    {
      const double         excess = Excess(static_cast<double>(model.Count()));
      const bool           hasRoom = m_Problem.wanted.maximum - m_Problem.wanted.minimum >= 1.0;
      const std::ptrdiff_t growth = -std::lround(hasRoom ? std::copysign(std::ceil(std::abs(excess)), excess) : excess);
      const Step           step = growth == 0 ? Step() : model.Nudge(growth);
      if (!step.Moves() || !std::isfinite(step.actual))
      {
        break;
      }
      model.Accept(step);
    }
    if (model.Count() != before)
    {
      Record(model, level, 0.0, true);
    }
    if (std::abs(model.Count() - before) > model.Count() / 5)
    {
      m_Monitor.Warn("The image gives no object of that volume, so its surface was moved to meet the range. Check the "
                     "range and the start.");
    }
  }

  void
  Finish(Model & model)
  {
    m_Problem.range = m_Problem.wanted;
    model.TermsChanged();
    m_Monitor.Figure("energy", { model.GetEnergy() });
    m_Monitor.Figure("cuts", { static_cast<double>(m_EarlierCuts) });
    if (m_Verdict.empty())
    {
      m_Monitor.Stop(itk::SegmentationStopReason::IterationLimit,
                     Text("it reached the limit of ", m_Options.maximumCuts.Get(), " cuts"));
    }
    else
    {
      m_Monitor.Stop(itk::SegmentationStopReason::Converged, m_Verdict);
    }

    const auto       count = static_cast<double>(model.Count());
    constexpr double noticeableMiss = 0.02;
    constexpr double vanishingShare = 0.25;
    if (std::abs(Excess(count)) > noticeableMiss * count)
    {
      m_Monitor.Warn(Text("The object's volume, ",
                          count * m_Box.VoxelVolume(),
                          ", is outside the range ",
                          m_Options.volumeRange.minimum,
                          " to ",
                          m_Options.volumeRange.maximum,
                          ". Check the range and the start."));
    }
    if (m_Problem.IsLittleMoreThanSeeds(model.Count()))
    {
      m_Monitor.Warn("The object is little more than its seeds. Give a volume range, or larger seeds.");
    }
    else if (count < vanishingShare * m_Problem.referenceCount)
    {
      m_Monitor.Warn(
        "The object is far smaller than its start suggests, and may have all but vanished. Give a volume range.");
    }
  }

  Mask
  Settled(Mask object) const
  {
    if (!m_Problem.FollowsShadesAlone())
    {
      return object;
    }
    Mask       settled = WithPartialVoxels(m_Box, object, m_Problem.marks.freedom);
    const auto excessOf = [&](const Mask & mask) { return std::abs(Excess(static_cast<double>(CountOf(mask)))); };
    return excessOf(settled) <= excessOf(object) ? settled : object;
  }

  const WorkingBox &                  m_Box;
  Workers                             m_Workers;
  const itk::FastTrustRegionOptions & m_Options;
  Problem &                           m_Problem;
  Monitor &                           m_Monitor;
  double                              m_Lambda;
  double                              m_Stage{ 0.0 };
  unsigned int                        m_EarlierCuts{ 0 };
  std::string                         m_Verdict;
};

/** Returns the object. */
Mask
Solve(const WorkingBox & box, itk::FastTrustRegionOptions & options, const RoughMask * rough, Monitor & monitor)
{
  Problem problem(box, options, rough);
  if (!problem.hasMovableVoxels)
  {
    monitor.Stop(itk::SegmentationStopReason::NothingToSolve, "every voxel is seeded");
    WriteLabels(box, problem.marks.start.data());
    return std::move(problem.marks.start);
  }
  if (problem.isConstant && !box.Has("PriorImage"))
  {
    monitor.Warn("The input image is constant, so the result follows only the start and the other terms.");
  }
  Mask object = Stages(box, options, problem, monitor).Run();
  WriteLabels(box, object.data());
  if (box.Has("InitialImage") && !options.paper)
  {
    WarnIfFar(box.GetWorkers(), problem.marks.start, object, monitor);
  }
  return object;
}

/** Resolves `restrain`. A start whose volume is far from the range is a first guess, and no rough mask. */
std::optional<RoughMask>
RoughMaskOf(const WorkingBox & box, itk::FastTrustRegionOptions & options)
{
  const bool isLikely = !options.paper && box.Has("InitialImage") && !box.Has("PriorImage") &&
                        options.dataWeight.GetOr(1.0) > 0.0 && options.matchHistogram == itk::HistogramDistance::None &&
                        options.regionalTerms.empty();
  const Mask               start = options.restrain.GetOr(isLikely) ? ReadStart(box, options.start) : Mask();
  const double             volume = static_cast<double>(CountEqual(box.GetWorkers(), start, 1)) * box.VoxelVolume();
  std::optional<RoughMask> rough;
  const bool isSized = 2.0 * volume >= options.volumeRange.minimum && volume <= 2.0 * options.volumeRange.maximum;
  if (volume > 0.0 && (isSized || options.restrain.IsGiven()))
  {
    rough.emplace(box, start, options.keepShape ? RoughMask::Kind::Shape : RoughMask::Kind::Outline);
  }
  return options.restrain.Resolve(rough && !rough->Scale().isConstant) ? rough : std::nullopt;
}
} // namespace
} // namespace trust_region

VariationalSegmentation_EXPORT void
SegmentByTrustRegion(const Job & job, itk::FastTrustRegionOptions & options)
{
  using namespace trust_region;
  Monitor          monitor(job, { "cuts", "stage", "energy", "volume", "lambda", "accepted" });
  const WorkingBox whole(job, options.maskLabels);
  // A term of the caller's, or a matched histogram, counts every voxel.
  const bool countsAll =
    options.paper || !options.regionalTerms.empty() || options.matchHistogram != itk::HistogramDistance::None;
  const WorkingBox         box = countsAll ? whole : WithoutPaddedFrame(whole, options.seeds, options.start);
  const bool               takesAll = countsAll || box.Has("PriorImage") || box.Has("HistogramMaskImage");
  std::optional<RoughMask> rough = RoughMaskOf(box, options);
  Surroundings             nearby(box, options, takesAll, rough ? &*rough : nullptr);
  for (const itk::SegmentationSummary before = *job.summary;; *job.summary = before)
  {
    const WorkingBox part = box.Cropped(nearby.GetBox());
    if (rough)
    {
      rough->SetOrigin(nearby.GetBox().begin);
    }
    const Mask object = Solve(part, options, rough ? &*rough : nullptr, monitor);
    if (!nearby.WidenIfReached(BoundsOf(part.GetWorkers(), part.GetLattice(), object.data())))
    {
      break;
    }
  }
  if (rough)
  {
    rough->Report(monitor);
  }
  monitor.Progress(1.0);
}
} // namespace varseg
