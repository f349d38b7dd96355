// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "mixture/Model.h"

namespace varseg::mixture
{
/** Updates the proportions by the raster scan or the grid scan, and returns the sum of their absolute changes. */
double
ScanBlocks(const Options & options, const Model & model, Planes posteriors);
} // namespace varseg::mixture
