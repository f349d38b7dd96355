// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "level_set/BitGrid.h"

namespace varseg::level_set
{
/** Whether the build has FFTW. */
bool
HasCosineTransform();

/** Solves (I - Laplacian) x = values in place, on a whole lattice through whose border nothing flows. */
void
SolveByCosineTransform(const Workers & workers, const Lattice & lattice, Field & values);
} // namespace varseg::level_set
