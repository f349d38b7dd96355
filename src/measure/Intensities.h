// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkSegmentationMeasures.h"
#include "measure/Objects.h"

namespace varseg::measure
{
/** How much of an object the image has values for. */
enum class Coverage
{
  Whole,
  HasGaps,
  Part,
  None
};

/** Fills in the statistics of the image's voxels whose centres lie in the object. If the object is too small to hold
 * one, the voxels that it lies in serve. `region` is the object's own. */
Coverage
MeasureIntensities(const ImageView &           frame,
                   const Object &              object,
                   const Region &              region,
                   itk::SegmentationMeasures & row);
} // namespace varseg::measure
