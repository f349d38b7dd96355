// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/Hints.h"
#include "itkInteractiveSegmentationOptions.h"

namespace varseg::interactive
{
using MarkKind = itk::SegmentationMarkKind;

/** Voxels of one row of the scan's lattice. */
struct Run
{
  std::ptrdiff_t offset;
  std::ptrdiff_t length;
};

/** A mark on the scan's lattice. Its kind says which members count. */
struct RasterMark
{
  MarkKind kind{ MarkKind::Inside };
  /** Of a click or a stroke, or along a diameter. Of a broad stroke, only a sample. */
  std::vector<Index> voxels;
  /** A given mask; or, with the kind Outside, all the voxels of an outside box or lasso. */
  Patch mask;
  /** A mask is not to be repaired, and a stroke points at nothing beyond itself. */
  bool                 isExact{ false };
  std::vector<Outline> outlines;
  Cuboid               box;
  Diameter             diameter{};
  /** In voxels. */
  itk::SegmentationVolumeRange range;
  /** One for each slice. A box that is flat on a slice has the kind Lasso too. */
  std::vector<Outline> lassos;
  /** A box or lasso round a missing part. It demands nothing and is no hint, but lifts what earlier boxes and lassos
   * demand where it lies. */
  bool adds{ false };
  /** All of a broad stroke, with rising offsets. */
  std::vector<Run> painted;
};

/** One object's marks, oldest first. */
using RasterMarks = std::vector<const RasterMark *>;

/** The values of a map of what the marks demand, as the trust region's seeds have them. */
enum Demand : std::uint8_t
{
  Free,
  In,
  Out
};

/** Those since the last given mask. Earlier ones no longer count. */
RasterMarks
InForce(const RasterMarks & marks);

Patch
PatchOf(const Lattice & scan, const std::vector<Run> & runs);

/** All the voxels of a click, a stroke or a diameter. */
Patch
DrawnBy(const Lattice & scan, const RasterMark & mark);

/** The memory that it holds, roughly. */
double
BytesOf(const RasterMark & mark);

/** The scan's voxels whose centres lie in the box. */
Patch
VoxelsOfCuboid(const Lattice & scan, const Cuboid & box);

Hints
HintsOf(const Lattice & scan, const RasterMarks & marks);

/** The last range, which may be the default that allows any volume. */
itk::SegmentationVolumeRange
RangeOf(const RasterMarks & marks);

/** Holds every voxel that a mark puts inside. */
Box
DemandedBounds(const Lattice & scan, const RasterMarks & marks);

/** A Demand for each voxel of the box. A later mark wins, and frees some room round it from an outline, a lasso or a
 * box. */
Patch
DemandsWithin(const Lattice & scan, const RasterMarks & marks, const Box & box);
} // namespace varseg::interactive
