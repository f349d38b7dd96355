// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/RasterMarks.h"

namespace varseg::interactive
{
/** A given mask is evidence: people's labels, and other tools', often lie a little off the edge that a model would
 * take, and are no worse for it. So wherever the map's boundary runs close to the mask's, the free voxels of the
 * demands are settled as the mask has them. */
void
KeepWhereClose(const Workers & workers, const Patch & mask, const ProbabilityMap & map, Patch & demands);

/** Says what a repair did to the mask. */
void
ReportRepair(const Patch & given, const Patch & repaired, itk::SegmentationSummary & summary);
} // namespace varseg::interactive
