// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Request.h"

namespace varseg
{
/** Reads every input and puts it on the image's grid. */
Arguments
ReadArguments(const Request & request, Remarks & remarks, const Volume * loaded = nullptr);
} // namespace varseg
