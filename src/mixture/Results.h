// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Monitor.h"
#include "mixture/Model.h"

namespace varseg::mixture
{
/** Writes the labels as they stand. */
void
WriteClasses(const WorkingBox & box, const Options & options, const Model & model);

/** Writes the labels, the requested soft outputs and the figures, and warns of empty classes. */
void
WriteResults(const WorkingBox & box, const Options & options, const Model & model, Monitor & monitor);
} // namespace varseg::mixture
