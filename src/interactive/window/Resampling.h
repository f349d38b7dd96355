// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Lattice.h"

namespace varseg::interactive
{
/** A linear map along one axis: each target is a weighted run of sources. */
struct Taps
{
  struct Run
  {
    std::ptrdiff_t     first{ 0 };
    std::vector<float> weights;
  };
  std::vector<Run> runs;
};

/** Targets at first, first + step and so on, among sources at 0 to sources - 1. They interpolate linearly, or average
 * where they lie further apart than the sources. The ends repeat outwards. */
Taps
TapsBetween(double first, double step, std::ptrdiff_t targets, std::ptrdiff_t sources);

/** Applies one map for each axis. */
Field
Resample(Lattice lattice, Field values, const std::vector<Taps> & taps);
} // namespace varseg::interactive
