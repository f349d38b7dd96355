// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Monitor.h"
#include "level_set/Evolution.h"

namespace varseg::level_set
{
void
WriteObject(const WorkingBox & box, const Evolution & evolution);

/** Writes the final labels, and the level-set function and the signed distance if they were requested. */
void
WriteResults(const WorkingBox & box, const Options & options, const Evolution & evolution, Monitor & monitor);
} // namespace varseg::level_set
