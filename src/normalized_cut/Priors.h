#pragma once

#include "grid/Inputs.h"
#include "normalized_cut/Graph.h"
#include "statistics/GaussianMixture.h"

namespace varseg::normalized_cut
{
/** A Gaussian mixture of the intensities under each label's seeds. */
class Appearance
{
public:
  Appearance(const WorkingBox & box, const std::vector<Field> & channels, const Labelling & seeds);

  /** Multiplies each label's probability by its likelihood, and normalises. With two labels only the first's is
   * given. */
  void
  Weigh(std::vector<Vector> & probabilities) const;

  /** The same for some voxels alone, in their order. */
  std::vector<Field>
  WeighedAt(const std::vector<std::int32_t> & voxels, const std::vector<Vector> & probabilities) const;

  /** The least, over the labels, of the mean probability that it gives a label's own seeds. */
  double
  Clarity() const;

private:
  template <typename VoxelOf>
  void
  WeighEach(std::ptrdiff_t count, VoxelOf voxelOf, const std::vector<float *> & probabilities) const;

  const WorkingBox &                       m_Box;
  const std::vector<Field> &               m_Channels;
  std::vector<GaussianMixture>             m_Mixtures;
  std::vector<std::vector<std::ptrdiff_t>> m_Marked;
};

/** Turns a random walk's probability into a fairer factor for the prior. */
void
Rebalance(const Workers & workers, const Mask & fixed, Vector & walk);

/** Sets each label's probability by how much nearer its seeds are than the others', along paths that pay for the edges
 * they cross. With two labels only the first's is given. */
void
WeighByNearness(const WorkingBox &    box,
                const Graph &         faces,
                const Labelling &     seeds,
                std::vector<Vector> & probabilities);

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
