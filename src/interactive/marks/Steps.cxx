// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Steps.h"

#include "grid/Message.h"

namespace varseg::interactive
{
namespace
{
bool
IsEdit(const itk::SegmentationMark & mark)
{
  return mark.kind >= MarkKind::Point;
}

bool
HasOther(const itk::SegmentationMark & mark)
{
  return mark.kind == MarkKind::Merge || mark.kind == MarkKind::Split;
}

void
RequireMark(const itk::SegmentationMark & mark)
{
  RequireWithin("label of a mark", static_cast<double>(mark.label), 1, highestLabel);
  const MarkKind kind = mark.kind;
  if (HasOther(mark))
  {
    RequireWithin("second label of a merge or split", static_cast<double>(mark.other), 1, highestLabel);
    if (mark.other == mark.label)
    {
      Fail("A merge or split names label ", mark.label, " twice. Give two labels.");
    }
  }
  const bool hasPoint =
    kind == MarkKind::Point || kind == MarkKind::Split || kind == MarkKind::Lock || kind == MarkKind::Unlock;
  if (hasPoint && mark.points.size() != 1)
  {
    Fail("A mark of the kind ", kind, " has ", mark.points.size(), " points. Give one.");
  }
  RequireNotNegative("smoothing's sigma", mark.sigma);
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (!(mark.lowest <= mark.highest && mark.lowest < infinity && mark.highest > -infinity))
  {
    Fail("The intensity range ", mark.lowest, " to ", mark.highest, " holds no value. Give the lower one first.");
  }
}
} // namespace

bool
IsDrawn(const itk::SegmentationStep & step)
{
  return std::any_of(step.begin(), step.end(), [](const itk::SegmentationMark & mark) {
    return !IsEdit(mark) && !(mark.kind == MarkKind::Mask && mark.isExact);
  });
}

std::set<std::int64_t>
LabelsOf(const itk::SegmentationStep & step)
{
  std::set<std::int64_t> labels;
  for (const itk::SegmentationMark & mark : step)
  {
    labels.insert({ mark.label, HasOther(mark) ? mark.other : mark.label });
  }
  return labels;
}

void
RequireStep(const itk::SegmentationStep & step)
{
  if (step.empty())
  {
    Fail("A step has no mark. Give one or more.");
  }
  std::for_each(step.begin(), step.end(), RequireMark);
  const auto edit = std::find_if(step.begin(), step.end(), IsEdit);
  if (edit != step.end() &&
      std::any_of(step.begin(), step.end(), [&](const auto & mark) { return mark.kind != edit->kind; }))
  {
    Fail("A step has a mark of the kind ", edit->kind, " among others. Give it a step of its own.");
  }
  const std::size_t labels = LabelsOf(step).size();
  if (IsDrawn(step) && labels > 1)
  {
    Fail("A step has marks for several objects. Give each object a step of its own.");
  }
  if (!IsDrawn(step) && step[0].kind <= MarkKind::Point && labels < step.size())
  {
    Fail("Two points or exact masks that each begin an object have the same label. Give each a label of its own.");
  }
}

void
AllowTaking(itk::SegmentationOverlap overlap, itk::SegmentationStep & step)
{
  if (overlap == itk::SegmentationOverlap::Take && !step.empty() &&
      (step[0].kind <= MarkKind::Point || step[0].kind == MarkKind::Smooth))
  {
    step.back().takes = true;
  }
}

itk::SegmentationStep
StepFor(const itk::SegmentationMark & mark, const std::vector<std::int64_t> & labels)
{
  itk::SegmentationStep step;
  for (const std::int64_t label : labels)
  {
    step.emplace_back(mark).label = label;
  }
  return step;
}

itk::SegmentationStep
StepOfPoints(const std::vector<itk::SegmentationPoint> & points, std::int64_t firstLabel)
{
  RequireWithin("first label of the points", static_cast<double>(firstLabel), 1, highestLabel);
  if (firstLabel - 1 + static_cast<std::int64_t>(points.size()) > highestLabel)
  {
    Fail("The ", points.size(), " points need labels from ", firstLabel, " to beyond ", highestLabel, ". Give fewer.");
  }
  itk::SegmentationStep step;
  for (const itk::SegmentationPoint & point : points)
  {
    step.push_back({ MarkKind::Point, firstLabel++, { point } });
  }
  return step;
}

Standing
StandingOf(const MarkList & marks, std::int64_t label)
{
  Standing standing;
  for (const itk::SegmentationMark * mark : marks)
  {
    if (HasOther(*mark) && mark->other == label)
    {
      standing = { { nullptr } };
      standing.drawn.resize(mark->kind == MarkKind::Split ? 1 : 0);
    }
    if (mark->label != label)
    {
      continue;
    }
    switch (mark->kind)
    {
      case MarkKind::Delete:
        standing = {};
        break;
      case MarkKind::Point:
        standing.drawn = { mark };
        break;
      case MarkKind::Merge:
      case MarkKind::Split:
        standing.drawn = { nullptr };
        break;
      case MarkKind::Smooth: // A volume range outlasts it.
        standing.drawn.push_back(nullptr);
        break;
      case MarkKind::Lock:
      case MarkKind::Unlock:
        standing.locks.push_back(mark);
        break;
      case MarkKind::IntensityRange:
        standing.lowest = mark->lowest;
        standing.highest = mark->highest;
        break;
      default:
        standing.drawn.push_back(mark);
    }
  }
  return standing;
}
} // namespace varseg::interactive
