// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Lattice.h"

namespace varseg::trust_region
{
/** A neighbour, and the area of boundary that a cut between it and the centre stands for. */
struct Neighbor
{
  Index  offset;
  double area;
};

/** The neighbour counts that a dimension offers, rising. */
std::vector<unsigned int>
NeighborCounts(int dimension);

/** One of each opposite pair of neighbours: the one that lies later in memory. The areas follow Crofton's formula, so
 * that the cut pairs add up to about the physical area of a boundary in any direction. */
std::vector<Neighbor>
MakeStencil(const Lattice & lattice, unsigned int neighbors);
} // namespace varseg::trust_region
