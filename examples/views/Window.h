// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "views/Options.h"

#include <vtkRenderWindow.h>

#include <array>

namespace views
{
/** Red, green and blue from 0 to 1, for the curve or surface at this place. */
std::array<double, 3>
Colour(std::size_t place);

/** Renders into the options' picture, or else hands the window to the user until it is closed. */
void
Present(vtkRenderWindow * window, const Options & options);
} // namespace views
