// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <string>

namespace varseg
{
/** UTF-8, from text in the sets that a Specific Character Set names (PS3.5, section 6.1). Text that does not fit them
 * is taken as UTF-8 if it can be, and else as Latin-1. */
std::string
DecodeDicomText(const std::string & bytes, const std::string & characterSets);
} // namespace varseg
