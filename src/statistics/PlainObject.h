// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "statistics/CoarseStart.h"

namespace varseg
{
struct PlainObject
{
  /** Empty if there is none. */
  Mask cells;
  /** Its background is as even as it is. */
  bool isAlone{ false };
};

/** The even region that the middle of a start lies in, if a strong edge closes it all round. A start
 * may be far from such an edge and still mean it. `bounds` holds the start, among the box's `voxels`. */
PlainObject
FindPlainObject(const Workers & workers, const CoarseStart & start, const Lattice & voxels, const Box & bounds);
} // namespace varseg
