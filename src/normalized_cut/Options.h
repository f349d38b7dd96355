// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Problem.h"

namespace varseg::normalized_cut
{
/** Fills in the automatic options but the prior weight, and refuses bad ones and those that do not suit the seeds. */
void
Resolve(const Problem & problem, Options & options);
} // namespace varseg::normalized_cut
