// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Options.h"

#include "grid/Limits.h"
#include "grid/Message.h"

namespace varseg::normalized_cut
{
namespace
{
using Prior = itk::NormalizedCutPrior;
using Threshold = itk::NormalizedCutThreshold;

void
ResolveMethod(const Problem & problem, Options & options)
{
  const bool      paper = options.paper;
  const bool      hasSeeds = problem.HasSeeds();
  const Lattice & lattice = problem.box.GetLattice();
  const Prior     withSeeds = paper ? Prior::NearestNeighbor : Prior::Mixture;
  const Prior     withoutSeeds = paper ? Prior::Uniform : Prior::Intensity;
  const Prior     inferred = hasSeeds ? withSeeds : withoutSeeds;
  const bool      hasMap =
    options.priorModel.Resolve(problem.box.Has("PriorImage") ? Prior::Image : inferred) == Prior::Image;
  options.classes.Resolve(hasSeeds ? problem.seeds.Count() : 2);
  options.weights.Resolve(paper ? itk::NormalizedCutWeights::Contours : itk::NormalizedCutWeights::Faces);
  options.contourRadius.Resolve((lattice.dimension == 2 ? 10.0 : 2.0) * lattice.SmallestSpacing());
  options.formulation.Resolve(paper ? itk::NormalizedCutFormulation::Paper : itk::NormalizedCutFormulation::Collapsed);
  const bool isCalibrated = (hasSeeds || hasMap) && !paper && !problem.IsPublished();
  options.threshold.Resolve(isCalibrated ? Threshold::Half : Threshold::TwoMeans);
  options.terminalWeight.Resolve(hasSeeds || hasMap ? 10.0 : 1.0);
  options.tolerance.Resolve(paper ? 1e-5 : 0.01);
  // These can each call for a piece of the object far from any seed.
  const bool reachesFar =
    hasMap || !problem.groups.empty() || !options.linearConstraints.empty() || !options.convexConstraints.empty();
  options.connected.Resolve(hasSeeds && !paper && !reachesFar);
  const bool hasObject = hasSeeds || (hasMap && options.classes.Get() == 2);
  const bool needsEveryVoxel = !hasObject || problem.IsPublished() || options.ballConstraint ||
                               !options.convexConstraints.empty() || options.warmStart ||
                               options.weights.Get() != itk::NormalizedCutWeights::Faces;
  if (options.coarseToFine.Resolve(!paper && !needsEveryVoxel) && needsEveryVoxel)
  {
    Fail("Coarse to fine needs face weights, and seeds or a map with two classes. It takes no ball or convex "
         "constraint, warm start or published formulation. Turn it off.");
  }
}

void
CheckNumbers(const Options & options)
{
  RequireWithin("number of classes", options.classes.Get(), 2, maxClasses);
  RequireWithin("prior weight", options.priorWeight.GetOr(0.0), 0.0, 1e6);
  RequireWithin("terminal weight", options.terminalWeight.Get(), 0.0, 1e12);
  RequireWithin("contrast", options.contrast, 0.0, 1e6);
  RequirePositive("contour radius", options.contourRadius.Get());
  RequirePositive("ball radius", options.ballRadius);
  RequirePositive("iteration limit", options.maximumIterations);
  RequireWithin("tolerance", options.tolerance.Get(), 1e-9, 1.0);
  RequireWithin("solver tolerance", options.solverTolerance, 1e-7, 0.1);
}

void
CheckSeeds(const Problem & problem)
{
  const Labelling & seeds = problem.seeds;
  if (!problem.HasSeeds() && problem.box.Has("SeedImage"))
  {
    Fail("The SeedImage has no seeds inside the mask or image. Mark two labels, or leave it out to segment without "
         "seeds.");
  }
  if (seeds.Count() == 1)
  {
    Fail("The seeds have one label only (",
         seeds.values[1],
         "). Mark the background too, with a higher value or with background points.");
  }
  for (int label = 1; label <= seeds.Count(); ++label)
  {
    if (problem.SeedCount(label) == 0)
    {
      Fail("The ",
           label == 1 ? "object's " : "",
           "label ",
           seeds.values[label],
           " has no seeds inside the mask, which may leave one label only. Mark both the object and the background.");
    }
  }
  if (problem.HasSeeds() && problem.options.classes.Get() != static_cast<unsigned int>(seeds.Count()))
  {
    Fail("The number of classes is ",
         problem.options.classes.Get(),
         ", but the seeds have ",
         seeds.Count(),
         " labels. Leave the number out, or mark every class.");
  }
}

void
CheckPrior(const Problem & problem)
{
  const Options & options = problem.options;
  const Prior     prior = options.priorModel.Get();
  if ((prior == Prior::Image) != problem.box.Has("PriorImage"))
  {
    Fail("A PriorImage and the prior model \"image\" need each other. Give the image, and leave the model automatic.");
  }
  if (prior == Prior::Intensity && problem.seeds.Count() > 2)
  {
    Fail("The intensity prior tells only two labels apart. Use the mixture prior.");
  }
  if (problem.HasSeeds())
  {
    return;
  }
  if (prior == Prior::Mixture || prior == Prior::NearestNeighbor || options.connected.Get())
  {
    Fail("There are no seeds, which this prior model or staying connected needs. Give seeds, or leave those options "
         "automatic.");
  }
  if (!problem.IsPublished() && (prior == Prior::Uniform || options.priorWeight.GetOr(1.0) == 0.0))
  {
    Fail("With no seeds, and a prior that is uniform or has no weight, nothing tells the regions apart. Give seeds, or "
         "use the intensity prior.");
  }
  if (options.classes.Get() > 2 && options.volumeRange.IsSet())
  {
    Fail("With no seeds and more than two classes, there is no object for the volume range. Give seeds, or use two "
         "classes.");
  }
}
} // namespace

void
Resolve(const Problem & problem, Options & options)
{
  ResolveMethod(problem, options);
  CheckSeeds(problem);
  CheckNumbers(options);
  CheckPrior(problem);
}
} // namespace varseg::normalized_cut
