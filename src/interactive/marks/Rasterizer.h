// SPDX-License-Identifier: Apache-2.0
#pragma once

// From a user's marks, in physical points and runs of voxels, to the working box's lattice.

#include "grid/Frame.h"
#include "grid/WorkingBox.h"
#include "interactive/marks/RasterMarks.h"

namespace varseg::interactive
{
class Rasterizer
{
public:
  /** The box must outlive it. */
  explicit Rasterizer(const WorkingBox & box);

  /** Refuses a bad mark by name. Parts outside the mask are left out, with a notice. */
  RasterMark
  Rasterize(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const;

  /** The same checks and notices, and whether the mark says where the object is. */
  bool
  Check(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const;

  /** Refuses a point beyond the image. With a mask, the voxel may still lie beyond the lattice. */
  Index
  IndexAt(const itk::SegmentationPoint & point, const std::string & what) const;
  itk::SegmentationPoint
  PointOf(const Position & position) const;

  /** Those voxels of the runs that the mask allows. `owner` begins a message, as in "A mark". */
  Patch
  PatchOfRuns(const std::vector<std::int64_t> & runs, const std::string & owner) const;

  void
  RequireRuns(const std::vector<std::int64_t> & runs, const std::string & owner) const;

private:
  /** Adds the allowed parts of a run that stays within one of the image's rows. */
  void
  AddRow(std::int64_t first, std::int64_t length, std::vector<Run> & rows) const;
  /** Each voxel once, with rising offsets. */
  std::vector<Run>
  RowsOf(const std::vector<std::int64_t> & runs, const std::string & owner) const;
  /** Returns how many voxels the mask allows. */
  std::int64_t
  AddPainted(const std::vector<std::int64_t> & runs, RasterMark & raster) const;
  /** From continuous indices of the image. */
  Position
  ToLattice(const std::vector<double> & index) const;
  /** Adds the voxel under these indices, unless it is the last one again. False if the mask leaves it out. */
  bool
  AddVoxel(const std::vector<double> & index, std::vector<Index> & voxels) const;
  bool
  AddLine(const std::vector<double> & from, const std::vector<double> & to, std::vector<Index> & voxels) const;
  /** The voxels of an outline or a lasso, and the lattice's axis that its slices lie across, or -1. */
  std::pair<Patch, int>
  FilledOf(const itk::SegmentationMark & mark, const char * what) const;
  /** The box, and the lattice's axis across which it is flat on one slice, or -1. */
  std::pair<Cuboid, int>
  CuboidOf(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const;

  void
  RasterizeStroke(const itk::SegmentationMark & mark, RasterMark & raster, std::vector<std::string> & notices) const;
  void
  RasterizeBox(const itk::SegmentationMark & mark, RasterMark & raster, std::vector<std::string> & notices) const;
  void
  RasterizeDiameter(const itk::SegmentationMark & mark, RasterMark & raster) const;
  void
  RasterizeOutlines(const itk::SegmentationMark & mark, RasterMark & raster) const;
  void
  RasterizeLassos(const itk::SegmentationMark & mark, RasterMark & raster) const;

  const WorkingBox & m_Box;
  const Lattice &    m_Lattice;
  const Geometry &   m_Geometry;
  Frame              m_Frame;
  /** The lattice's first voxel among the image's, and its size along each of the image's axes. */
  std::vector<std::int64_t> m_First;
  std::vector<std::int64_t> m_Size;
};
} // namespace varseg::interactive
