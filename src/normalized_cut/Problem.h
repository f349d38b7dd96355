// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Constraints.h"

namespace varseg::normalized_cut
{
/** What the user asked for, checked and with the automatic options resolved. */
struct Problem
{
  Problem(const Job & job, Options & given);

  bool
  HasSeeds() const
  {
    return seeds.Count() > 0;
  }
  bool
  IsPublished() const
  {
    return options.formulation.Get() == itk::NormalizedCutFormulation::Paper;
  }
  /** The seeds' prior goes by the distance to them, and not by a random walk. */
  bool
  GoesByNearness() const
  {
    return box.GetLattice().dimension > 2 && !IsPublished() &&
           options.weights.Get() == itk::NormalizedCutWeights::Faces;
  }
  /** The prior is that of one object in a volume, which takes in the volume range, so that it needs no row. */
  bool
  HasObjectPrior() const
  {
    return GoesByNearness() && SolutionCount() == 1 && options.priorModel.Get() == itk::NormalizedCutPrior::Mixture;
  }
  /** One solution separates two labels, or orders the voxels when there are no seeds. */
  int
  SolutionCount() const
  {
    return seeds.Count() > 2 ? seeds.Count() : 1;
  }
  /** The seeds of a label, from 1; none without seeds. */
  std::ptrdiff_t
  SeedCount(int label) const
  {
    return HasSeeds() ? static_cast<std::ptrdiff_t>(seedVoxels[label - 1].size()) : 0;
  }
  double
  AutomaticPriorWeight() const;

  const Options & options;
  /** The terminal weight was left automatic, so it may rise to keep the problems convex. */
  bool       raisesTerminals;
  WorkingBox box;
  Workers    workers;
  Labelling  seeds;
  /** The output's value for each number. */
  std::vector<std::int64_t> values;
  Groups                    groups;
  /** The seeds, and the voxels outside the mask. */
  Mask           fixed;
  std::ptrdiff_t freeCount{ 0 };
  /** The voxels of each label's seeds, from the first label on. */
  std::vector<std::vector<std::ptrdiff_t>> seedVoxels;
  /** The PriorImage; empty without one. */
  Field map;
  /** A level has one without the option, which it takes from the image's problem. */
  bool hasVolumeRange;
  /** The object's least and greatest number of voxels, seeds included. */
  std::ptrdiff_t leastVoxels{ 0 };
  std::ptrdiff_t mostVoxels{ 0 };
  Constraints    objectConstraints;
};
} // namespace varseg::normalized_cut
