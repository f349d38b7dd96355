// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Method.h"

namespace varseg
{
/** Reads an option's texts, one for each time that it was named. Throws Error with the flag and the cause. */
Value
ParseValue(const Option & option, const std::vector<std::string> & texts);

/** What stands for the value in the help, such as "MIN,MAX". */
std::string
Placeholder(const Option & option);

/** The default as it would be typed; empty where there is none to show. */
std::string
DefaultText(const Option & option);
} // namespace varseg
