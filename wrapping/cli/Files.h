#pragma once

#include "cli/CommandLine.h"

namespace varseg
{
/** Reads every input and puts it on the image's grid. */
Arguments
ReadArguments(const Request & request, Remarks & remarks);

/** Refuses outputs whose folders do not take them. */
void
CheckDestinations(const Request & request);

/** Refuses outputs whose formats could not hold the result. */
void
CheckFormats(const Request & request, const Arguments & arguments, Remarks & remarks);

/** Writes every output, or none. */
void
WriteResult(const Request & request, const Arguments & arguments, const Result & result);
} // namespace varseg
