#include "cli/Files.h"

#include "cli/Terminal.h"
#include "grid/Message.h"
#include "io/ImageReader.h"
#include "io/ImageWriter.h"
#include "io/Placement.h"
#include "io/PointFile.h"
#include "io/Preview.h"
#include "io/Roles.h"
#include "io/Staging.h"
#include "io/TextFile.h"
#include "parameters/Report.h"

namespace varseg
{
namespace
{
using Texts = std::vector<std::string>;

Texts
Under(const std::map<std::string, Texts> & lists, const std::string & flag)
{
  const auto found = lists.find(flag);
  return found == lists.end() ? Texts() : found->second;
}

void
ReadInput(const Request &     request,
          const Input &       input,
          const std::string & path,
          Arguments &         arguments,
          Remarks &           remarks)
{
  const Volume          volume = ReadImage(path, remarks);
  std::vector<Volume> & placed = arguments.inputs[input.flag];
  if (input.role != Role::Values)
  {
    placed.push_back(Place(
      AsLabels(volume, Under(request.segments, input.flag), remarks), arguments.image, Sampling::Nearest, remarks));
    return;
  }
  const std::vector<Volume> planes = AsPlanes(volume, arguments.image.Dimension());
  if (planes.size() > 1 && !input.repeats)
  {
    Fail(path,
         " holds ",
         planes.size(),
         " images, and --",
         input.flag,
         " takes one. Save the one that you mean by itself.");
  }
  for (const Volume & plane : planes)
  {
    placed.push_back(Place(plane, arguments.image, Sampling::Linear, remarks));
  }
}

void
ReadPointFiles(const Request & request, Arguments & arguments)
{
  for (const auto & [flag, paths] : request.pointFiles)
  {
    for (const std::string & path : paths)
    {
      for (Numbers & point : ReadPoints(path))
      {
        // Slicer shows a 2-D image as a slice at height 0.
        if (arguments.image.Dimension() == 2 && std::abs(point[2]) <= 0.5)
        {
          point.pop_back();
        }
        std::get<Points>(arguments.options[flag]).push_back(point);
      }
    }
  }
}

/** The seed image, whose values and segment names carry over to the labels; null if there is none. */
const Volume *
SeedsOf(const Arguments & arguments)
{
  const auto seeds = arguments.inputs.find("seeds");
  return seeds == arguments.inputs.end() ? nullptr : &seeds->second.front();
}

Volume
OnImageGrid(Volume output, const Volume & image)
{
  output.niftiHeader = image.niftiHeader;
  return output;
}

void
WriteLabels(const std::string & path, const Arguments & arguments, const Result & result)
{
  Volume                    labels = OnImageGrid(result.labels, arguments.image);
  std::vector<std::int64_t> values;
  for (const auto & volume : result.summary.volumes)
  {
    values.push_back(volume.first);
  }
  if (const Volume * seeds = SeedsOf(arguments); seeds && !seeds->segments.empty())
  {
    labels.segments = values.size() == 1 ? decltype(labels.segments){ { values[0], seeds->segments.begin()->second } }
                                         : seeds->segments;
  }
  WriteLabelImage(path, labels, values);
}

/** The jobs that write the outputs. They refer to `arguments` and `result`, but look at neither until they run. */
std::vector<std::function<void()>>
Stage(Staging & staging, const Request & request, const Arguments & arguments, const Result & result)
{
  std::vector<std::function<void()>> jobs{ staging.Add(
    request.labels, [&](const std::string & path) { WriteLabels(path, arguments, result); }) };
  for (const auto & output : request.outputs)
  {
    jobs.push_back(staging.Add(output.second, [&](const std::string & path) {
      WriteImage(path, OnImageGrid(result.outputs.at(output.first), arguments.image));
    }));
  }
  if (!request.report.empty())
  {
    jobs.push_back(staging.Add(request.report, [&](const std::string & path) {
      WriteText(path, ReportOf(*request.method, arguments, result));
    }));
  }
  if (!request.preview.empty())
  {
    jobs.push_back(staging.Add(request.preview, [&](const std::string & path) {
      WriteImage(path, RenderPreview(arguments.image, result.labels));
    }));
  }
  return jobs;
}
} // namespace

Arguments
ReadArguments(const Request & request, Remarks & remarks)
{
  Arguments arguments;
  arguments.image = AsScan(ReadImage(request.image, remarks, request.series));
  for (const Input & input : request.method->inputs)
  {
    for (const std::string & path : Under(request.inputs, input.flag))
    {
      ReadInput(request, input, path, arguments, remarks);
    }
  }
  arguments.options = request.options;
  ReadPointFiles(request, arguments);
  for (const auto & output : request.outputs)
  {
    arguments.outputs.insert(output.first);
  }
  arguments.threads = request.threads;
  return arguments;
}

void
CheckDestinations(const Request & request)
{
  if (!request.preview.empty() && !HasEnding(request.preview, ".png"))
  {
    Fail("Cannot write ", request.preview, ": a preview is a PNG. End its name in .png.");
  }
  Staging trial;
  Stage(trial, request, {}, {});
}

void
CheckFormats(const Request & request, const Arguments & arguments, Remarks & remarks)
{
  const auto [lowest, highest] = SeedsOf(arguments) ? SeedsOf(arguments)->Range() : std::pair(0.0, 1.0);
  RequireFormatForLabels(request.labels, arguments.image, lowest, highest, remarks);
  for (const auto & output : request.outputs)
  {
    RequireFormatForValues(output.second, arguments.image);
  }
}

void
WriteResult(const Request & request, const Arguments & arguments, const Result & result)
{
  const InterruptGuard guard;
  Staging              staging;
  for (const auto & job : Stage(staging, request, arguments, result))
  {
    guard.Run(job, [&] { staging.Discard(); });
  }
  staging.Commit();
}
} // namespace varseg
