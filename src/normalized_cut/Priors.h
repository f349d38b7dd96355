// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Problem.h"
#include "statistics/GaussianMixture.h"

#include <cmath>

namespace varseg::normalized_cut
{
/** A Gaussian mixture of the intensities under each label's seeds. */
class Appearance
{
public:
  Appearance(const Problem & problem, const std::vector<Field> & channels);

  /** Multiplies each label's probability by its likelihood, and normalises. With two labels only the first's is
   * given. */
  void
  Weigh(std::vector<Vector> & probabilities) const;

  /** The same for some voxels alone, in their order, on the calling thread. */
  void
  WeighAt(const std::vector<std::int32_t> & voxels, std::vector<Field> & probabilities) const;

  /** log P(value | first label) - log P(value | second), for each voxel. */
  Field
  LogOdds() const;

  /** From 0 to 1: how surely one voxel's intensity tells the seeds of each label from the others'. */
  float
  Clarity() const
  {
    return m_Clarity;
  }

private:
  double
  MeanOwnProbability(const std::vector<std::ptrdiff_t> & seeds, int label) const;

  /** Calls visit(first, count, logDensities) for each stretch of the voxels that voxelOf gives for the numbers from
   * `begin` to `end`. The densities are a row of `stretch` values for each label. */
  template <typename VoxelOf, typename Visit>
  void
  ForStretches(std::ptrdiff_t begin, std::ptrdiff_t end, VoxelOf voxelOf, Visit && visit) const;

  template <typename VoxelOf, typename TField>
  void
  WeighEach(std::ptrdiff_t begin, std::ptrdiff_t end, VoxelOf voxelOf, std::vector<TField> & probabilities) const;

  static constexpr std::ptrdiff_t stretch = 512;

  const WorkingBox &           m_Box;
  const std::vector<Field> &   m_Channels;
  std::vector<GaussianMixture> m_Mixtures;
  float                        m_Clarity{ 1.0F };
};

inline float
Logistic(float logOdds)
{
  return 1.0F / (1.0F + std::exp(-std::max(logOdds, -30.0F)));
}

/** Turns a random walk's probability into a fairer factor for the prior. */
void
Rebalance(const Workers & workers, const Mask & fixed, Vector & walk);

/** 1 where a voxel belongs to the darker of two clusters of intensity, else 0. */
void
MarkDarkerCluster(const WorkingBox & box, const std::vector<Field> & channels, Vector & prior);

/** Each voxel's strongest edge to a seed of this label or, if not `isOwn`, of any other. */
Vector
StrongestEdgeToSeeds(const Workers & workers, const Graph & graph, const Labelling & seeds, int label, bool isOwn);

/** The mean squared distance from the unseeded voxels to the nearest seed, in units of the smallest spacing. */
double
MeanSquaredSeedDistance(const WorkingBox & box, const Labelling & seeds);
} // namespace varseg::normalized_cut
