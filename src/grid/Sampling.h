// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Inputs.h"

namespace varseg
{
/** A part of a lattice on a coarser grid. A cell is a block of voxels, and the voxel in its middle stands for it. So
 * reading it costs no pass over the fine voxels, and blurs no edge. */
struct Sampling
{
  Sampling() = default;
  Sampling(const Lattice & fine, const Box & box, const Index & halvedBy = {});

  Index
  VoxelOf(const Index & cell) const;
  /** All the voxels of these cells. */
  Box
  VoxelsOf(Box cells) const;

  Box     part;
  Index   halvings{};
  Lattice lattice;
};

/** Each cell's value. */
Mask
Sampled(const Workers & workers, const Lattice & fine, const std::uint8_t * values, const Sampling & sampling);

/** The planes that ReadIntensities gives for a box, on the cells. They take the zeros and units of `like`, if given. */
Intensities
ReadIntensities(const WorkingBox & box, const Sampling & sampling, const Intensities * like = nullptr);
} // namespace varseg
