// SPDX-License-Identifier: Apache-2.0
#include "parameters/Writing.h"

#include "grid/Message.h"
#include "io/ImageWriter.h"
#include "io/Preview.h"
#include "io/Staging.h"
#include "io/Surface.h"
#include "io/TextFile.h"
#include "io/VolumePlot.h"
#include "io/marks/MarksFile.h"
#include "parameters/FileOptions.h"
#include "parameters/Report.h"

#include <algorithm>

namespace varseg
{
namespace
{
/** The seed image, whose values carry over to the labels; null if there is none. */
const Volume *
SeedsOf(const Arguments & arguments)
{
  const auto seeds = arguments.inputs.find("seeds");
  return seeds == arguments.inputs.end() ? nullptr : &seeds->second.front();
}

void
WriteLabels(const std::string & path, const Outcome & outcome, bool isForSlicer)
{
  Volume                    labels = OnImageGrid(outcome.result.labels, outcome.arguments.image);
  std::vector<std::int64_t> values;
  for (const auto & volume : outcome.result.summary.volumes)
  {
    values.push_back(volume.first);
  }
  labels.algorithm = "varseg " + outcome.method->command;
  WriteLabelImage(path, labels, values, isForSlicer);
}

/** Those asked for, or else the smallest. */
Numbers
SurfaceLabels(const Outcome & outcome)
{
  const auto & volumes = outcome.result.summary.volumes;
  const auto   smallest = std::min_element(volumes.begin(), volumes.end(), [](const auto & a, const auto & b) {
    return std::pair(a.second == 0, a.second) < std::pair(b.second == 0, b.second);
  });
  return Given<Numbers>(outcome.arguments.options, "surface-label")
    .value_or(smallest == volumes.end() ? Numbers() : Numbers{ static_cast<double>(smallest->first) });
}

/** The jobs that write the outputs. They refer to `outcome`, but do not look at it until they run. */
std::vector<std::function<void()>>
Stage(Staging & staging, const Destinations & destinations, const Outcome & outcome)
{
  std::vector<std::function<void()>> jobs;
  const auto add = [&](const std::string & target, const std::function<void(const std::string &)> & write) {
    if (!target.empty())
    {
      jobs.push_back(staging.Add(target, write));
    }
  };
  const Volume & image = outcome.arguments.image;
  add(destinations.labels, [&](const std::string & path) { WriteLabels(path, outcome, destinations.isForSlicer); });
  for (const auto & output : destinations.outputs)
  {
    add(output.second, [&](const std::string & path) {
      const Volume values = OnImageGrid(outcome.result.outputs.at(output.first), image);
      WriteImage(path, destinations.isForSlicer ? values : WithChannelsAsAxis(values));
    });
  }
  add(destinations.report, [&](const std::string & path) { WriteText(path, ReportOf(outcome)); });
  add(destinations.marks, [&](const std::string & path) { WriteText(path, outcome.result.marks); });
  add(destinations.preview, [&](const std::string & path) {
    const Volume slices = RenderPreview(OnImageGrid(image, image), OnImageGrid(outcome.result.labels, image));
    WriteImage(path, WithVolumePlot(slices, FrameVolumesOf(outcome.result.summary), image.Dimension() == 4));
  });
  add(destinations.surface, [&](const std::string & path) {
    WriteSurface(path, OnImageGrid(outcome.result.labels, image), SurfaceLabels(outcome));
  });
  return jobs;
}

void
RequireInputsSpared(const Destinations & destinations, const InputFiles & files)
{
  files.RequireSpared(destinations.labels, FileKind::Image);
  files.RequireSpared(destinations.marks, FileKind::Marks);
  for (const auto & output : destinations.outputs)
  {
    files.RequireSpared(output.second, FileKind::Image);
  }
  for (const std::string & path : { destinations.report, destinations.preview, destinations.surface })
  {
    files.RequireSpared(path, FileKind::Other);
  }
}
} // namespace

void
CheckDestinations(const Destinations & destinations)
{
  if (!destinations.preview.empty() && !HasEnding(destinations.preview, ".png"))
  {
    Fail("Cannot write ", destinations.preview, ": a preview is a PNG. End its name in .png.");
  }
  Staging trial;
  Stage(trial, destinations, {});
}

void
CheckFormats(const Destinations & destinations, const Arguments & arguments, Remarks & remarks)
{
  RequireInputsSpared(destinations, arguments.files);
  const Volume image = OnImageGrid(arguments.image, arguments.image);
  if (!destinations.labels.empty())
  {
    const auto [lowest, highest] = SeedsOf(arguments) ? SeedsOf(arguments)->Range() : std::pair(0.0, 1.0);
    RequireFormatForLabels(destinations.labels, image, lowest, highest, remarks);
  }
  if (!destinations.surface.empty())
  {
    RequireFormatForSurface(destinations.surface, image);
  }
  for (const auto & output : destinations.outputs)
  {
    if (!output.second.empty())
    {
      RequireFormatForValues(output.second, image);
    }
  }
}

Remarks
LossesOf(const Destinations & destinations, const Outcome & outcome)
{
  Remarks remarks;
  WarnOfLosses(destinations.labels, OnImageGrid(outcome.result.labels, outcome.arguments.image), remarks);
  return remarks;
}

void
WriteOutcome(const Destinations & destinations, const Outcome & outcome, const Listener & listener)
{
  for (const double label : destinations.surface.empty() ? Numbers() : SurfaceLabels(outcome))
  {
    if (outcome.result.summary.volumes.count(static_cast<std::int64_t>(label)) == 0)
    {
      Fail("The result has no label ", label, " for --surface-label. Name one that it has.");
    }
  }
  if (!destinations.marks.empty())
  {
    RequireReadable(outcome.result.marks);
  }
  Staging staging;
  Commit(staging, Stage(staging, destinations, outcome), listener);
}

void
Commit(Staging & staging, const std::vector<std::function<void()>> & jobs, const Listener & listener)
{
  for (const auto & job : jobs)
  {
    if (listener.guardWriting)
    {
      listener.guardWriting(job, [&] { staging.Discard(); });
    }
    else
    {
      job();
    }
  }
  staging.Commit();
}
} // namespace varseg
