// SPDX-License-Identifier: Apache-2.0
#include "parameters/Reading.h"

#include "grid/Message.h"
#include "io/ImageReader.h"
#include "io/Placement.h"
#include "io/PointFile.h"
#include "io/Roles.h"
#include "io/formats/nifti/Header.h"
#include "parameters/Coordinates.h"
#include "parameters/FileOptions.h"
#include "io/Outlines.h"

#include <utility>

namespace varseg
{
namespace
{
template <typename List>
List
Under(const std::map<std::string, List> & lists, const std::string & flag)
{
  const auto found = lists.find(flag);
  return found == lists.end() ? List() : found->second;
}

/** The part of the image that was asked for. `times` gets the length of its time axis, if a time point was picked. */
Volume
LoadScan(const Request & request, std::size_t & times, Remarks & remarks)
{
  Volume     image = Load(request, request.image, { request.series }, remarks);
  const auto picked = [&](const char * flag) {
    const auto place = Given<double>(request.options, flag);
    return place ? std::optional(static_cast<std::size_t>(*place)) : std::nullopt;
  };
  times = picked("time-point") && image.Dimension() == 4 ? image.geometry.size[3] : 0;
  return PickScan(image, picked("time-point"), picked("image-channel"));
}

/** One with as many time points as the image gives up the same ones, unless its fourth axis was named as channels. */
Volume
LoadInput(const Request & request,
          const Input &   input,
          const Source &  source,
          const Volume &  image,
          std::size_t     times,
          Remarks &       remarks)
{
  Volume volume =
    Load(request, source, { "", "", &image, input.role != Role::Values, Under(request.segments, input.flag) }, remarks);
  const auto channel = Given<double>(request.options, input.flag + "-channel");
  if (volume.Dimension() == 4 && volume.geometry.size[3] == times && !(channel && volume.channels == 1))
  {
    volume = PickTimePoint(volume, static_cast<std::size_t>(*Given<double>(request.options, "time-point")));
  }
  return channel ? PickChannel(volume, static_cast<std::size_t>(*channel), image.Dimension(), input.flag + "-channel")
                 : volume;
}

Volume
LabelsFor(const Request & request, const Input & input, const Volume & volume, Arguments & arguments, Remarks & remarks)
{
  const Volume labels = AsLabels(volume, Under(request.segments, input.flag), remarks);
  if (input.role == Role::Region)
  {
    const bool picksValues = !Given<Numbers>(request.options, input.flag + "-label").value_or(Numbers()).empty();
    Volume     region = AsRegion(labels, picksValues, remarks);
    if (input.flag == "initial" && !picksValues && Under(request.segments, input.flag).empty() &&
        ObjectsOf(region).size() > 1)
    {
      remarks.warnings.push_back(volume.name +
                                 " holds several labels, which became one object. Pick one with --initial-label" +
                                 (request.method->savesMarks ? ", or keep them all with --objects." : "."));
    }
    return input.isFilled ? WithLinesFilled(region, remarks) : region;
  }
  return input.flag == "seeds" ? InListOrder(labels, arguments.storedSeedValues) : labels;
}

void
AddInput(const Request & request, const Input & input, const Volume & volume, Arguments & arguments, Remarks & remarks)
{
  arguments.files.Add(volume);
  std::vector<Volume> & placed = arguments.inputs[input.flag];
  if (input.role != Role::Values)
  {
    placed.push_back(
      Place(LabelsFor(request, input, volume, arguments, remarks), arguments.image, Sampling::Nearest, remarks));
    return;
  }
  const std::vector<Volume> planes = AsPlanes(volume, arguments.image.Dimension());
  if (planes.size() > 1 && !input.repeats)
  {
    Fail(volume.name,
         " holds ",
         planes.size(),
         " images, and --",
         input.flag,
         " takes one. Pick it with --",
         input.flag,
         "-channel, counting from 0.");
  }
  for (const Volume & plane : planes)
  {
    placed.push_back(Place(plane, arguments.image, Sampling::Linear, remarks));
  }
}

void
ReadPointFiles(const Request & request, Arguments & arguments)
{
  const Taking taking = request.destinations.isForSlicer ? Taking::Selected : Taking::All;
  for (const auto & [flag, paths] : request.pointFiles)
  {
    for (const std::string & path : paths)
    {
      for (Numbers & point : ReadPoints(path, taking))
      {
        // Slicer shows a 2-D image as a slice at height 0.
        if (arguments.image.Dimension() == 2 && std::abs(point[2]) <= 0.5)
        {
          point.pop_back();
        }
        Value & points = arguments.options[flag];
        (std::holds_alternative<Points>(points) ? std::get<Points>(points) : points.emplace<Points>()).push_back(point);
      }
    }
  }
}

/** Those that are no images. */
void
NoteFiles(const Request & request, Arguments & arguments)
{
  for (const Option & option : request.method->options)
  {
    if (const auto path = Given<std::string>(request.options, option.flag); path && option.kind == Kind::File)
    {
      arguments.files.Add(*path, option.flag == "marks" ? FileKind::Marks : FileKind::Other);
    }
    for (const std::string & path : Under(request.pointFiles, option.flag))
    {
      arguments.files.Add(path, FileKind::Other);
    }
  }
}
} // namespace

Volume
Load(const Request & request, const Source & source, ReadOptions options, Remarks & remarks)
{
  options.niftiForm = Given<std::string>(request.options, "nifti-form").value_or("");
  options.checkInterrupt = request.checkInterrupt;
  if (const auto * path = std::get_if<std::string>(&source))
  {
    return ReadImage(*path, remarks, options);
  }
  Volume volume = std::get<Volume>(source);
  if (std::exchange(volume.awaitsPlacing, false))
  {
    PlaceHeldNifti(volume, options.niftiForm, remarks);
  }
  return volume;
}

Arguments
ReadArguments(const Request & request, Remarks & remarks, const Volume * loaded)
{
  Arguments   arguments;
  std::size_t times = 0;
  arguments.image = loaded ? *loaded : LoadScan(request, times, remarks);
  if (!loaded)
  {
    arguments.files.Add(arguments.image);
  }
  for (const Input & input : request.method->inputs)
  {
    for (const Source & source : Under(request.inputs, input.flag))
    {
      AddInput(request, input, LoadInput(request, input, source, arguments.image, times, remarks), arguments, remarks);
    }
  }
  NoteFiles(request, arguments);
  arguments.options = request.options;
  arguments.order = request.order;
  ConvertCoordinates(*request.method, arguments);
  ReadPointFiles(request, arguments);
  for (const auto & output : request.destinations.outputs)
  {
    arguments.outputs.insert(output.first);
  }
  arguments.threads = request.threads;
  return arguments;
}
} // namespace varseg
