// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Lattice.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg
{
/** Converts between physical points and continuous indices, which count from a geometry's first voxel. */
class Frame
{
public:
  explicit Frame(const Geometry & geometry);

  std::vector<double>
  ToPoint(const std::vector<double> & index) const;
  std::vector<double>
  ToIndex(const std::vector<double> & point) const;
  /** Whether the point lies in one of the voxels. */
  bool
  Contains(const std::vector<double> & point) const;

private:
  Geometry            m_Geometry;
  std::vector<double> m_PointToIndex;
};

/** At the origin, and not turned: for a job on a core's own buffers. */
Geometry
GeometryOf(const Lattice & lattice);

std::size_t
VoxelCount(const Geometry & geometry);
/** The product of the spacings, or less on a sheared grid. */
double
VoxelVolume(const Geometry & geometry);

/** Empty if no voxel of `other` is more than 1% of a voxel from its twin; else a phrase that says what differs. */
std::string
GridDifference(const Geometry & other, const Geometry & image);
} // namespace varseg
