// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"

namespace varseg
{
/** A thick slice mixes object and background in the voxels of the boundary. Seeds hold no such shade, so what is learnt
 * from them gives those voxels to the background. This adds those that the object fills most of: whose shade is nearer
 * to its mean than to that of the background in the next slice. Voxels that are not 0 in `fixed`, if there is one,
 * stay. */
Mask
WithPartialVoxels(const WorkingBox & box, Mask object, const Mask & fixed = {});
} // namespace varseg
