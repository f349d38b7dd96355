// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Staging.h"
#include "parameters/Request.h"

namespace varseg
{
/** Refuses outputs whose folders do not take them. */
void
CheckDestinations(const Destinations & destinations);

/** Refuses outputs whose formats could not hold the result, or that would replace an input of another kind. */
void
CheckFormats(const Destinations & destinations, const Arguments & arguments, Remarks & remarks);

/** Warnings of what the labels' file will not hold. */
Remarks
LossesOf(const Destinations & destinations, const Outcome & outcome);

/** Writes every output, or none. */
void
WriteOutcome(const Destinations & destinations, const Outcome & outcome, const Listener & listener = {});

/** Runs the staging's jobs under the listener's guard, and puts their files in place. */
void
Commit(Staging & staging, const std::vector<std::function<void()>> & jobs, const Listener & listener);
} // namespace varseg
