// SPDX-License-Identifier: Apache-2.0
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Monitor.h"
#include "grid/Outputs.h"
#include "grid/Scalars.h"
#include "interactive/history/History.h"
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
    latest[record->Label()] = record.get();
    summary.notices.insert(summary.notices.end(), record->summary.notices.begin(), record->summary.notices.end());
  }
  for (const auto & [label, record] : latest)
  {
    for (const std::string & warning : record->summary.warnings)
    {
      monitor.Warn(latest.size() > 1 ? Text("Label ", label, ": ", warning) : warning);
    }
  }
  const itk::SegmentationSummary & last = history.back()->summary;
  summary.volumes = last.volumes;
  summary.figures = last.figures;
  monitor.Stop(last.stopReason, last.stopDetail);
}

bool
SaysWhereTheObjectIs(const RasterMark & raster)
{
  return raster.kind != MarkKind::Outside &&
         (!raster.voxels.empty() || raster.kind == MarkKind::Box || !raster.outlines.empty() ||
          !raster.lassos.empty() || !raster.mask.IsEmpty());
}
} // namespace
} // namespace interactive

VariationalSegmentation_EXPORT void
SegmentInteractively(const Job & job, itk::InteractiveSegmentationOptions & options)
{
  using namespace interactive;
  Monitor               monitor(job, { "step", "label", "volume" });
  const Canvas          canvas(job, options);
  itk::SegmentationStep last = OwnStep(job, options);
  if (options.steps.empty() && last.empty())
  {
    Fail(
      "There is no mark. Give a click inside the object, a box, a lasso, a diameter, an outline or a mask to repair.");
  }
  std::vector<std::string> warnings;
  History                  history = canvas.Pending(options.steps, options.snapshot, warnings);
  std::for_each(warnings.begin(), warnings.end(), [&](const std::string & warning) { monitor.Warn(warning); });
  if (last.empty() && options.choice.IsGiven() && options.choice.Get() != history.back()->marks.back().choice)
  {
    last = history.back()->marks;
    history.pop_back();
  }
  Painter     painter(canvas.GetBox());
  const auto  steps = static_cast<double>(history.size() + (last.empty() ? 0 : 1));
  std::size_t current = 0;
  double      stages = 0.0;
  const auto  onStage = [&](std::size_t place, std::int64_t label, const Objects & objects) {
    const auto   done = static_cast<double>(place);
    const double volume = static_cast<double>(objects.at(label)->Count()) * canvas.GetBox().VoxelVolume();
    RequireWritable(canvas.GetBox(), { label });
    monitor.Iteration({ done + 1.0, static_cast<double>(label), volume }, [&] { painter.Paint(objects); });
    stages = std::exchange(current, place) == place ? stages + 1.0 : 1.0;
    monitor.Progress((done + stages / (stages + 1.0)) / steps);
  };
  canvas.Complete(history, onStage);
  if (!last.empty())
  {
    last.back().choice = options.choice.GetOr(last.back().choice);
    history.push_back(canvas.Step(history, last, onStage));
  }
  if (std::none_of(history.begin(), history.end(), [&](const auto & record) {
        return std::any_of(record->rasters.begin(), record->rasters.end(), SaysWhereTheObjectIs);
      }))
  {
    Fail(job.inputs.count("InitialImage") > 0 ? "The InitialImage is empty, and no" : "No",
         " mark says where the object is. Click inside it",
         canvas.GetBox().GetMask() ? ", within the mask." : ".");
  }
  options.steps = StepsOf(history);
  options.snapshot = canvas.SnapshotOf(history);
  options.choice = options.steps.back().back().choice;
  painter.Paint(ObjectsOf(history));
  Summarise(history, monitor, *job.summary);
  monitor.Progress(1.0);
}
} // namespace varseg
