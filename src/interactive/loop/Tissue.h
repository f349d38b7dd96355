// SPDX-License-Identifier: Apache-2.0
#pragma once

// A head or a body is as good an object as any to a model. What tells it from the one that was meant is that it holds
// much of the scan's tissue, and has air round it.

#include "interactive/window/Window.h"

namespace varseg::interactive
{
/** The voxels of the scan that are neither padding nor air. */
double
TissueCount(const Scan & scan);

/** The share of the window's other cells that are air beside the map's object. */
double
AirAround(const Scan & scan, const ProbabilityMap & map);
} // namespace varseg::interactive
