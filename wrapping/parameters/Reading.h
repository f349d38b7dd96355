// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Format.h"
#include "parameters/Request.h"

namespace varseg
{
/** One image as it was saved, by the request's options for files. */
Volume
Load(const Request & request, const Source & source, ReadOptions options, Remarks & remarks);

/** Reads every input and puts it on the image's grid. */
Arguments
ReadArguments(const Request & request, Remarks & remarks, const Volume * loaded = nullptr);
} // namespace varseg
