// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Window.h"

#include <cmath>

namespace varseg::interactive
{
/** Brings any number into -1 to 1, and leaves small ones as they are. */
inline float
Squash(float value)
{
  return value / std::sqrt(1.0F + value * value);
}

/** A window's intensities as the object sees them. */
struct Intensities
{
  Field wide;
  Field narrow;
  /** One for a grey image, and up to three for others; the first varies most. */
  std::vector<Field> middle;
  /** The usual step between neighbouring cells, in the middle intensities. */
  float noise{ 0.0F };
};

/** `marked` weighs the cells that the marks put in the object, and `likely` those that a mask adds. The middle
 * intensities follow the marks alone, since a mask may be grossly wrong. */
Intensities
Normalize(const Lattice &    cells,
          std::vector<Field> planes,
          const Field &      valid,
          const Field &      marked,
          const Field &      likely);

/** Zero if the weights are. */
float
WeightedMean(const Field & values, const Field & weights);

/** The squashed log-likelihood ratio of two weighted histograms of the intensities. */
Field
OddsOf(const std::vector<Field> & intensities, const Field & object, const Field & rest);
} // namespace varseg::interactive
