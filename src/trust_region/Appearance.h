// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "trust_region/Level.h"

namespace varseg::trust_region
{
/** Maps a channel's values to its bins. */
struct Binning
{
  float low;
  float binsPerUnit;
  float last;

  std::int32_t
  operator()(float value) const
  {
    return static_cast<std::int32_t>(std::min(std::max((value - low) * binsPerUnit, 0.0F), last));
  }
};

/** The image's histogram bins, and how many voxels of a sample region and of the rest fall into each. */
struct Appearance
{
  Buffer<std::int32_t> bins;
  std::vector<double>  object;
  std::vector<double>  background;
  /** Neighbouring bins hold neighbouring values, as they do for one channel. */
  bool isOrdered{ true };
  /** For one channel. */
  Binning binning{};
};

/** Only the voxels of `surroundings` are counted. */
Appearance
MeasureAppearance(const Workers & workers,
                  const Level &   level,
                  const Mask &    sample,
                  const Box &     surroundings,
                  unsigned int    binsPerChannel);

/** Counts as probabilities, with `share` spread evenly over the bins so that none is 0. */
std::vector<double>
Distribution(std::vector<double> counts, double share);

/** log P(background) - log P(object) for each voxel that was measured. */
Field
LogLikelihoodRatio(const Workers & workers, const Appearance & appearance);

/** The same for other voxels of an image with one channel. */
Field
LogLikelihoodRatio(const Workers & workers, const Appearance & appearance, const Field & plane);

/** Turns the object's probabilities into that cost. */
void
ProbabilitiesToCosts(const Workers & workers, Field & probabilities);
} // namespace varseg::trust_region
