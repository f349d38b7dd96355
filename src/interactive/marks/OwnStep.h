// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkInteractiveSegmentationOptions.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg::interactive
{
/** A filter's own images and marks as one step, from the coarsest to the finest, since a later mark wins. Its label
 * is 1. */
itk::SegmentationStep
OwnStep(const Job & job, const itk::InteractiveSegmentationOptions & options);

/** An exact mask for each value of a label map. Refuses one that is empty, or has values that are no labels. */
itk::SegmentationStep
StepOfObjects(const ImageView & labels);
} // namespace varseg::interactive
