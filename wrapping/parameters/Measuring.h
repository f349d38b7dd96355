// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Table.h"

namespace varseg
{
/** The one description of measuring. It is none of Methods(), since it makes no labels: its `run` is empty, and its
 * first input, "labels", is required. */
const Method &
Measuring();

/** Reads the request's image, labels and any reference, measures them, and writes the table if one is named. */
Table
ExecuteMeasuring(const Request & request, const Listener & listener = {});
} // namespace varseg
