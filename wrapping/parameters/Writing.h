#pragma once

#include "parameters/Request.h"

namespace varseg
{
/** Refuses outputs whose folders do not take them. */
void
CheckDestinations(const Destinations & destinations);

/** Refuses outputs whose formats could not hold the result. */
void
CheckFormats(const Destinations & destinations, const Arguments & arguments, Remarks & remarks);

/** Writes every output, or none. */
void
WriteOutcome(const Destinations & destinations, const Outcome & outcome, const Listener & listener = {});
} // namespace varseg
