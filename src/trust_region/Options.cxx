// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Options.h"

#include "grid/Message.h"
#include "trust_region/Stencil.h"

namespace varseg::trust_region
{
namespace
{
using Options = itk::FastTrustRegionOptions;

struct Constants
{
  double       data;
  double       length;
  double       volume;
  double       shape;
  double       histogram;
  unsigned int bins;
};

/** The paper sets its constants anew for each experiment; these are the ones for the term in use. */
Constants
PublishedConstants(const Options & options)
{
  if (options.matchHistogram == itk::HistogramDistance::KullbackLeibler)
  {
    return { 1.0, 0.01, 0.01, 0.01, 100.0, 100 }; // Figure 8
  }
  if (options.matchHistogram == itk::HistogramDistance::Bhattacharyya)
  {
    return { 1.0, 1.0, 0.01, 0.01, 1000.0, 100 }; // Figure 9
  }
  if (options.keepShape)
  {
    return { 1.0, 5.0, 0.01, 0.01, 100.0, 100 }; // Figure 6
  }
  if (options.volumeRange.minimum == options.volumeRange.maximum)
  {
    return { 1.0, 1.0, 1e-4, 0.01, 100.0, 32 }; // Figure 4
  }
  return { 0.1, 0.02, 0.01, 0.01, 100.0, 32 }; // Figure 5
}

void
ResolveEnergy(Options & options, int dimension, unsigned int channels, bool hasPrior)
{
  const bool         isNormalized = options.normalize.Resolve(!options.paper);
  const unsigned int bins =
    channels == 1 ? 64 : static_cast<unsigned int>(std::clamp(std::pow(4097.0, 1.0 / channels), 2.0, 32.0));
  const Constants published = PublishedConstants(options);
  const Constants constants = isNormalized ? Constants{ 1.0, 1.0, 30.0, 10.0, 10.0, bins } : published;
  const bool      matchesOnly = options.matchHistogram != itk::HistogramDistance::None && !hasPrior;
  // The start's term already keeps an outline smooth.
  const bool isOutline = options.restrain.GetOr(false) && isNormalized && !options.keepShape;
  RequireNotNegative("data weight", options.dataWeight.Resolve(matchesOnly ? 0.0 : constants.data));
  RequireNotNegative("length weight",
                     options.lengthWeight.Resolve(isOutline ? 0.5 * constants.length : constants.length));
  RequireNotNegative("volume weight", options.volumeWeight.Resolve(constants.volume));
  RequireNotNegative("shape weight", options.shapeWeight.Resolve(constants.shape));
  RequireNotNegative("histogram weight", options.histogramWeight.Resolve(constants.histogram));
  RequireWithin("number of bins", options.bins.Resolve(options.paper ? published.bins : bins), 2, 65536);
  RequireWithin("moment order", options.momentOrder, 1, 6);
  RequireWithin("contrast floor", options.contrastFloor, 0.0, 1.0);
  const std::vector<unsigned int> counts = NeighborCounts(dimension);
  const unsigned int neighbors = options.neighbors.Resolve(dimension == 2 && !options.paper ? 8 : counts.back());
  if (std::count(counts.begin(), counts.end(), neighbors) == 0)
  {
    Fail("There is no stencil of ", neighbors, " neighbours in ", dimension, "-D. Give one of ", counts, ".");
  }
  if (std::count(options.regionalTerms.begin(), options.regionalTerms.end(), nullptr) > 0)
  {
    Fail("A regional term is null. Give a term, or leave it out.");
  }
}

void
ResolveSearch(Options & options)
{
  using Optimizer = itk::TrustRegionOptimizer;
  const bool isBracket =
    options.optimizer.Resolve(options.paper ? Optimizer::Paper : Optimizer::Bracket) == Optimizer::Bracket;
  RequirePositive("trust weight", options.trustWeight.Resolve(options.normalize.Get() ? 10.0 : 1.0));
  RequirePositive("limit on cuts", options.maximumCuts.Resolve(isBracket ? 400 : 2000));
  options.band.Resolve(!options.paper);
  options.connected.Resolve(!options.paper && options.matchHistogram == itk::HistogramDistance::None);
  options.enforceVolume.Resolve(!options.paper);
  // Users' terms and raw moments are defined on the image's own voxels.
  const bool needsFineVoxels = !options.regionalTerms.empty() || (options.keepShape && !options.normalize.Get());
  if (options.coarseToFine.Resolve(!options.paper && !needsFineVoxels) && needsFineVoxels)
  {
    Fail("Coarse to fine cannot work with a regional term of your own or with raw moments. Turn it off.");
  }
}
} // namespace

void
Resolve(const WorkingBox & box, Options & options)
{
  ResolveEnergy(options, box.GetLattice().dimension, box.GetJob().image.channels, box.Has("PriorImage"));
  ResolveSearch(options);
}
} // namespace varseg::trust_region
