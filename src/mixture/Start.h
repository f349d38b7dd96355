// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "mixture/Model.h"

namespace varseg::mixture
{
/** Gives the model its atlas and its first Gaussians and proportions, and resolves the options that follow the noise.
 */
void
Start(const WorkingBox & box, Options & options, Model & model);
} // namespace varseg::mixture
