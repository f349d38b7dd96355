// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg
{
/** Convolves in place with a unit-sum Gaussian of physical deviation `sigma`, cut at three deviations. The border's
 * voxels repeat outwards. */
void
SmoothGaussian(const Workers & workers, const Lattice & lattice, double sigma, Field & values);

/** The same over the mask's voxels alone, so that its rim is no edge. Voxels near the mask get the values that extend
 * it, and far ones 0. A null mask holds every voxel. */
void
SmoothGaussian(const Workers &      workers,
               const Lattice &      lattice,
               double               sigma,
               const std::uint8_t * mask,
               Field &              values);
} // namespace varseg
