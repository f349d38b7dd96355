// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Lattice.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg::interactive
{
/** The image, left in its own buffer and pixel type: only windows of it are ever converted. */
struct Scan
{
  Lattice      lattice;
  const void * data{ nullptr };
  Scalar       scalar{ Scalar::Float };
  unsigned int channels{ 1 };
  /** Where the lattice's voxels lie in `data`, in pixels. */
  std::ptrdiff_t first{ 0 };
  Index          stride{};
  /** The user's mask, on the lattice; null allows every voxel. */
  const std::uint8_t * allowed{ nullptr };
};
} // namespace varseg::interactive
