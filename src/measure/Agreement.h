// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkSegmentationMeasures.h"
#include "measure/Objects.h"

namespace varseg::measure
{
/** Fills in Dice and the distances between the boundaries, on the object's grid, which is continued as far as the
 * reference reaches. With a `flatAxis` of 0 or more, the faces across that axis are no boundary. */
void
MeasureAgreement(const Object &              object,
                 const Object &              reference,
                 int                         flatAxis,
                 double                      tolerance,
                 itk::SegmentationMeasures & row);
} // namespace varseg::measure
