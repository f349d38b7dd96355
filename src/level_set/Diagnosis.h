// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Monitor.h"
#include "level_set/Evolution.h"

namespace varseg::level_set
{
/** Reports the figures, and warns of a result that leaked, hardly moved or rests on little evidence. */
void
Diagnose(const WorkingBox & box,
         const Options &    options,
         const Evolution &  evolution,
         double             startVolume,
         Monitor &          monitor);
} // namespace varseg::level_set
