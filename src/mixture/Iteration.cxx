#include "mixture/Iteration.h"

#include "mixture/BlockScan.h"

#include <hwy/cache_control.h>

namespace varseg::mixture
{
namespace
{
struct Tally
{
  Progress              progress;
  std::vector<Moments>  moments;
  std::vector<EdgeSums> edges;

  void
  Add(const Tally & other)
  {
    progress.objective += other.progress.objective;
    progress.change += other.progress.change;
    for (std::size_t j = 0; j < moments.size(); ++j)
    {
      moments[j].Add(other.moments[j]);
    }
    for (std::size_t term = 0; term < edges.size(); ++term)
    {
      edges[term].Add(other.edges[term]);
    }
  }
};

Tally
EmptyTally(const Model & model)
{
  return { {}, model.NoMoments(), std::vector<EdgeSums>(model.prior.Terms()) };
}

/** Sums visit(part, run, scratch) over every `step`th of some runs, in an order that is the same for any threads. */
template <typename Sums, typename Visit>
Sums
SumRuns(const Model &  model,
        std::ptrdiff_t first,
        std::ptrdiff_t end,
        std::ptrdiff_t step,
        const Sums &   zero,
        Visit &&       visit)
{
  const auto block = [&](std::ptrdiff_t begin, std::ptrdiff_t limit) {
    const Model::Scratch scratch(model);
    Sums                 part = zero;
    for (std::ptrdiff_t i = begin; i < limit; ++i)
    {
      model.sites.GetWorkers().CheckAbort();
      // Runs are too short, and the planes too many, for the processor to see them coming.
      const Run & next = model.sites.Runs()[first + std::min(i + 1, limit - 1) * step];
      model.Prefetch(next);
      hwy::Prefetch(&model.sites.Runs()[first + std::min(i + 3, limit - 1) * step]);
      visit(part, model.sites.Runs()[first + i * step], scratch);
    }
    return part;
  };
  return model.sites.GetWorkers().Reduce(
    (end - first + step - 1) / step, model.sites.RunsPerBlock(), zero, block, std::mem_fn(&Sums::Add));
}

void
Expect(const Model & model, const Run & run, const Model::Scratch & scratch, Planes posteriors, Tally & tally)
{
  const Observations observed = model.Observe(run, scratch);
  tally.progress.objective +=
    ComputePosteriors(observed, model.gaussians, model.proportions.From(run.position), posteriors);
  AddMoments(observed, model.gaussians, posteriors, tally.moments);
}

/** A site's posterior needs only its own proportions, so the E-step and the update share one pass over the memory. */
Tally
SweepColor(const Options & options, const Model & model, int color, bool measuresEdges)
{
  const Sites & sites = model.sites;
  const auto    visit = [&](Tally & tally, const Run & run, const Model::Scratch & scratch) {
    Expect(model, run, scratch, scratch.posteriors, tally);
    if (measuresEdges)
    {
      AddEdges(sites, run, model.prior, model.proportions, tally.edges);
    }
    const SiteProblems problems{ model.classes,
                                 run.length,
                                 scratch.stiffness.From(0),
                                 scratch.pull.From(0),
                                 scratch.posteriors.From(0),
                                 scratch.work.From(0),
                                 sites.Inside() + run.position };
    GatherNeighbors(sites, run, model.prior, model.proportions, problems);
    tally.progress.change += SolveSites(options.siteSolver.Get(), problems, model.proportions.From(run.position));
  };
  return SumRuns(model,
                 color == 0 ? 0 : sites.FirstColorRuns(),
                 color == 0 ? sites.FirstColorRuns() : sites.RunCount(),
                 1,
                 EmptyTally(model),
                 visit);
}

Tally
ScanAsPublished(const Options & options, const Model & model)
{
  const PlaneStore posteriors(model.classes, model.sites.PlaneLength());
  Tally            tally = SumRuns(model,
                        0,
                        model.sites.RunCount(),
                        1,
                        EmptyTally(model),
                        [&](Tally & part, const Run & run, const Model::Scratch & scratch) {
                          Expect(model, run, scratch, posteriors.From(run.position), part);
                        });
  tally.progress.change = ScanBlocks(options, model, posteriors);
  return tally;
}

std::vector<EdgeSums>
MeasureEdges(const Model & model)
{
  const auto visit = [&](Tally & tally, const Run & run, const Model::Scratch &) {
    AddEdges(model.sites, run, model.prior, model.proportions, tally.edges);
  };
  return SumRuns(model, 0, model.sites.FirstColorRuns(), 1, EmptyTally(model), visit).edges;
}

void
FitBias(Model & model)
{
  // A few coefficients need only some of a large image's rows. An odd step takes in every slice and both colours.
  constexpr std::ptrdiff_t enoughRuns = 4096;
  const std::ptrdiff_t     step = (model.sites.RunCount() / enoughRuns) | 1;
  const auto visit = [&](BiasField::Equations & equations, const Run & run, const Model::Scratch & scratch) {
    const Observations observed = model.Observe(run, scratch);
    ComputePosteriors(observed, model.gaussians, model.proportions.From(run.position), scratch.posteriors);
    model.bias.AddEquations(run, observed, model.gaussians, scratch.posteriors, equations);
  };
  model.bias.Fit(SumRuns(model, 0, model.sites.RunCount(), step, model.bias.NoEquations(), visit));
}

bool
IsShared(const Options & options)
{
  return options.covariance.Get() == itk::MixtureCovariance::Shared;
}
} // namespace

Progress
Iterate(const Options & options, Model & model)
{
  const bool isCheckerboard = options.scan.Get() == itk::MixtureScan::Checkerboard;
  const bool isFused = isCheckerboard && !options.estimateSmoothing.Get();
  double     logPrior = 0.0;
  if (!isFused)
  {
    const std::vector<EdgeSums> edges = MeasureEdges(model);
    logPrior = model.prior.LogDensity(edges);
    if (options.estimateSmoothing.Get())
    {
      model.prior.Fit(edges);
    }
  }
  Tally tally = isCheckerboard ? SweepColor(options, model, 0, isFused) : ScanAsPublished(options, model);
  if (isCheckerboard)
  {
    tally.Add(SweepColor(options, model, 1, false));
  }
  tally.progress.objective += isFused ? model.prior.LogDensity(tally.edges) : logPrior;
  FitGaussians(tally.moments, IsShared(options), model.gaussians);
  if (!model.bias.IsFlat())
  {
    FitBias(model);
  }
  return tally.progress;
}

void
FitGaussiansToProportions(const Options & options, Model & model)
{
  const auto visit = [&](Tally & tally, const Run & run, const Model::Scratch & scratch) {
    AddMoments(model.Observe(run, scratch), model.gaussians, model.proportions.From(run.position), tally.moments);
  };
  // The first pass only brings the means near, so that the second's single-precision sums do not cancel.
  for (const bool isShared : { true, IsShared(options) })
  {
    FitGaussians(
      SumRuns(model, 0, model.sites.RunCount(), 1, EmptyTally(model), visit).moments, isShared, model.gaussians);
  }
}
} // namespace varseg::mixture
