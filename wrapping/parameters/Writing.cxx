#include "parameters/Writing.h"

#include "grid/Message.h"
#include "io/ImageWriter.h"
#include "io/Preview.h"
#include "io/Staging.h"
#include "io/TextFile.h"
#include "parameters/Report.h"

namespace varseg
{
namespace
{
/** The seed image, whose values and segment names carry over to the labels; null if there is none. */
const Volume *
SeedsOf(const Arguments & arguments)
{
  const auto seeds = arguments.inputs.find("seeds");
  return seeds == arguments.inputs.end() ? nullptr : &seeds->second.front();
}

/** An array's axes are turned only so that points come in its order. In a file they are plain again. */
Volume
OnImageGrid(Volume output, const Volume & image)
{
  output.niftiHeader = image.niftiHeader;
  if (!image.hasPosition)
  {
    output.geometry.direction = PlainGeometry(image.geometry.size).direction;
  }
  return output;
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
  if (const Volume * seeds = SeedsOf(outcome.arguments); seeds && !seeds->segments.empty())
  {
    labels.segments = values.size() == 1 ? decltype(labels.segments){ { values[0], seeds->segments.begin()->second } }
                                         : seeds->segments;
  }
  WriteLabelImage(path, labels, values, isForSlicer || HasEnding(path, ".seg.nrrd"));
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
  add(destinations.preview, [&](const std::string & path) {
    WriteImage(path, RenderPreview(OnImageGrid(image, image), OnImageGrid(outcome.result.labels, image)));
  });
  return jobs;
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
  const Volume image = OnImageGrid(arguments.image, arguments.image);
  if (!destinations.labels.empty())
  {
    const auto [lowest, highest] = SeedsOf(arguments) ? SeedsOf(arguments)->Range() : std::pair(0.0, 1.0);
    RequireFormatForLabels(destinations.labels, image, lowest, highest, remarks);
  }
  for (const auto & output : destinations.outputs)
  {
    if (!output.second.empty())
    {
      RequireFormatForValues(output.second, image);
    }
  }
}

void
WriteOutcome(const Destinations & destinations, const Outcome & outcome, const Listener & listener)
{
  Staging staging;
  for (const auto & job : Stage(staging, destinations, outcome))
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
