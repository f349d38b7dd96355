// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/OwnStep.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Points.h"
#include "grid/Scalars.h"
#include "interactive/marks/Snapshot.h"
#include "interactive/marks/Steps.h"

namespace varseg::interactive
{
namespace
{
/** Calls visit(value, first, length) for each run of equal values, in order. */
template <typename Visit>
void
ForRunsOf(const ImageView & view, const std::string & name, Visit && visit)
{
  const auto count = static_cast<std::ptrdiff_t>(VoxelCount(view.geometry));
  WithType(view.scalar, view.data, [&](const auto * values) {
    for (std::ptrdiff_t first = 0, end = 0; first < count; first = end)
    {
      const auto value = values[first];
      if (!std::isfinite(static_cast<double>(value)))
      {
        Fail("The ", name, " has NaN or infinite values. Replace them.");
      }
      end = sizeof(value) == 1
              ? EndOfRun(static_cast<const std::uint8_t *>(view.data), first, count)
              : std::find_if(values + first, values + count, [=](auto other) { return other != value; }) - values;
      visit(static_cast<double>(value), first, end - first);
    }
  });
}

/** Where an image has one of the labels or, with none, is not 0. */
std::vector<std::int64_t>
RunsOf(const ImageView & view, const std::string & name, const std::vector<std::int64_t> & labels)
{
  std::vector<std::int64_t> runs;
  ForRunsOf(view, name, [&](double value, std::ptrdiff_t first, std::ptrdiff_t length) {
    const auto isValue = [=](std::int64_t label) { return static_cast<double>(label) == value; };
    if (labels.empty() ? value != 0.0 : std::any_of(labels.begin(), labels.end(), isValue))
    {
      AppendRun(runs, first, length);
    }
  });
  if (runs.empty() && !labels.empty())
  {
    Fail("The ", name, " has no voxel with the labels ", labels, ". Pick labels that it holds.");
  }
  return runs;
}

/** A seed image's lowest value but 0 as an inside stroke, and any others as an outside one. */
itk::SegmentationStep
StrokesOf(const ImageView & seeds)
{
  double lowest = std::numeric_limits<double>::infinity();
  ForRunsOf(seeds, "SeedImage", [&](double value, std::ptrdiff_t, std::ptrdiff_t) {
    if (value != std::round(value))
    {
      Fail("The SeedImage holds ", value, ". Give a label image, not a scan or a smoothed mask.");
    }
    lowest = value != 0.0 ? std::min(lowest, value) : lowest;
  });
  itk::SegmentationStep strokes{ { itk::SegmentationMarkKind::Inside }, { itk::SegmentationMarkKind::Outside } };
  ForRunsOf(seeds, "SeedImage", [&](double value, std::ptrdiff_t first, std::ptrdiff_t length) {
    if (value != 0.0)
    {
      AppendRun(strokes[value == lowest ? 0 : 1].runs, first, length);
    }
  });
  strokes.resize(strokes[0].runs.empty() ? 0 : strokes[1].runs.empty() ? 1 : 2);
  return strokes;
}

std::vector<itk::SegmentationPoint>
TwoPoints(const std::vector<double> & numbers, std::size_t axes)
{
  const auto second = numbers.begin() + static_cast<std::ptrdiff_t>(axes);
  return { { numbers.begin(), second }, { second, second + static_cast<std::ptrdiff_t>(axes) } };
}

void
AddImageMarks(const Job &                       job,
              const char *                      name,
              MarkKind                          kind,
              const std::vector<std::int64_t> & labels,
              itk::SegmentationStep &           step)
{
  if (job.inputs.count(name) > 0)
  {
    step.push_back({ kind });
    step.back().runs = RunsOf(job.inputs.at(name), name, labels);
  }
}

void
AddBoxMark(const std::vector<double> & box, std::size_t axes, itk::SegmentationStep & step)
{
  if (!box.empty())
  {
    FrameOfBox(box, axes);
    step.push_back(
      { MarkKind::Box, 1, TwoPoints(box, axes), { box.begin() + static_cast<std::ptrdiff_t>(2 * axes), box.end() } });
  }
}

/** The inside box and lasso, and then the outside ones. */
void
AddBoxesAndLassos(const Job & job, const itk::InteractiveSegmentationOptions & options, itk::SegmentationStep & step)
{
  const std::size_t axes = job.image.geometry.size.size();
  const std::size_t first = step.size();
  AddBoxMark(options.start.box, axes, step);
  AddImageMarks(job, "LassoImage", MarkKind::Lasso, {}, step);
  const std::size_t firstOutside = step.size();
  if (options.adds && first == firstOutside)
  {
    Fail("There is no box or lasso to add. Give one round the missing part.");
  }
  AddBoxMark(options.backgroundBox, axes, step);
  AddImageMarks(job, "BackgroundLassoImage", MarkKind::Lasso, {}, step);
  for (std::size_t i = first; i < step.size(); ++i)
  {
    step[i].isOutside = i >= firstOutside;
    step[i].adds = options.adds && i < firstOutside;
  }
}
} // namespace

itk::SegmentationStep
OwnStep(const Job & job, const itk::InteractiveSegmentationOptions & options)
{
  const std::size_t     axes = job.image.geometry.size.size();
  itk::SegmentationStep step;
  AddImageMarks(job, "InitialImage", MarkKind::Mask, options.start.labels, step);
  if (step.empty() && !options.start.labels.empty())
  {
    Fail("Initial labels were given without an InitialImage. Give the image too.");
  }
  AddBoxesAndLassos(job, options, step);
  if (!options.diameter.empty())
  {
    if (options.diameter.size() != 2 * axes)
    {
      Fail("The diameter ",
           options.diameter,
           " is not two points of ",
           axes,
           " coordinates each. Give ",
           2 * axes,
           " numbers.");
    }
    step.push_back({ MarkKind::Diameter, 1, TwoPoints(options.diameter, axes) });
  }
  AddImageMarks(job, "OutlineImage", MarkKind::Outline, {}, step);
  if (job.inputs.count("SeedImage") > 0)
  {
    const itk::SegmentationStep strokes = StrokesOf(job.inputs.at("SeedImage"));
    step.insert(step.end(), strokes.begin(), strokes.end());
  }
  step.insert(step.end(), options.marks.begin(), options.marks.end());
  if (options.volumeRange.IsSet())
  {
    step.push_back({ MarkKind::VolumeRange });
    step.back().range = options.volumeRange;
  }
  std::for_each(step.begin(), step.end(), [](itk::SegmentationMark & mark) { mark.label = 1; });
  return step;
}

itk::SegmentationStep
StepOfObjects(const ImageView & labels)
{
  if (!labels.data || labels.channels != 1)
  {
    Fail("The ObjectsImage has no voxels, or has channels. Give a label map with one value a voxel.");
  }
  std::map<std::int64_t, std::vector<std::int64_t>> objects;
  ForRunsOf(labels, "ObjectsImage", [&](double value, std::ptrdiff_t first, std::ptrdiff_t length) {
    if (value != std::round(value) || value < 0.0 || value > highestLabel)
    {
      Fail("The ObjectsImage holds ", value, ". Give a label map of whole numbers from 0 to ", highestLabel, ".");
    }
    if (value != 0.0)
    {
      AppendRun(objects[static_cast<std::int64_t>(value)], first, length);
    }
  });
  if (objects.empty())
  {
    Fail("The ObjectsImage is empty: all its voxels on the image are 0. Give a label map that has objects there.");
  }
  itk::SegmentationStep step;
  for (auto & [label, runs] : objects)
  {
    step.push_back({ MarkKind::Mask, label, {}, {}, std::move(runs) });
    step.back().isExact = true;
  }
  return step;
}
} // namespace varseg::interactive
