// SPDX-License-Identifier: Apache-2.0
#pragma once

// The ways in which users give a point.

#include "grid/Frame.h"

namespace varseg
{
enum class Coordinates : std::uint8_t
{
  Lps,
  Ras,
  /** Indices, counted from the image's first voxel. */
  Voxel
};

/** The point must have a coordinate for each axis. */
itk::SegmentationPoint
ToLps(const Frame & frame, itk::SegmentationPoint point, Coordinates reading);

/** Refuses a point with too few or too many coordinates. `what` names it, as in "seed". */
void
RequireAxes(const Geometry & geometry, const std::string & what, const itk::SegmentationPoint & point);

/** Also refuses one outside the image, and says which other reading would have hit. */
void
RequireInside(const Geometry &               geometry,
              const std::string &            what,
              const itk::SegmentationPoint & point,
              Coordinates                    reading = Coordinates::Lps);

/** A frame whose indices are the coordinates along a box's own axes. Refuses numbers that make no box. */
Frame
FrameOfBox(const std::vector<double> & numbers, std::size_t axes);
} // namespace varseg
