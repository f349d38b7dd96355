// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "measure/Objects.h"

namespace varseg::measure
{
/** Between voxels' centres. */
struct Diameters
{
  double longest{ 0.0 };
  /** The longest within a slice, and the width across it on that slice. Among equal lines, the widest counts. */
  double longAxis{ 0.0 };
  double shortAxis{ 0.0 };
};

/** Only the corners of the slices' convex hulls are tried. The region is not empty. */
Diameters
DiametersOf(const Region & region, const Geometry & space, int sliceAxis);
} // namespace varseg::measure
