// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Rounding.h"

namespace varseg::normalized_cut
{
/** The number of the largest solution from `first` on. Ties go to the last. */
inline std::uint8_t
Largest(const std::vector<Vector> & solutions, std::size_t first, std::ptrdiff_t voxel)
{
  std::size_t best = first;
  for (std::size_t k = first + 1; k < solutions.size(); ++k)
  {
    best = solutions[k][voxel] >= solutions[best][voxel] ? k : best;
  }
  return static_cast<std::uint8_t>(best + 1);
}

/** Builds an object of about `target` voxels from its seeds, always taking the likeliest voxel next: any voxel or, to
 * stay connected, any that touches it. A group comes whole, or not at all if it would pass the range. */
void
GrowToVolume(const Problem &             problem,
             const Graph &               graph,
             const std::vector<Vector> & solutions,
             std::ptrdiff_t              target,
             Regions &                   regions);
} // namespace varseg::normalized_cut
