#include "parameters/Reading.h"

#include "grid/Message.h"
#include "io/ImageReader.h"
#include "io/Placement.h"
#include "io/PointFile.h"
#include "io/Roles.h"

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

Volume
Load(const Source & source, Remarks & remarks, const std::string & series = "")
{
  const auto * path = std::get_if<std::string>(&source);
  return path ? ReadImage(*path, remarks, series) : std::get<Volume>(source);
}

void
AddInput(const Request & request, const Input & input, const Volume & volume, Arguments & arguments, Remarks & remarks)
{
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
    Fail(volume.name,
         " holds ",
         planes.size(),
         " images, and --",
         input.flag,
         " takes one. Give the one that you mean by itself.");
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
} // namespace

Arguments
ReadArguments(const Request & request, Remarks & remarks)
{
  Arguments arguments;
  arguments.image = AsScan(Load(request.image, remarks, request.series));
  for (const Input & input : request.method->inputs)
  {
    for (const Source & source : Under(request.inputs, input.flag))
    {
      AddInput(request, input, Load(source, remarks), arguments, remarks);
    }
  }
  arguments.options = request.options;
  ReadPointFiles(request, arguments);
  for (const auto & output : request.destinations.outputs)
  {
    arguments.outputs.insert(output.first);
  }
  arguments.threads = request.threads;
  return arguments;
}
} // namespace varseg
