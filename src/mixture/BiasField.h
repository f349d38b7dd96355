// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"

namespace varseg::mixture
{
constexpr int highestBiasDegree = 6;

/** The multiplicative polynomial field of one channel, whose intensities start at 0. Its mean inside the mask is 1.
 *
 * It is fitted to the ratios between flat places that lie near each other and look alike. A field that was fitted to
 * the classes would also take in anatomy, such as how much white matter there is towards the middle of a brain. */
Field
FitBiasField(const WorkingBox & box, Field intensities, int degree);
} // namespace varseg::mixture
