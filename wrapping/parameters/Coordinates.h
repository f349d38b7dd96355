// SPDX-License-Identifier: Apache-2.0
#pragma once

// --coordinates: points as viewers show them.

#include "parameters/Method.h"

namespace varseg
{
/** Adds the option to a method that takes points. */
Method
WithCoordinates(Method method);

/** Turns the points and the box into LPS, and the option into "lps". */
void
ConvertCoordinates(const Method & method, Arguments & arguments);
} // namespace varseg
