#pragma once

#include "cli/CommandLine.h"

namespace varseg
{
Arguments
ReadArguments(const Request & request);
void
WriteResult(const Request & request, const Arguments & arguments, const Result & result);
} // namespace varseg
