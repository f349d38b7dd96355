// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Volume.h"

namespace varseg
{
/** Labels that were meant to be filled in. Where a slice holds only thin lines, what they enclose is added, with a
 * warning. A ring that is three voxels wide anywhere stays a ring. */
Volume
WithLinesFilled(const Volume & labels, Remarks & remarks);
} // namespace varseg
