// SPDX-License-Identifier: Apache-2.0
#pragma once

// What one update of the filter does after the saved steps.

#include "interactive/history/Canvas.h"

namespace varseg::interactive
{
/** Whether the job's images or the options hold any mark or edit, beside saved steps. */
bool
HasOwnWork(const Job & job, const itk::InteractiveSegmentationOptions & options, const itk::SegmentationStep & drawn);

/** Adds them to a complete history, a step for each kind: the label map, deletions, merges, unlocks, locks, the
 * intensity range, points, the `drawn` marks, splits and smoothing. Resolves the object. */
void
AddOwnWork(const Canvas &                        canvas,
           itk::InteractiveSegmentationOptions & options,
           itk::SegmentationStep                 drawn,
           const Canvas::StageObserver &         onStage,
           History &                             history);
} // namespace varseg::interactive
