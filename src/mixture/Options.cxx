// SPDX-License-Identifier: Apache-2.0
#include "mixture/Options.h"

#include "grid/Limits.h"
#include "grid/Message.h"
#include "mixture/BiasField.h"

namespace varseg::mixture
{
namespace
{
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
  RequireWithin("bias degree", options.biasDegree, 0, highestBiasDegree);
  RequireWithin("prior weight", options.priorWeight, 0, 100);
  RequireWithin("outlier fraction", options.outlierFraction.Get(), 0, 0.25);
  RequireNotNegative("tolerance", options.tolerance.Get());
  RequirePositive("maximum number of iterations", options.maximumIterations.Get());
}
} // namespace

void
Resolve(const WorkingBox & box, Options & options)
{
  using namespace itk;
  const auto priors = static_cast<unsigned int>(box.Listed("PriorImage").size());
  const bool paper = options.paper;
  options.classes.Resolve(priors > 0 ? priors : 3);
  options.outlierFraction.Resolve(paper ? 0.0 : 0.02);
  options.covariance.Resolve(paper ? MixtureCovariance::Full : MixtureCovariance::Shared);
  options.labelSource.Resolve(paper ? MixtureLabelSource::Posteriors : MixtureLabelSource::Proportions);
  const auto prior =
    options.spatialPrior.Resolve(paper ? MixtureSpatialPrior::EdgePreserving : MixtureSpatialPrior::Single);
  options.estimateSmoothing.Resolve(!options.smoothing.IsGiven() && (paper || prior != MixtureSpatialPrior::Single));
  options.scan.Resolve(paper ? MixtureScan::Grid : MixtureScan::Checkerboard);
  if (options.blockTest == MixtureBlockTest::Auto)
  {
    options.blockTest = paper ? MixtureBlockTest::None : MixtureBlockTest::Boundary;
  }
  // A field is asked for on real scans, whose means go on drifting after the labels have all but settled.
  const double tolerance = options.biasDegree > 0 ? 3e-4 : 1e-3;
  options.tolerance.Resolve(paper ? 0.0 : tolerance);
  options.maximumIterations.Resolve(paper ? 50 : 300);
  Validate(options, priors);
}
} // namespace varseg::mixture
