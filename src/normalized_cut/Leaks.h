// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Rounding.h"

#include <optional>

namespace varseg::normalized_cut
{
/** A physical point in a large part of the object that holds no seed, and hangs on the rest only by a narrow bridge. */
std::optional<itk::SegmentationPoint>
UnmarkedLobe(const Problem & problem, const Regions & regions);
} // namespace varseg::normalized_cut
