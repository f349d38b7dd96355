// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Window.h"

namespace varseg::interactive
{
/** The share of the window's other cells that are air beside the map's object. */
double
AirAround(const Scan & scan, const ProbabilityMap & map);
} // namespace varseg::interactive
