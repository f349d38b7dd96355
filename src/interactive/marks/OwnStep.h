// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkInteractiveSegmentationOptions.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg::interactive
{
/** A filter's own images and marks as one step, from the coarsest to the finest, since a later mark wins. It goes on
 * with the last object of the options' steps. */
itk::SegmentationStep
OwnStep(const Job & job, const itk::InteractiveSegmentationOptions & options);
} // namespace varseg::interactive
