// SPDX-License-Identifier: Apache-2.0
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Monitor.h"
#include "grid/Outputs.h"
#include "grid/Scalars.h"
#include "interactive/history/OwnWork.h"
#include "interactive/history/SavedObjects.h"
#include "interactive/marks/OwnStep.h"

#include <utility>

namespace varseg
{
namespace interactive
{
namespace
{
/** Writes the objects, and clears what an earlier call wrote. */
class Painter
{
public:
  explicit Painter(const WorkingBox & box)
    : m_Box(box)
  {}

  void
  Paint(const Objects & objects)
  {
    for (const auto & object : m_Painted)
    {
      Fill(*object.second, 0);
    }
    for (const auto & [label, mask] : m_Painted = objects)
    {
      Fill(*mask, label);
    }
  }

private:
  void
  Fill(const PackedMask & packed, std::int64_t label) const
  {
    RequireWritable(m_Box, { label });
    WithType(m_Box.GetJob().labelScalar, m_Box.GetJob().labels, [&](auto * labels) {
      packed.ForRuns(m_Box.GetLattice(), [&](const Index & first, std::ptrdiff_t length) {
        for (std::ptrdiff_t x = 0, offset = m_Box.ImageOffset(first); x < length; ++x)
        {
          labels[offset + x * m_Box.ImageStep()] = static_cast<std::remove_pointer_t<decltype(labels)>>(label);
        }
      });
    });
  }

  const WorkingBox & m_Box;
  Objects            m_Painted;
};

/** Notices are about marks, and add up. Warnings are about an object, and hold until its next step. */
void
Summarise(const History & history, Monitor & monitor, itk::SegmentationSummary & summary)
{
  std::map<std::int64_t, const Record *> latest;
  for (const auto & record : history)
  {
    const MarkKind kind = record->marks[0].kind;
    for (const std::int64_t label : LabelsOf(record->marks))
    {
      // Only a step that finds an object again, or ends it, answers the doubts about it.
      const bool answers = kind <= MarkKind::Delete || !record->summary.warnings.empty() || latest.count(label) == 0;
      latest[label] = answers ? record.get() : latest[label];
    }
    summary.notices.insert(summary.notices.end(), record->summary.notices.begin(), record->summary.notices.end());
  }
  for (const auto & [label, record] : latest)
  {
    for (const std::string & warning : record->summary.warnings)
    {
      // The other steps' warnings name their labels.
      monitor.Warn(latest.size() > 1 && IsDrawn(record->marks) ? Text("Label ", label, ": ", warning) : warning);
    }
  }
  const itk::SegmentationSummary & last = history.back()->summary;
  summary.volumes = last.volumes;
  summary.figures = last.figures;
  monitor.Stop(last.stopReason, last.stopDetail);
}
} // namespace
} // namespace interactive

VariationalSegmentation_EXPORT void
SegmentInteractively(const Job & job, itk::InteractiveSegmentationOptions & options)
{
  using namespace interactive;
  Monitor               monitor(job, { "step", "label", "volume" });
  const Canvas          canvas(job, options);
  itk::SegmentationStep drawn = OwnStep(job, options);
  const bool            hasOwnWork = HasOwnWork(job, options, drawn);
  if (options.steps.empty() && !hasOwnWork)
  {
    Fail(
      "There is no mark. Give a click inside the object, a box, a lasso, a diameter, an outline or a mask to repair.");
  }
  if (!drawn.empty())
  {
    canvas.Pending(drawn); // A bad one is refused before any replay.
  }
  std::vector<std::string> warnings;
  History                  history = PendingWork(canvas, options.steps, options.snapshot, warnings);
  std::for_each(warnings.begin(), warnings.end(), [&](const std::string & warning) { monitor.Warn(warning); });
  itk::SegmentationStep chosen;
  if (!hasOwnWork && options.choice.IsGiven() && options.choice.Get() != history.back()->marks.back().choice)
  {
    chosen = history.back()->marks;
    chosen.back().choice = options.choice.Get();
    history.pop_back();
  }
  Painter     painter(canvas.GetBox());
  const auto  steps = static_cast<double>(history.size() + (hasOwnWork || !chosen.empty() ? 1 : 0));
  std::size_t current = 0;
  double      stages = 0.0;
  const auto  onStage = [&](std::size_t place, std::int64_t label, const Objects & objects) {
    const auto   done = static_cast<double>(place);
    const double volume = static_cast<double>(objects.at(label)->Count()) * canvas.GetBox().VoxelVolume();
    RequireWritable(canvas.GetBox(), { label });
    monitor.Iteration({ done + 1.0, static_cast<double>(label), volume }, [&] { painter.Paint(objects); });
    stages = std::exchange(current, place) == place ? stages + 1.0 : 1.0;
    monitor.Progress((std::min(done, steps - 1.0) + stages / (stages + 1.0)) / steps);
  };
  canvas.Complete(history, onStage);
  if (!chosen.empty())
  {
    history.push_back(canvas.Step(history, chosen, onStage));
  }
  if (hasOwnWork)
  {
    AddOwnWork(canvas, options, std::move(drawn), onStage, history);
  }
  if (std::none_of(history.begin(), history.end(), [](const auto & record) { return record->saysWhereObjectIs; }))
  {
    Fail(job.inputs.count("InitialImage") > 0 ? "The InitialImage is empty, and no" : "No",
         " mark says where the object is. Click inside it",
         canvas.GetBox().GetMask() ? ", within the mask." : ".");
  }
  options.steps = StepsOf(history);
  options.snapshot = SnapshotOf(canvas, history);
  options.choice = options.steps.back().back().choice;
  painter.Paint(BoardOf(history).objects);
  Summarise(history, monitor, *job.summary);
  monitor.Progress(1.0);
}
} // namespace varseg
