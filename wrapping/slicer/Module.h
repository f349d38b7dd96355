// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <string>

namespace varseg
{
/** The whole of the Slicer module for the method with this title; returns its exit status. */
int
RunSlicerModule(const std::string & title, int argc, const char * const * argv);
} // namespace varseg
