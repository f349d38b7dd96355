// SPDX-License-Identifier: Apache-2.0
#pragma once

// From a structure's polygons to voxels.

#include "io/Space.h"

namespace varseg
{
using Contour = std::vector<Vector3>;

/** Calls visit(u, v), perhaps twice, for each whole-numbered point of a plane of that size that lies in an odd number
 * of the polygons, or on the path of one (PS3.3, C.8.8.6.3). Of the corners, the first two coordinates count. */
void
FillPolygons(const std::vector<Contour> &                          polygons,
             std::array<std::size_t, 2>                            size,
             const std::function<void(std::size_t, std::size_t)> & visit);

/** The narrowest gap between rising heights, if two gaps in a row have it; else 0. */
double
RegularGap(const std::vector<double> & heights);

/** The heights from `low` up to `high` that a plane of contours stands for. */
struct Slab
{
  double low;
  double high;
};

/** Planes at rising heights meet half way across a gap that is like its neighbours, or is not far beyond `usual`. At
 * any other gap the structure is interrupted. Uneven gaps are bridged up to a width of `widest`. */
std::vector<Slab>
SlabsOf(const std::vector<double> & heights, double usual, double widest);
} // namespace varseg
