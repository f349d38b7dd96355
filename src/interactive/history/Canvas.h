// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/history/History.h"
#include "interactive/time/Film.h"

namespace varseg::interactive
{
/** An image, ready for marks. */
class Canvas
{
public:
  /** Called after each stage of a step, with the step's place in its history, a label, and the objects so far. */
  using StageObserver = std::function<void(std::size_t, std::int64_t, const Objects &)>;

  /** The job must outlive it. Resolves the options. */
  Canvas(const Job & job, itk::InteractiveSegmentationOptions & options);

  const Film &
  GetFilm() const
  {
    return m_Film;
  }
  const WorkingBox &
  GetBox() const
  {
    return m_Film.GetBox();
  }

  /** The record that follows a history. Refuses a choice that the step does not have. */
  std::shared_ptr<const Record>
  Step(const History & history, const itk::SegmentationStep & marks, const StageObserver & onStage = {}) const;

  /** A step that is checked, and left for Complete to take. */
  std::shared_ptr<Record>
  Pending(const itk::SegmentationStep & marks) const;

  /** Takes those pending steps that the last record's objects depend on, and no others. A step that lacks its choice,
   * as it may under another model or after a removal, takes the likeliest, with a warning. */
  void
  Complete(History & history, const StageObserver & onStage = {}) const;

  /** The mark that splits whichever object lies under the point. */
  itk::SegmentationMark
  SplitAt(const History & history, const itk::SegmentationPoint & point, std::int64_t newLabel) const;

  /** The step that opens a label map on the image's grid. If `earlier` has voxels, the objects are carried from that
   * scan, and `warnings` names those that were not found again. */
  itk::SegmentationStep
  Opening(const ImageView &            labels,
          const ImageView &            earlier,
          itk::AutoValue<unsigned int> frame,
          std::vector<std::string> &   warnings) const;

private:
  /** Takes the step of a pending record that has the board before it, and follows the first `place` records. */
  std::shared_ptr<Record>
  Take(Record record, const History & history, std::size_t place, const StageObserver & onStage) const;
  /** The same, but what a replay cannot do again is left out and added to `losses`. */
  std::shared_ptr<Record>
  Retake(Record                     record,
         const History &            history,
         std::size_t                place,
         const StageObserver &      onStage,
         std::vector<std::string> & losses) const;

  Film m_Film;
};
} // namespace varseg::interactive
