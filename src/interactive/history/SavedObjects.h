// SPDX-License-Identifier: Apache-2.0
#pragma once

// Saved voxels, and the steps that they spare.

#include "interactive/history/Canvas.h"

namespace varseg::interactive
{
/** Of the image's voxels, as a mark or a snapshot has them. */
std::vector<std::int64_t>
RunsOf(const WorkingBox & box, const PackedMask & mask);

itk::SegmentationSnapshot
SnapshotOf(const Canvas & canvas, const History & history);

/** Saved work, as pending steps, all of which are checked first. They get the snapshot's voxels if it stands for them.
 */
History
PendingWork(const Canvas &                             canvas,
            const std::vector<itk::SegmentationStep> & steps,
            const itk::SegmentationSnapshot &          snapshot,
            std::vector<std::string> &                 warnings);

/** The history without one mark, counted from 0 through all the steps. The later steps are pending, and keep the saved
 * voxels of the objects that the mark had no bearing on. */
History
WithoutMark(const Canvas & canvas, const History & history, std::size_t position);

/** Gives objects the record's saved voxels, even those that a replay by another model has given to other objects. */
void
PutSavedObjects(const Lattice & scan, const Record & record, Board & board);
} // namespace varseg::interactive
