// SPDX-License-Identifier: Apache-2.0
#include "interactive/history/Canvas.h"

#include "grid/Message.h"
#include "interactive/history/Judgement.h"
#include "interactive/history/SavedObjects.h"
#include "interactive/marks/OwnStep.h"
#include "interactive/marks/Snapshot.h"
#include "interactive/objects/Turn.h"
#include "interactive/time/Motion.h"
#include "interactive/time/Spread.h"
#include "interactive/time/Scans.h"

namespace varseg::interactive
{
namespace
{
MarkList
MarksThrough(const History & history, std::size_t place, const Record & record)
{
  MarkList marks = MarksOf(history, place);
  std::transform(
    record.marks.begin(), record.marks.end(), std::back_inserter(marks), [](const auto & mark) { return &mark; });
  return marks;
}

void
RequireImageGrid(const WorkingBox & box, const ImageView & view, const char * name)
{
  if (const std::string difference = GridDifference(view.geometry, box.GetJob().image.geometry); !difference.empty())
  {
    Fail("The ", name, " is not on the input image's grid: ", difference, ". Resample it onto the input image.");
  }
}

/** Moves each exact mask from where it lay in the earlier scan, and returns the labels that were not found again. */
std::vector<std::int64_t>
Carry(const Film & film, const Scan & earlier, itk::SegmentationStep & step)
{
  std::vector<std::int64_t> lost;
  Board                     carried;
  for (itk::SegmentationMark & mark : step)
  {
    Patch mask = film.WholeRasterizer().PatchOfRuns(mark.runs, "A mark");
    if (!mask.IsEmpty())
    {
      Motion motion(film.GetBox().GetWorkers(), earlier, mask);
      lost.insert(lost.end(), motion.MoveTo(film.ContextOf(0).scans[0], true) < leastLikeness ? 1 : 0, mark.label);
      mask = Confined(film.ContextOf(0).scans[0], {}, motion.Carried(mask));
    }
    carried.Overwrite(film.Whole(), mark.label, std::make_shared<PackedMask>(mask));
  }
  for (itk::SegmentationMark & mark : step)
  {
    mark.runs = RunsOf(film.GetBox(), *carried.Find(mark.label));
  }
  return lost;
}
} // namespace

Canvas::Canvas(const Job & job, itk::InteractiveSegmentationOptions & options)
  : m_Film(job, options)
{
  if (options.paper)
  {
    Fail("This method has no paper. Turn Paper off.");
  }
}

std::shared_ptr<Record>
Canvas::Pending(const itk::SegmentationStep & marks) const
{
  RequireStep(marks);
  auto record = std::make_shared<Record>(Record{ marks });
  for (const itk::SegmentationMark & mark : marks)
  {
    GetBox().GetWorkers().CheckAbort();
    if (mark.kind == MarkKind::Lock || mark.kind == MarkKind::Unlock)
    {
      SliceOf(m_Film, mark);
    }
    else if (mark.kind == MarkKind::Split)
    {
      m_Film.WholeRasterizer().IndexAt(mark.points[0], "point to split at");
    }
    else if (m_Film.Check(mark, record->summary.notices))
    {
      record->saysWhereObjectIs = true;
    }
  }
  if (!IsDrawn(marks) && marks[0].kind == MarkKind::Mask)
  {
    std::vector<std::pair<std::int64_t, const std::vector<std::int64_t> *>> objects;
    std::transform(marks.begin(), marks.end(), std::back_inserter(objects), [](const auto & mark) {
      return std::pair(mark.label, &mark.runs);
    });
    RequireDisjoint(objects);
  }
  return record;
}

std::shared_ptr<Record>
Canvas::Take(Record record, const History & history, std::size_t place, const StageObserver & onStage) const
{
  GetBox().GetWorkers().CheckAbort();
  Turn turn{ m_Film, record.marks, MarksThrough(history, place, record), record.board, record.summary };
  if (onStage)
  {
    turn.onStage = [&](std::int64_t label, const Patch & now) {
      record.board.objects[label] = std::make_shared<PackedMask>(now);
      onStage(place, label, record.board.objects);
    };
  }
  if (IsDrawn(record.marks))
  {
    Draw(turn);
  }
  else if (const unsigned int choice = record.marks.back().choice; choice > 0)
  {
    Fail("There is no choice ", choice, ": the last step has no alternatives.");
  }
  else
  {
    (record.marks[0].kind == MarkKind::Point ? BeginObjects : EditObjects)(turn);
  }
  record.board = std::move(turn.board);
  record.alternatives = turn.alternatives;
  for (const itk::SegmentationAlternative & each : turn.alternatives)
  {
    record.summary.figures["alternatives"].push_back(each.volume);
    record.summary.figures["alternative_probabilities"].push_back(each.probability);
  }
  PutSavedObjects(m_Film.Whole(), record, record.board);
  Conclude(m_Film, turn.marks, record);
  return std::make_shared<Record>(std::move(record));
}

std::shared_ptr<Record>
Canvas::Retake(Record                     record,
               const History &            history,
               std::size_t                place,
               const StageObserver &      onStage,
               std::vector<std::string> & losses) const
{
  unsigned int & choice = record.marks.back().choice;
  const bool     mayFail = record.isReplayed && record.marks[0].kind > MarkKind::Point;
  if (choice == 0 && !mayFail)
  {
    return Take(std::move(record), history, place, onStage);
  }
  try
  {
    return Take(record, history, place, onStage);
  }
  catch (const Error & error)
  {
    if (choice > 0) // Any other cause comes up again.
    {
      losses.push_back(
        Text("Step ", place + 1, " no longer has the alternative ", choice, ", so its likeliest was taken."));
      choice = 0;
      return Retake(std::move(record), history, place, onStage, losses);
    }
    losses.push_back(Text("Step ", place + 1, " could not be taken again, and changed nothing: ", error.what()));
  }
  record.summary.stopReason = itk::SegmentationStopReason::NothingToSolve;
  record.summary.stopDetail = "the last step changed nothing";
  PutSavedObjects(m_Film.Whole(), record, record.board);
  Conclude(m_Film, {}, record);
  return std::make_shared<Record>(std::move(record));
}

std::shared_ptr<const Record>
Canvas::Step(const History & history, const itk::SegmentationStep & marks, const StageObserver & onStage) const
{
  const std::shared_ptr<Record> record = Pending(marks);
  record->board = BoardOf(history);
  return Take(std::move(*record), history, history.size(), onStage);
}

void
Canvas::Complete(History & history, const StageObserver & onStage) const
{
  const auto [first, isNeeded] = PendingStepsToTake(history);
  Board                    board = first > 0 ? history[first - 1]->board : Board();
  std::vector<std::string> losses;
  for (std::size_t place = first; place < history.size(); ++place)
  {
    const bool isLast = place + 1 == history.size();
    if (!isNeeded[place])
    {
      PutSavedObjects(m_Film.Whole(), *history[place], board);
    }
    if (!isNeeded[place] && !isLast)
    {
      continue;
    }
    auto record = std::make_shared<Record>(*history[place]);
    record->board = board;
    if (isNeeded[place])
    {
      record = Retake(std::move(*record), history, place, onStage, losses);
    }
    else
    {
      record->summary.stopReason = itk::SegmentationStopReason::NothingToSolve;
      record->summary.stopDetail = "the saved voxels were taken";
      Conclude(m_Film, MarksThrough(history, place, *record), *record);
    }
    std::vector<std::string> & warnings = record->summary.warnings;
    warnings.insert(warnings.begin(), losses.begin(), isLast ? losses.end() : losses.begin());
    board = record->board;
    history[place] = record;
  }
}

itk::SegmentationMark
Canvas::SplitAt(const History & history, const itk::SegmentationPoint & point, std::int64_t newLabel) const
{
  const Index           voxel = m_Film.WholeRasterizer().IndexAt(point, "point to split at");
  itk::SegmentationMark mark{ MarkKind::Split, BoardOf(history).OwnerOf(m_Film.Whole(), voxel), { point } };
  if (mark.label == 0)
  {
    Fail("There is no object to split at ", point, ". Click in the part to split off.");
  }
  mark.other = newLabel;
  return mark;
}

itk::SegmentationStep
Canvas::Opening(const ImageView &            labels,
                const ImageView &            earlier,
                itk::AutoValue<unsigned int> frame,
                std::vector<std::string> &   warnings) const
{
  RequireImageGrid(GetBox(), labels, "ObjectsImage");
  itk::SegmentationStep step = StepOfObjects(labels);
  if (frame.IsGiven())
  {
    m_Film.KeepFrame(frame.Get(), step);
  }
  if (earlier.data)
  {
    if (m_Film.IsFollowed())
    {
      Fail("Objects cannot be carried from an earlier scan to one with frames. Pick a time point.");
    }
    RequireImageGrid(GetBox(), earlier, "EarlierImage");
    GetBox().RequireFinite(earlier, "EarlierImage");
    if (const auto lost = Carry(m_Film, ScanOf(GetBox(), earlier), step); !lost.empty())
    {
      warnings.push_back(Text("The image round these labels is unlike the earlier scan, so they may be lost: ",
                              Listed(lost),
                              ". Check them, and that the scans are registered."));
    }
  }
  return step;
}
} // namespace varseg::interactive
