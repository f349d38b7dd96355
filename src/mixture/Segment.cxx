// SPDX-License-Identifier: Apache-2.0
#include "grid/Air.h"
#include "grid/Message.h"
#include "grid/Outputs.h"
#include "mixture/Iteration.h"
#include "mixture/Results.h"
#include "mixture/Start.h"

namespace varseg
{
namespace mixture
{
namespace
{
void
RequireRoom(const WorkingBox & box, const Options & options, const Sites & sites, int channels)
{
  const double classes = options.classes.Get();
  const bool   storesPosteriors = options.scan.Get() != itk::MixtureScan::Checkerboard ||
                                options.labelSource.Get() == itk::MixtureLabelSource::Posteriors;
  const double hasAtlas = box.Has("PriorImage") ? 1.0 : 0.0;
  const double unmixes = box.Wants("PartialVolumeImage") ? 2.0 : 0.0;
  const double sitePlanes =
    3.0 + 2.0 * channels + classes * (1.0 + hasAtlas + unmixes + (storesPosteriors ? 1.0 : 0.0));
  const double boxPlanes =
    1.0 + 3.0 * channels + classes * (unmixes + (box.Wants("ProbabilityImage") ? 2.0 : hasAtlas));
  const double blocks = 1.0 + static_cast<double>(sites.RunCount()) / static_cast<double>(sites.RunsPerBlock());
  const double partialSums = blocks * (3.0 * classes * channels * channels);
  const double bytes =
    sizeof(float) * sitePlanes * static_cast<double>(sites.PlaneLength()) + sizeof(double) * partialSums;
  box.RequireBytesPerVoxel(sizeof(float) * boxPlanes + bytes / static_cast<double>(box.GetLattice().count));
}

void
Fit(const WorkingBox & box, const Options & options, Model & model, Monitor & monitor)
{
  const auto   count = static_cast<double>(box.InsideCount());
  const double tolerance = options.tolerance.Get();
  const double limit = options.maximumIterations.Get();
  double       logUnits = 0.0;
  for (const double unit : model.features.unit)
  {
    logUnits += std::log(unit);
  }
  while (true)
  {
    const Progress progress = Iterate(options, model);
    const double   change = progress.change / (2.0 * count);
    monitor.Iteration({ progress.objective / count - logUnits, change }, [&] { WriteClasses(box, options, model); });
    if (change < tolerance || monitor.Iterations() >= limit)
    {
      monitor.Stop(change < tolerance ? itk::SegmentationStopReason::Converged
                                      : itk::SegmentationStopReason::IterationLimit,
                   Text("iteration ",
                        monitor.Iterations(),
                        " moved ",
                        Roughly(change),
                        " of the proportions, and the tolerance is ",
                        tolerance));
      return;
    }
    // The change falls about geometrically.
    constexpr double first = 0.1;
    const double     settled =
      tolerance > 0.0 && change < first ? std::log(first / change) / std::log(first / tolerance) : 0.0;
    monitor.Progress(0.1 + 0.85 * std::max(monitor.Iterations() / limit, settled));
  }
}
} // namespace
} // namespace mixture

VariationalSegmentation_EXPORT void
SegmentByMixture(const Job & job, itk::SpatiallyVaryingMixtureOptions & options)
{
  using namespace mixture;
  Monitor          monitor(job, { "objective", "change" });
  const WorkingBox whole(job, options.maskLabels);
  const WorkingBox box = options.paper ? whole : WithoutPaddedFrame(whole);
  Resolve(box, options);
  const auto classes = static_cast<int>(options.classes.Get());
  const auto channels = static_cast<int>(job.image.channels + box.Listed("ChannelImage").size());
  RequireWritable(box, { classes });

  const Sites sites(box.GetWorkers(), box.GetLattice(), box.GetMask());
  RequireRoom(box, options, sites, channels);
  Model model{
    sites,
    classes,
    ReadFeatures(
      box, sites, classes, static_cast<int>(options.biasDegree), options.outlierFraction.Get(), !options.paper)
  };
  monitor.Progress(0.05);
  Start(box, options, model);
  model.prior = SpatialPrior(options.spatialPrior.Get(), classes, sites, options.smoothing.Get());
  monitor.Progress(0.1);
  Fit(box, options, model, monitor);
  WriteResults(box, options, model, monitor);
  monitor.Progress(1.0);
}
} // namespace varseg
