#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Monitor.h"
#include "grid/Outputs.h"
#include "grid/Scalars.h"
#include "interactive/History.h"
#include "interactive/OwnStep.h"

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
    const Patch mask = packed.Unpacked(m_Box.GetLattice());
    WithType(m_Box.GetJob().labelScalar, m_Box.GetJob().labels, [&](auto * labels) {
      mask.ForRuns([&](const Index & first, std::ptrdiff_t length) {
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
    latest[record->marks[0].label] = record.get();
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
} // namespace
} // namespace interactive

VariationalSegmentation_EXPORT void
SegmentInteractively(const Job & job, itk::InteractiveSegmentationOptions & options)
{
  using namespace interactive;
  Monitor      monitor(job, { "step", "label", "volume" });
  const Canvas canvas(job, options);
  if (itk::SegmentationStep last = OwnStep(job, options); !last.empty())
  {
    options.steps.push_back(std::move(last));
  }
  if (options.steps.empty())
  {
    Fail("There is no mark. Give a click inside the object, a box, a diameter, an outline or a mask to repair.");
  }
  Painter painter(canvas.GetBox());
  History history;
  for (const itk::SegmentationStep & step : options.steps)
  {
    const auto done = static_cast<double>(history.size());
    double     stages = 0.0;
    history.push_back(canvas.Step(history, step, [&](const Objects & objects) {
      const std::int64_t label = step[0].label;
      const double       volume = static_cast<double>(objects.at(label)->Count()) * canvas.GetBox().VoxelVolume();
      RequireWritable(canvas.GetBox(), { label });
      monitor.Iteration({ done + 1.0, static_cast<double>(label), volume }, [&] { painter.Paint(objects); });
      ++stages;
      monitor.Progress((done + stages / (stages + 1.0)) / static_cast<double>(options.steps.size()));
    }));
  }
  const auto isForObject = [](const Stamp & stamp) {
    return (stamp.kind != MarkKind::Outside && !stamp.voxels.empty()) || stamp.kind == MarkKind::Box ||
           !stamp.outlines.empty() || !stamp.mask.IsEmpty();
  };
  if (std::none_of(history.begin(), history.end(), [&](const auto & record) {
        return std::any_of(record->stamps.begin(), record->stamps.end(), isForObject);
      }))
  {
    Fail(job.inputs.count("InitialImage") > 0 ? "The InitialImage is empty, and no" : "No",
         " mark says where the object is. Click inside it",
         canvas.GetBox().GetMask() ? ", within the mask." : ".");
  }
  painter.Paint(ObjectsOf(history));
  Summarise(history, monitor, *job.summary);
  monitor.Progress(1.0);
}
} // namespace varseg
