#include "grid/Air.h"
#include "grid/Limits.h"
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
/** All but the options that follow the noise, which Start resolves. */
void
Resolve(Options & options, unsigned int priors)
{
  using namespace itk;
  const bool paper = options.paper;
  options.classes.Resolve(priors > 0 ? priors : 3);
  options.outlierFraction.Resolve(paper ? 0.0 : 0.02);
  options.covariance.Resolve(paper ? MixtureCovariance::Full : MixtureCovariance::Shared);
  options.labelSource.Resolve(paper ? MixtureLabelSource::Posteriors : MixtureLabelSource::Proportions);
  const auto prior =
    options.spatialPrior.Resolve(paper ? MixtureSpatialPrior::EdgePreserving : MixtureSpatialPrior::Single);
  options.estimateSmoothing.Resolve(!options.smoothing.IsGiven() && (paper || prior != MixtureSpatialPrior::Single));
  options.scan.Resolve(paper ? MixtureScan::Grid : MixtureScan::Checkerboard);
  options.tolerance.Resolve(paper ? 0.0 : 1e-3);
  options.maximumIterations.Resolve(paper ? 50 : 300);
}

void
Validate(const Options & options, unsigned int priors)
{
  if (priors > 0 && priors != options.classes.Get())
  {
    Fail("There are ",
         priors,
         " prior images for ",
         options.classes.Get(),
         " classes. Give one PriorImage for each class.");
  }
  if (priors == 1)
  {
    Fail("There is only one PriorImage. Give one for each class, the background included.");
  }
  RequireWithin("number of classes", options.classes.Get(), 2, maxClasses);
  RequireWithin("smoothing", options.smoothing.GetOr(1.0), 1e-3, 1e6);
  RequireWithin("bias degree", options.biasDegree, 0, BiasField::highestDegree);
  RequireWithin("prior weight", options.priorWeight, 0, 100);
  RequireWithin("outlier fraction", options.outlierFraction.Get(), 0, 0.25);
  RequireNotNegative("tolerance", options.tolerance.Get());
  RequirePositive("maximum number of iterations", options.maximumIterations.Get());
}

void
RequireRoom(const WorkingBox & box, const Options & options, const Sites & sites, int channels, const BiasField & bias)
{
  const double classes = options.classes.Get();
  const bool   storesPosteriors = options.scan.Get() != itk::MixtureScan::Checkerboard ||
                                options.labelSource.Get() == itk::MixtureLabelSource::Posteriors;
  const double hasAtlas = box.Has("PriorImage") ? 1.0 : 0.0;
  const double sitePlanes = 3.0 + 2.0 * channels + classes * (1.0 + hasAtlas + (storesPosteriors ? 1.0 : 0.0));
  const double boxPlanes = 1.0 + 2.0 * channels + classes * (box.Wants("ProbabilityImage") ? 2.0 : hasAtlas);
  const double blocks = 1.0 + static_cast<double>(sites.RunCount()) / static_cast<double>(sites.RunsPerBlock());
  const double partialSums = blocks * (3.0 * classes * channels * channels + std::pow(bias.Unknowns(), 2));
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
                        change,
                        " of the proportions, and the tolerance is ",
                        tolerance));
      return;
    }
    // The change falls about geometrically, from near 0.1.
    const double settled = tolerance > 0.0 && change < 0.1 ? std::log(0.1 / change) / std::log(0.1 / tolerance) : 0.0;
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
  const auto       priors = static_cast<unsigned int>(box.Listed("PriorImage").size());
  Resolve(options, priors);
  Validate(options, priors);
  const auto classes = static_cast<int>(options.classes.Get());
  const auto channels = static_cast<int>(job.image.channels + box.Listed("ChannelImage").size());
  RequireWritable(box, { classes });

  const Sites sites(box.GetWorkers(), box.GetLattice(), box.GetMask());
  BiasField   bias(box.GetLattice(), channels, static_cast<int>(options.biasDegree));
  RequireRoom(box, options, sites, channels, bias);
  Model model{ sites,
               classes,
               ReadFeatures(box, sites, classes, !bias.IsFlat(), options.outlierFraction.Get(), !options.paper) };
  model.bias = std::move(bias);
  monitor.Progress(0.05);
  Start(box, options, model);
  model.prior = SpatialPrior(options.spatialPrior.Get(), classes, sites, options.smoothing.Get());
  monitor.Progress(0.1);
  Fit(box, options, model, monitor);
  WriteResults(box, options, model, monitor);
  monitor.Progress(1.0);
}
} // namespace varseg
