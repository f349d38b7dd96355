// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/objects/Board.h"
#include "interactive/objects/Rules.h"

namespace varseg::interactive
{
/** One step, while it is taken. */
struct Turn
{
  const Film &                  film;
  const itk::SegmentationStep & step;
  /** All so far, and last the step's own. */
  MarkList                   marks;
  Board                      board;
  itk::SegmentationSummary & summary;
  /** Called after each stage of the work, with an object as it then is. It may be empty. */
  std::function<void(std::int64_t, const Patch &)> onStage;
  /** Set by a step that has any. */
  std::vector<itk::SegmentationAlternative> alternatives;

  bool
  Takes() const
  {
    return step.back().takes;
  }
  Standing
  StandingOf(std::int64_t label) const
  {
    return interactive::StandingOf(marks, label);
  }
  /** Each says it once. */
  void
  Warn(const std::string & warning);
  void
  Notify(const std::string & notice);
  /** As Spread returns them. */
  void
  WarnOfLostFrames(std::int64_t label, const std::vector<std::size_t> & frames);

  /** Board::Put, by which a lender gets back what its own marks, locks and range allow. */
  void
  Put(std::int64_t label, const Patch & mask);
};

/** "3, 5 and 8", or the first few and how many more. */
std::string
Listed(const std::vector<std::int64_t> & numbers);

/** Each takes a step of its kind, and refuses a choice that the step does not have. */
void
Draw(Turn & turn);
void
BeginObjects(Turn & turn);
void
EditObjects(Turn & turn);
} // namespace varseg::interactive
