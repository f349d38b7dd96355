// SPDX-License-Identifier: Apache-2.0
#pragma once

// From cells to voxels.

#include "grid/Workers.h"
#include "interactive/marks/RasterMarks.h"

namespace varseg::interactive
{
/** The map's object within the box of the demands, and as they have it. With `cuts`, the trust region puts the boundary
 * on the image's edges where the map is in doubt. The work follows the surface. */
Patch
Finish(const Workers & workers, const Scan & scan, const ProbabilityMap & map, const Patch & demands, bool cuts);

/** The mask, grown or shrunk by the trust region to a range of voxel counts, within the box of the demands. */
Patch
Resized(const Job &                          job,
        const Scan &                         scan,
        const Patch &                        mask,
        Patch                                demands,
        const itk::SegmentationVolumeRange & range);
} // namespace varseg::interactive
