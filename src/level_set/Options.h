// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"
#include "level_set/Descent.h"

namespace varseg::level_set
{
/** The step for which the weights, the stop rule and the iteration limit are meant. */
constexpr double usualTimeStep = 25.0;

/** Resolves the automatic options, but for an edge scale that follows the image, and refuses bad ones. */
void
Resolve(const WorkingBox & box, Options & options);

/** The union of the initial image, the box and the seeds. Refuses an empty or a full one. */
Mask
ReadWholeStart(const WorkingBox & box, Options & options);
} // namespace varseg::level_set
