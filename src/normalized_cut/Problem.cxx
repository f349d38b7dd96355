#include "normalized_cut/Problem.h"

#include "grid/Air.h"
#include "grid/Limits.h"
#include "grid/Marks.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Outputs.h"
#include "normalized_cut/Priors.h"
#include "normalized_cut/Weights.h"

#include <numeric>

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
  const bool needsEveryVoxel = !hasSeeds || reachesFar || problem.IsPublished() || options.volumeRange.IsSet() ||
                               options.boxConstraint || options.ballConstraint || options.warmStart ||
                               options.weights.Get() != itk::NormalizedCutWeights::Faces;
  if (options.coarseToFine.Resolve(!paper && !needsEveryVoxel) && needsEveryVoxel)
  {
    Fail("Coarse to fine needs seeds and face weights, and takes no map, group, constraint, volume range, warm start "
         "or published formulation. Turn it off.");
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
    if (problem.seedCounts[label] == 0)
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

void
CountVolumeRange(Problem & problem)
{
  constexpr double     slack = 1e-6;
  const auto &         range = problem.options.volumeRange;
  const double         voxel = problem.box.VoxelVolume();
  const std::ptrdiff_t seeded = problem.HasSeeds() ? problem.seedCounts[1] : 0;
  const auto           available = static_cast<double>(seeded + problem.freeCount);
  RequireFeasible(range, available * voxel * (1.0 + 1e-12));
  problem.leastVoxels = static_cast<std::ptrdiff_t>(std::min(std::ceil(range.minimum / voxel - slack), available));
  problem.mostVoxels = static_cast<std::ptrdiff_t>(std::min(range.maximum / voxel + slack, available));
  if (problem.leastVoxels > problem.mostVoxels)
  {
    problem.leastVoxels = problem.mostVoxels = std::llround(0.5 * (range.minimum + range.maximum) / voxel);
    problem.box.GetJob().summary->notices.emplace_back(
      "No whole number of voxels fits the volume range, so the nearest was taken.");
  }
  if (problem.mostVoxels < seeded)
  {
    Fail("The volume range ends at ",
         range.maximum,
         ", which contradicts the object's seeds: they fill ",
         static_cast<double>(seeded) * voxel,
         ". Widen the range, or erase seeds.");
  }
}

void
RequireRoom(const Problem & problem)
{
  const Options & options = problem.options;
  const Lattice & lattice = problem.box.GetLattice();
  const bool      isConstrained =
    options.boxConstraint || options.volumeRange.IsSet() || !options.linearConstraints.empty() || problem.IsPublished();
  const double functions = static_cast<double>(options.convexConstraints.size()) + (options.ballConstraint ? 1.0 : 0.0);
  problem.box.RequireBytesPerVoxel(
    (options.coarseToFine.Get() ? 10.0 : 70.0) + 10.0 * lattice.dimension + 4.0 * problem.box.GetJob().image.channels +
    (options.warmStart ? 12.0 : 4.0) * problem.SolutionCount() + (isConstrained ? 32.0 : 0.0) + 48.0 * functions +
    (problem.groups.empty() ? 0.0 : 40.0 + 16.0 * lattice.dimension));
  if (options.weights.Get() == itk::NormalizedCutWeights::Contours)
  {
    StepsWithin(lattice, options.contourRadius.Get());
  }
}

/** Constraints and groups may name any voxel. */
WorkingBox
BoxFor(const Job & job, const Options & options)
{
  WorkingBox whole(job, options.maskLabels);
  if (!options.box.empty())
  {
    return whole.Masked(BoxRegion(whole, options.box));
  }
  const bool keepsFrame = options.paper || whole.Has("GroupImage") || !options.linearConstraints.empty() ||
                          !options.convexConstraints.empty();
  return keepsFrame ? whole : WithoutPaddedFrame(whole, options.seeds);
}

/** With a box and the object's seeds alone, the voxels beside what the box leaves out are the background's. */
Labelling
SeedsFor(const WorkingBox & box, Options & options)
{
  Labelling seeds = ReadSeeds(box, options.seeds);
  if (options.box.empty() || seeds.Count() != 1)
  {
    return seeds;
  }
  seeds.values.push_back(std::max<std::int64_t>(seeds.values.back(), 0) + 1);
  const Lattice &  lattice = box.GetLattice();
  const Geometry & image = box.GetJob().image.geometry;
  const auto       first = box.ImageIndex({});
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
    for (int side = 0; side < 2 * lattice.dimension && seeds.numbers[offset] == 0 && box.IsInside(offset); ++side)
    {
      const int            axis = side / 2;
      const int            own = box.ImageAxis(axis);
      const std::ptrdiff_t step = side % 2 == 0 ? -1 : 1;
      const std::ptrdiff_t next = index[axis] + step;
      const auto           inImage = static_cast<std::size_t>(first[own] - image.start[own] + next);
      const bool           isLeftOut =
        next < 0 || next == lattice.size[axis] || !box.IsInside(offset + step * lattice.stride[axis]);
      seeds.numbers[offset] = isLeftOut && inImage < image.size[own] ? 2 : 0;
    }
  });
  return seeds;
}
} // namespace

Problem::Problem(const Job & job, Options & given)
  : options(given)
  , raisesTerminals(!given.terminalWeight.IsGiven())
  , box(BoxFor(job, given))
  , workers(job)
  , seeds(SeedsFor(box, given))
  , values(seeds.values)
  , groups(ReadGroups(box, seeds))
  , fixed(box.GetLattice().count)
  , seedCounts(seeds.values.size(), 0)
{
  ForNodes(workers, box.GetLattice().count, [&](std::ptrdiff_t i) {
    fixed[i] = static_cast<std::uint8_t>(seeds.numbers[i] != 0 || !box.IsInside(i));
  });
  freeCount = box.GetLattice().count - CountOf(fixed);
  for (std::ptrdiff_t at = 0, end = 0, count = box.GetLattice().count; at < count; at = end)
  {
    end = EndOfRun(seeds.numbers.data(), at, count);
    seedCounts[seeds.numbers[at]] += seeds.numbers[at] != 0 ? end - at : 0;
  }

  ResolveMethod(*this, given);
  CheckSeeds(*this);
  CheckNumbers(options);
  CheckPrior(*this);
  CountVolumeRange(*this);
  if (!HasSeeds())
  {
    values.resize(options.classes.Get() + 1);
    std::iota(values.begin(), values.end(), 0);
  }
  RequireWritable(box, values);
  RequireRoom(*this);
  objectConstraints = CommonConstraints(workers, options, fixed);
  AddObjectConstraints(box, options, seeds, fixed, objectConstraints);
}

double
Problem::AutomaticPriorWeight() const
{
  if (HasSeeds() && freeCount > 0)
  {
    // The prior takes over from the seeds at about the typical distance from them.
    return 2.0 / MeanSquaredSeedDistance(box, seeds);
  }
  return options.priorModel.Get() == Prior::Image ? 0.1 : 1e-4;
}
} // namespace varseg::normalized_cut
