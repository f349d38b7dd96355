// SPDX-License-Identifier: Apache-2.0
#pragma once

// A way in for a caller who has all but decided a boundary, and wants it on the image's edges.

#include "grid/Buffer.h"
#include "grid/Lattice.h"

namespace varseg::trust_region
{
/** With no term of the whole object the trust region's model is exact, and one cut finds its minimum. Sets each voxel
 * of `inside` that `isFree` marks; the others stay. `odds` are the log-odds of being inside, and `pixels` has its
 * channels interleaved. A boundary with no edge under it costs as much as a layer of `thickness` at log-odds of 1. */
void
CutThinBand(const Lattice & lattice,
            const Field &   pixels,
            const Field &   odds,
            const Mask &    isFree,
            double          thickness,
            Mask &          inside);
} // namespace varseg::trust_region
