// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/history/History.h"
#include "interactive/time/Film.h"

namespace varseg::interactive
{
/** Ends a record's step: its summary gets every object's volume, and the doubts about an object that was drawn. `marks`
 * are all up to its own. */
void
Conclude(const Film & film, const MarkList & marks, Record & record);
} // namespace varseg::interactive
