// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Lattice.h"

namespace varseg
{
/** A cell's distances from four sets of sources, side by side so that one vector holds them. */
using Distances = std::array<float, 4>;

/** Lowers each distance to that of the cheapest path from another cell, in a few raster sweeps. `costs` has one field
 * for each axis, with the cost of the step from a cell to the next. */
void
SpreadDistances(const Lattice & cells, const std::vector<Field> & costs, Buffer<Distances> & distances);
} // namespace varseg
