// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Problem.h"

#include "normalized_cut/Options.h"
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
void
CountVolumeRange(Problem & problem)
{
  constexpr double     slack = 1e-6;
  const auto &         range = problem.options.volumeRange;
  const double         voxel = problem.box.VoxelVolume();
  const std::ptrdiff_t seeded = problem.SeedCount(1);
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
  const double ofSolver = 70.0 + (isConstrained || problem.GoesByNearness() ? 32.0 : 0.0) + 48.0 * functions +
                          (problem.groups.empty() ? 0.0 : 40.0 + 16.0 * lattice.dimension);
  const double planes = problem.box.GetJob().image.channels + (problem.box.Has("PriorImage") ? 1.0 : 0.0) +
                        (options.warmStart ? 3.0 : 1.0) * problem.SolutionCount();
  problem.box.RequireBytesPerVoxel((options.coarseToFine.Get() ? 10.0 : ofSolver) + 10.0 * lattice.dimension +
                                   4.0 * planes);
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

std::vector<std::vector<std::ptrdiff_t>>
VoxelsOfSeeds(const Workers & workers, const Labelling & seeds)
{
  using Lists = std::vector<std::vector<std::ptrdiff_t>>;
  const auto list = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Lists lists(seeds.Count());
    ForMarked(
      &seeds.numbers[begin], end - begin, [&](std::ptrdiff_t x, int label) { lists[label - 1].push_back(begin + x); });
    return lists;
  };
  const auto count = static_cast<std::ptrdiff_t>(seeds.numbers.size());
  return workers.Reduce(
    count, 8 * Workers::voxelsPerBlock, Lists(seeds.Count()), list, [](Lists & all, const Lists & part) {
      for (std::size_t k = 0; k < all.size(); ++k)
      {
        all[k].insert(all[k].end(), part[k].begin(), part[k].end());
      }
    });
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
  , seedVoxels(VoxelsOfSeeds(workers, seeds))
  , hasVolumeRange(given.volumeRange.IsSet())
{
  workers.ForItems(box.GetLattice().count,
                   [numbers = seeds.numbers.data(), mask = box.GetMask(), out = fixed.data()](std::ptrdiff_t i) {
                     out[i] = static_cast<std::uint8_t>((numbers[i] != 0) | (mask && mask[i] == 0));
                   });
  freeCount = box.GetLattice().count - CountOf(fixed);

  Resolve(*this, given);
  CountVolumeRange(*this);
  if (!HasSeeds())
  {
    values.resize(options.classes.Get() + 1);
    std::iota(values.begin(), values.end(), 0);
  }
  RequireWritable(box, values);
  RequireRoom(*this);
  map = box.Has("PriorImage") ? ReadProbability(box, "PriorImage") : Field();
  objectConstraints = CommonConstraints(workers, options, fixed);
  AddObjectConstraints(box, options, seeds, fixed, objectConstraints);
}

double
Problem::AutomaticPriorWeight() const
{
  if (HasSeeds() && freeCount > 0)
  {
    // The prior takes over from the seeds at about the typical distance from them.
    // Nearness has followed the edges already, so a prior made of it deserves more say.
    const double reach = GoesByNearness() && options.priorModel.Get() == itk::NormalizedCutPrior::Mixture ? 4.0 : 2.0;
    return reach / MeanSquaredSeedDistance(box, seeds);
  }
  // A map should hold within a few voxels, while a split of intensities only has to break the symmetry.
  constexpr double ofMap = 0.1;
  constexpr double ofIntensity = 1e-4;
  return options.priorModel.Get() == itk::NormalizedCutPrior::Image ? ofMap : ofIntensity;
}
} // namespace varseg::normalized_cut
