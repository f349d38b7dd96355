// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/Hints.h"

namespace varseg::interactive
{
/** Filled outlines, slice by slice. Below 0, the axis is found from their shape, and may differ between them. */
std::vector<Outline>
SlicesOf(const Lattice & scan, const Patch & filled, int axis);
} // namespace varseg::interactive
