// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Lattice.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg::interactive
{
/** Windows see nothing beyond the field of view, so padding changes no result. */
struct ScanLattice : Lattice
{
  Box view;

  ScanLattice(const Lattice & whole = {})
    : Lattice(whole)
    , view(whole.Whole())
  {}

  /** The nearest position along an axis that is no more than `slack` beyond the centres of the voxels in view. */
  double
  Clamped(int axis, double position, double slack = 0.0) const
  {
    return std::clamp(
      position, static_cast<double>(view.begin[axis]) - slack, static_cast<double>(view.end[axis] - 1) + slack);
  }
};

/** The image, left in its own buffer and pixel type: only windows of it are ever converted. */
struct Scan
{
  ScanLattice  lattice;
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
