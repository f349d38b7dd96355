// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg
{
/** Each voxel's exact physical distance to the nearest voxel centre on the other side of a 0/1 mask, negative inside.
 * The lattice's border is no boundary. Distances past `limit` come back as `limit`; the time grows with the largest
 * distance that is wanted, so give a limit where you can. */
Field
SignedDistance(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask, float limit = 1e15F);
} // namespace varseg
