// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Request.h"

#include <optional>

namespace varseg
{
struct CommandLine
{
  Request request;
  bool    isQuiet{ false };
};

/** Nothing when the line only asked for the help or the version, which is then printed. */
std::optional<CommandLine>
ParseCommandLine(int argc, const char * const * argv);
} // namespace varseg
