// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <string>

namespace varseg
{
/** The most voxels in an image, so that 32 bits index any of them. */
constexpr double       maxVoxels = 2.0e9;
constexpr unsigned int maxChannels = 256;
/** The most classes or distinct seed values. */
constexpr unsigned int maxClasses = 255;

/** Refuses work that needs more bytes than the machine, its container or the process's limits allow. */
void
RequireMemory(double              bytes,
              const std::string & subject,
              const std::string & remedy = "Narrow the work with a mask (--mask).");
} // namespace varseg
