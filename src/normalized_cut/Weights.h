// SPDX-License-Identifier: Apache-2.0
#pragma once

// From an image to its graph. A null mask holds every voxel.

#include "grid/Air.h"
#include "normalized_cut/Graph.h"

namespace varseg::normalized_cut
{
/** Face neighbours, with w = (exp(-contrast |f_i - f_j| / s) + 1e-6) / h^2. Here s is the root mean square of the
 * differences, and h the edge's length in units of the smallest spacing. */
Graph
FaceGraph(const Workers &            workers,
          const Lattice &            lattice,
          const std::uint8_t *       mask,
          const std::vector<Field> & channels,
          double                     contrast,
          const Air &                air = {});

/** Half of the steps no longer than a physical radius, and the face neighbours whatever their length. Refuses a radius
 * whose graph the memory cannot hold. */
std::vector<Index>
StepsWithin(const Lattice & lattice, double radius);

/** Voxels within a radius, with weights that fall with the strongest contour on the line between them. */
Graph
ContourGraph(const Workers &            workers,
             const Lattice &            lattice,
             const std::uint8_t *       mask,
             const std::vector<Field> & channels,
             double                     radius);
} // namespace varseg::normalized_cut
