// SPDX-License-Identifier: Apache-2.0
#include "mixture/Iteration.h"

#include "mixture/BlockScan.h"

namespace varseg::mixture
{
namespace
{
Tally
EmptyTally(const Model & model)
{
  return { {}, model.NoMoments(), std::vector<EdgeSums>(model.prior.Terms()) };
}

/** Sums visit(part, run, scratch) over some runs, in an order that is the same for any threads. */
template <typename Visit>
Tally
SumRuns(const Model & model, std::ptrdiff_t first, std::ptrdiff_t end, Visit && visit)
{
  const auto block = [&, runs = model.sites.Runs().data() + first](std::ptrdiff_t begin, std::ptrdiff_t limit) {
    const Model::Scratch scratch(model);
    Tally                part = EmptyTally(model);
    for (std::ptrdiff_t i = begin; i < limit; ++i)
    {
      model.sites.GetWorkers().CheckAbort();
      // Runs are too short, and the planes too many, for the processor to see them coming.
      model.Prefetch(runs[std::min(i + 1, limit - 1)]);
      visit(part, runs[i], scratch);
    }
    return part;
  };
  return model.sites.GetWorkers().Reduce(
    end - first, model.sites.RunsPerBlock(), EmptyTally(model), block, std::mem_fn(&Tally::Add));
}

void
Expect(const Model & model, const Run & run, Planes posteriors, Tally & tally)
{
  const Observations observed = model.Observe(run);
  tally.progress.objective +=
    ComputePosteriors(observed, model.gaussians, model.proportions.From(run.position), posteriors);
  AddMoments(observed, model.gaussians, posteriors, tally.moments);
}

/** A site's posterior needs only its own proportions, so the E-step and the update share one pass over the memory. */
Tally
SweepColor(const Options & options, const Model & model, int color, bool measuresEdges)
{
  const Sites &        sites = model.sites;
  const std::ptrdiff_t first = color == 0 ? 0 : sites.FirstColorRuns();
  const std::ptrdiff_t end = color == 0 ? sites.FirstColorRuns() : sites.RunCount();
  if (IsPlain(options, model))
  {
    const auto block = [&, runs = sites.Runs().data() + first](std::ptrdiff_t begin, std::ptrdiff_t limit) {
      Tally part = EmptyTally(model);
      SweepPlainly(model, runs + begin, runs + limit, measuresEdges, part);
      return part;
    };
    return sites.GetWorkers().Reduce(
      end - first, sites.RunsPerBlock(), EmptyTally(model), block, std::mem_fn(&Tally::Add));
  }
  const auto visit = [&](Tally & tally, const Run & run, const Model::Scratch & scratch) {
    Expect(model, run, scratch.posteriors, tally);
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
  return SumRuns(model, first, end, visit);
}

Tally
ScanAsPublished(const Options & options, const Model & model)
{
  const PlaneStore posteriors(model.classes, model.sites.PlaneLength());
  Tally tally = SumRuns(model, 0, model.sites.RunCount(), [&](Tally & part, const Run & run, const Model::Scratch &) {
    Expect(model, run, posteriors.From(run.position), part);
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
  return SumRuns(model, 0, model.sites.FirstColorRuns(), visit).edges;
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
  return tally.progress;
}

void
FitGaussiansToProportions(const Options & options, Model & model)
{
  const auto visit = [&](Tally & tally, const Run & run, const Model::Scratch &) {
    AddMoments(model.Observe(run), model.gaussians, model.proportions.From(run.position), tally.moments);
  };
  // The first pass only brings the means near, so that the second's single-precision sums do not cancel.
  for (const bool isShared : { true, IsShared(options) })
  {
    FitGaussians(SumRuns(model, 0, model.sites.RunCount(), visit).moments, isShared, model.gaussians);
  }
}
} // namespace varseg::mixture
