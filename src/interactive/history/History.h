// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/Steps.h"
#include "interactive/objects/Board.h"

namespace varseg::interactive
{
/** One step, and how things stood after it. It never changes, so undoing a step only forgets it. */
struct Record
{
  itk::SegmentationStep    marks;
  Board                    board;
  itk::SegmentationSummary summary;
  /** Not known for a step whose voxels were taken from a snapshot. */
  std::optional<std::vector<itk::SegmentationAlternative>> alternatives;
  /** In saved work, the voxels of the objects that no later step changes, or null for those that are gone. They stand
   * in for this step and their earlier ones. */
  Objects saved;
  /** With these, `saved` has every object. */
  std::optional<std::vector<Loan>> savedLoans;
  /** The step has not been taken, so `board` is not known. */
  bool isPending{ true };
  /** It was taken before. If it can no longer be, that is a warning and no error. */
  bool isReplayed{ false };
  bool saysWhereObjectIs{ false };
};

/** Any record may be pending. Whatever reads a history needs only its last one not to be. */
using History = std::vector<std::shared_ptr<const Record>>;

const Board &
BoardOf(const History & history);

std::vector<itk::SegmentationStep>
StepsOf(const History & history);

/** Those of the first `count` records. */
MarkList
MarksOf(const History & history, std::size_t count);

/** One more than any that a mark has. */
std::int64_t
UnusedLabel(const History & history);

/** Where the pending steps begin, and which of them have to be taken. Saved voxels spare an object's earlier steps,
 * unless another object's step is taken in between and needs to know where that one lay at the time. */
std::pair<std::size_t, std::vector<bool>>
PendingStepsToTake(const History & history);
} // namespace varseg::interactive
