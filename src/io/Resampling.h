// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Volume.h"

namespace varseg
{
enum class Sampling
{
  Nearest,
  Linear
};

/** A one-channel volume's values on another grid, and 0 where it does not reach. */
Volume
Resampled(const Volume & volume, const Geometry & grid, Sampling sampling);

/** The same into `placed`, which has the target's size. Returns how many of its voxels the source covers. */
std::ptrdiff_t
Resample(const Volume & source, const Geometry & target, Sampling sampling, Volume & placed);

/** Whether each voxel of the one is a voxel of the other, or would be if that reached so far. */
bool
ShareALattice(const Geometry & source, const Geometry & target);
} // namespace varseg
