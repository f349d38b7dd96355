#pragma once

// Where to put a window, and what an answer makes of the voxels.

#include "interactive/Window.h"

namespace varseg::interactive
{
/** The geometric mean of the spacings. */
double
MeanSpacing(const Lattice & scan);
/** The geometric mean of the physical sides. */
double
MeanSide(const Lattice & scan, const Extent & extent);

/** Of a physical side. */
Extent
CubeAt(const Lattice & scan, const Position & center, double side);
Extent
Joined(Extent first, const Extent & second);
/** A window about `margin` times as wide as the extent, and not too far from a cube. */
Extent
FrameAround(const Lattice & scan, const Extent & extent, double margin);
/** Widens an extent to hold voxels, with room round each. */
Extent
Holding(const Lattice & scan, const Extent & extent, const std::vector<Index> & voxels);

/** What a belief takes for the object, on its cells. */
struct Sighting
{
  Mask   cells;
  Extent extent;
  /** In voxels. */
  double count{ 0.0 };
  /** The Dice that the belief expects of itself. */
  double confidence{ 0.0 };
  /** The cells on the window's faces, over those of a cut through the object: above 0, the window is too small. */
  double overflow{ 0.0 };
};

/** The cells above one half that hang together with the anchors; with no anchors, all of them. */
Sighting
Sight(const Lattice & scan, const Window & window, const Field & probability, const std::vector<Index> & anchors);
} // namespace varseg::interactive
