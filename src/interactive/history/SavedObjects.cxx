// SPDX-License-Identifier: Apache-2.0
#include "interactive/history/SavedObjects.h"

#include "grid/Message.h"
#include "interactive/marks/Snapshot.h"

namespace varseg::interactive
{
namespace
{
bool
Takes(const std::shared_ptr<const Record> & record)
{
  return record->marks.back().takes;
}

/** The labels that the steps leave no object for. */
std::set<std::int64_t>
GoneLabels(const std::vector<itk::SegmentationStep> & steps)
{
  std::set<std::int64_t> present;
  std::set<std::int64_t> gone;
  for (const itk::SegmentationStep & step : steps)
  {
    const std::set<std::int64_t> labels = LabelsOf(step);
    gone.insert(labels.begin(), labels.end());
    for (const itk::SegmentationMark & mark : step)
    {
      if (mark.kind == MarkKind::Delete || mark.kind == MarkKind::Merge)
      {
        present.erase(mark.kind == MarkKind::Delete ? mark.label : mark.other);
      }
      else if (mark.kind <= MarkKind::Point)
      {
        present.insert(mark.label);
      }
    }
  }
  std::for_each(present.begin(), present.end(), [&](std::int64_t label) { gone.erase(label); });
  return gone;
}

std::shared_ptr<const PackedMask>
SavedVoxels(const Canvas & canvas, std::int64_t label, const std::vector<std::int64_t> & runs)
{
  canvas.GetBox().GetWorkers().CheckAbort();
  return std::make_shared<PackedMask>(canvas.GetFilm().WholeRasterizer().PatchOfRuns(runs, Text("Label ", label)));
}
} // namespace

std::vector<std::int64_t>
RunsOf(const WorkingBox & box, const PackedMask & mask)
{
  std::vector<std::int64_t> runs;
  mask.ForRuns(box.GetLattice(), [&](const Index & first, std::ptrdiff_t length) {
    const std::ptrdiff_t offset = box.ImageOffset(first);
    const std::ptrdiff_t together = box.ImageStep() == 1 ? length : 1;
    for (std::ptrdiff_t x = 0; x < length; x += together)
    {
      AppendRun(runs, offset + x * box.ImageStep(), together);
    }
  });
  return runs;
}

itk::SegmentationSnapshot
SnapshotOf(const Canvas & canvas, const History & history)
{
  itk::SegmentationSnapshot snapshot;
  for (const auto & [label, mask] : BoardOf(history).objects)
  {
    snapshot.objects[label] = RunsOf(canvas.GetBox(), *mask);
  }
  for (const Loan & loan : BoardOf(history).loans)
  {
    snapshot.loans.emplace_back(loan.lender, RunsOf(canvas.GetBox(), *loan.voxels));
  }
  snapshot.checksum = ChecksumOf(StepsOf(history), snapshot);
  const auto & model = canvas.GetFilm().ContextOf(0).model;
  snapshot.model = model ? model->Name() : "";
  return snapshot;
}

History
PendingWork(const Canvas &                             canvas,
            const std::vector<itk::SegmentationStep> & steps,
            const itk::SegmentationSnapshot &          snapshot,
            std::vector<std::string> &                 warnings)
{
  History                          history;
  std::map<std::int64_t, Record *> latest;
  Record *                         last = nullptr;
  for (const itk::SegmentationStep & step : steps)
  {
    const std::shared_ptr<Record> record = canvas.Pending(step);
    record->isReplayed = true;
    history.push_back(record);
    last = record.get();
    for (const std::int64_t label : LabelsOf(step))
    {
      latest[label] = last;
    }
  }
  if (!StandsFor(snapshot, steps))
  {
    if (!snapshot.objects.empty())
    {
      warnings.emplace_back("The marks or their voxels were changed after they were saved, so the marks were replayed. "
                            "Check the result.");
    }
    return history;
  }
  // Once objects take from each other, any step may change any of them, and only the end is known.
  const bool isJoint = std::any_of(history.begin(), history.end(), Takes);
  for (const std::int64_t label : GoneLabels(steps))
  {
    (isJoint ? last : latest[label])->saved[label] = nullptr;
  }
  std::vector<std::pair<std::int64_t, const std::vector<std::int64_t> *>> objects;
  for (const auto & [label, runs] : snapshot.objects)
  {
    objects.emplace_back(label, &runs);
    if (latest.count(label) == 0)
    {
      Fail("Label ", label, " has saved voxels, but no mark. Give them as a mask instead.");
    }
    const auto & saved = (isJoint ? last : latest[label])->saved[label] = SavedVoxels(canvas, label, runs);
    if (const std::int64_t lost = CountOfRuns(runs) - saved->Count(); lost > 0 && canvas.GetBox().GetMask())
    {
      warnings.push_back(Text(lost,
                              " saved voxels of label ",
                              label,
                              " are outside the mask, and were left out. Give the mask that they were made with."));
    }
  }
  RequireDisjoint(objects);
  if (isJoint)
  {
    std::vector<Loan> & loans = last->savedLoans.emplace();
    for (const auto & [lender, runs] : snapshot.loans)
    {
      if (snapshot.objects.count(lender) == 0)
      {
        Fail("Voxels were taken from label ", lender, ", which has no saved voxels. Save the marks again.");
      }
      loans.push_back({ lender, SavedVoxels(canvas, lender, runs) });
    }
  }
  return history;
}

History
WithoutMark(const Canvas & canvas, const History & history, std::size_t position)
{
  auto        at = history.begin();
  std::size_t before = 0;
  for (; at != history.end() && position >= before + (*at)->marks.size(); ++at)
  {
    before += (*at)->marks.size();
  }
  if (at == history.end())
  {
    Fail("There is no mark ", position, ": the ", before, " marks count from 0.");
  }
  History                rest(history.begin(), at);
  std::set<std::int64_t> touched = LabelsOf((*at)->marks);
  const auto             replay = [&](const itk::SegmentationStep & marks) {
    std::shared_ptr<Record> record = canvas.Pending(marks);
    record->isReplayed = true;
    rest.push_back(record);
    return record;
  };
  itk::SegmentationStep marks = (*at)->marks;
  marks.erase(marks.begin() + static_cast<std::ptrdiff_t>(position - before));
  if (!marks.empty())
  {
    marks.back().choice = 0; // Other marks have other alternatives.
    marks.back().takes = Takes(*at);
    replay(marks);
  }
  bool isJoint = std::any_of(history.begin(), at + 1, Takes);
  while (++at != history.end())
  {
    isJoint = isJoint || Takes(*at);
    const std::set<std::int64_t> labels = LabelsOf((*at)->marks);
    if (std::any_of(labels.begin(), labels.end(), [&](std::int64_t label) { return touched.count(label) > 0; }))
    {
      touched.insert(labels.begin(), labels.end());
    }
    Objects & saved = replay((*at)->marks)->saved;
    std::copy_if((*at)->saved.begin(), (*at)->saved.end(), std::inserter(saved, saved.end()), [&](const auto & object) {
      return !isJoint && touched.count(object.first) == 0;
    });
  }
  return rest;
}

void
PutSavedObjects(const Lattice & scan, const Record & record, Board & board)
{
  // They are known not to meet each other, so thousands need not be compared in pairs.
  Objects aside;
  std::for_each(
    record.saved.begin(), record.saved.end(), [&](const auto & object) { board.objects.erase(object.first); });
  for (const auto & [label, mask] : record.saved)
  {
    board.Overwrite(scan, label, mask);
    aside.insert(board.objects.extract(label));
  }
  board.objects.merge(aside);
  board.loans = record.savedLoans.value_or(board.loans);
}
} // namespace varseg::interactive
