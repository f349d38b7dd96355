// SPDX-License-Identifier: Apache-2.0
#include "interactive/history/OwnWork.h"

#include "grid/Message.h"

namespace varseg::interactive
{
namespace
{
using Options = itk::InteractiveSegmentationOptions;

bool
HasIntensityRange(const Options & options)
{
  return options.lowestIntensity != Options().lowestIntensity || options.highestIntensity != Options().highestIntensity;
}

class OwnWork
{
public:
  OwnWork(const Canvas & canvas, Options & options, const Canvas::StageObserver & onStage, History & history)
    : m_Canvas(canvas)
    , m_Options(options)
    , m_OnStage(onStage)
    , m_History(history)
  {}

  void
  Run(itk::SegmentationStep drawn)
  {
    const bool opens = Open();
    // Marks go on with the last object. A label map and points have no last one.
    const bool   goesOn = !m_History.empty() && !opens && m_Options.objectPoints.empty();
    std::int64_t label = goesOn ? m_History.back()->marks.back().label : 0;
    Take(StepFor({ MarkKind::Delete }, m_Options.deletedLabels));
    Merge();
    const std::int64_t          unused = UnusedLabel(m_History);
    const itk::SegmentationStep points =
      m_Options.objectPoints.empty() ? itk::SegmentationStep() : StepOfPoints(m_Options.objectPoints, unused);
    label = label == 0                       ? unused + static_cast<std::int64_t>(points.size())
            : m_Options.mergedLabels.empty() ? label
                                             : m_Options.mergedLabels[0];
    const bool isNew = opens && !drawn.empty() && !m_Options.object.IsGiven();
    if (!drawn.empty())
    {
      m_Options.object.Resolve(static_cast<unsigned int>(label));
    }
    const std::vector<std::int64_t> targets = Targets(points);
    Confine(targets);
    Take(points);
    Draw(std::move(drawn), isNew);
    for (const itk::SegmentationPoint & point : m_Options.splitPoints)
    {
      Take({ m_Canvas.SplitAt(m_History, point, UnusedLabel(m_History)) });
    }
    itk::SegmentationMark smooth{ MarkKind::Smooth };
    smooth.sigma = m_Options.smoothing;
    Take(smooth.sigma == 0.0 ? itk::SegmentationStep()
                             : StepFor(smooth, m_Options.object.IsGiven() ? targets : Targets(points)));
  }

private:
  void
  Take(itk::SegmentationStep            step,
       const std::vector<std::string> & warnings = {},
       const std::vector<std::string> & notices = {})
  {
    if (step.empty())
    {
      return;
    }
    AllowTaking(m_Options.overlap, step);
    const auto record = std::make_shared<Record>(*m_Canvas.Step(m_History, step, m_OnStage));
    record->summary.warnings.insert(record->summary.warnings.end(), warnings.begin(), warnings.end());
    record->summary.notices.insert(record->summary.notices.end(), notices.begin(), notices.end());
    m_History.push_back(record);
  }

  bool
  Open()
  {
    const WorkingBox & box = m_Canvas.GetBox();
    const auto &       inputs = box.GetJob().inputs;
    if (!box.Has("ObjectsImage"))
    {
      if (box.Has("EarlierImage"))
      {
        Fail("An EarlierImage was given without an ObjectsImage. Give the objects that were drawn on it too.");
      }
      return false;
    }
    std::vector<std::string>    warnings;
    const itk::SegmentationStep step =
      m_Canvas.Opening(inputs.at("ObjectsImage"),
                       box.Has("EarlierImage") ? inputs.at("EarlierImage") : ImageView(),
                       m_Options.frame,
                       warnings);
    Take(step, warnings);
    return true;
  }

  void
  Merge()
  {
    const std::vector<std::int64_t> & labels = m_Options.mergedLabels;
    if (labels.size() == 1)
    {
      Fail("Only label ", labels[0], " was given to merge. Give two or more, which all join the first.");
    }
    itk::SegmentationStep step;
    for (std::size_t i = 1; i < labels.size(); ++i)
    {
      step.push_back({ MarkKind::Merge, labels[0] });
      step.back().other = labels[i];
    }
    Take(step);
  }

  /** What locks, the intensity range and smoothing are about: the object, or else the points' objects, or else all. */
  std::vector<std::int64_t>
  Targets(const itk::SegmentationStep & points) const
  {
    if (m_Options.object.IsGiven())
    {
      return { m_Options.object.Get() };
    }
    std::set<std::int64_t> labels = LabelsOf(points);
    for (const auto & object : points.empty() ? BoardOf(m_History).objects : Objects())
    {
      labels.insert(object.first);
    }
    return { labels.begin(), labels.end() };
  }

  void
  Confine(const std::vector<std::int64_t> & labels)
  {
    const int axis = m_Options.lockAxis.IsGiven() ? static_cast<int>(std::min(m_Options.lockAxis.Get(), 1000U)) : -1;
    for (const MarkKind kind : { MarkKind::Unlock, MarkKind::Lock })
    {
      for (const itk::SegmentationPoint & point :
           kind == MarkKind::Lock ? m_Options.lockPoints : m_Options.unlockPoints)
      {
        Take(StepFor({ kind, 1, { point }, {}, {}, axis }, labels));
      }
    }
    itk::SegmentationMark range{ MarkKind::IntensityRange };
    range.lowest = m_Options.lowestIntensity;
    range.highest = m_Options.highestIntensity;
    Take(HasIntensityRange(m_Options) ? StepFor(range, labels) : itk::SegmentationStep());
  }

  void
  Draw(itk::SegmentationStep drawn, bool isNew)
  {
    if (drawn.empty())
    {
      return;
    }
    const std::int64_t label = m_Options.object.Get();
    std::for_each(drawn.begin(), drawn.end(), [=](itk::SegmentationMark & mark) { mark.label = label; });
    drawn.back().choice = m_Options.choice.GetOr(drawn.back().choice);
    if (m_Options.frame.IsGiven())
    {
      m_Canvas.GetFilm().KeepFrame(m_Options.frame.Get(), drawn);
    }
    const std::string notice =
      Text("The marks made a new object, label ", label, ". To correct one of the label map's, name it with --object.");
    Take(std::move(drawn), {}, std::vector(isNew ? 1 : 0, notice));
  }

  const Canvas &                m_Canvas;
  Options &                     m_Options;
  const Canvas::StageObserver & m_OnStage;
  History &                     m_History;
};
} // namespace

bool
HasOwnWork(const Job & job, const Options & options, const itk::SegmentationStep & drawn)
{
  return !drawn.empty() || job.inputs.count("ObjectsImage") + job.inputs.count("EarlierImage") > 0 ||
         !options.objectPoints.empty() || !options.deletedLabels.empty() || !options.mergedLabels.empty() ||
         !options.splitPoints.empty() || options.smoothing != 0.0 || !options.lockPoints.empty() ||
         !options.unlockPoints.empty() || HasIntensityRange(options);
}

void
AddOwnWork(const Canvas &                canvas,
           Options &                     options,
           itk::SegmentationStep         drawn,
           const Canvas::StageObserver & onStage,
           History &                     history)
{
  if (drawn.empty() && options.choice.GetOr(0) > 0)
  {
    Fail("There is no choice ", options.choice.Get(), ": only a click, a box or another drawn mark has alternatives.");
  }
  OwnWork(canvas, options, onStage, history).Run(std::move(drawn));
}
} // namespace varseg::interactive
