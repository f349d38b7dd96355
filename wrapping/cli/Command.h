// SPDX-License-Identifier: Apache-2.0
#pragma once

namespace varseg
{
/** The whole of the varseg command; returns its exit status. */
int
RunCommand(int argc, const char * const * argv);
} // namespace varseg
