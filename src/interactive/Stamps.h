#pragma once

#include "interactive/Hints.h"
#include "itkInteractiveSegmentationOptions.h"

namespace varseg::interactive
{
using MarkKind = itk::SegmentationMarkKind;

/** A mark on the scan's lattice. Its kind says which members count. */
struct Stamp
{
  MarkKind kind{ MarkKind::Inside };
  /** Of a click or a stroke, or along a diameter. */
  std::vector<Index> voxels;
  Patch              mask;
  /** A mask is not to be repaired, and a stroke points at nothing beyond itself. */
  bool                 isExact{ false };
  std::vector<Outline> outlines;
  Cuboid               box;
  Diameter             diameter{};
  /** In voxels. */
  itk::SegmentationVolumeRange range;
};

/** One object's marks, oldest first. */
using Stamps = std::vector<const Stamp *>;

/** The values of a map of what the marks demand, as the trust region's seeds have them. */
enum Demand : std::uint8_t
{
  Free,
  In,
  Out
};

Hints
HintsOf(const Lattice & scan, const Stamps & stamps);

/** The last range, which may be the default that allows any volume. */
itk::SegmentationVolumeRange
RangeOf(const Stamps & stamps);

/** Holds every voxel that a mark puts inside. */
Box
DemandedBounds(const Lattice & scan, const Stamps & stamps);

/** A Demand for each voxel of the box. A later mark wins, and frees some room round it from an outline or a box. */
Patch
DemandsWithin(const Lattice & scan, const Stamps & stamps, const Box & box);
} // namespace varseg::interactive
