// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <algorithm>

namespace varseg
{
/** 0 at `zeroAt`, and going evenly to 1 at `oneAt`. */
inline double
Ramp(double value, double zeroAt, double oneAt)
{
  return std::clamp((value - zeroAt) / (oneAt - zeroAt), 0.0, 1.0);
}
} // namespace varseg
