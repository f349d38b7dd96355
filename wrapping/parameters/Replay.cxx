#include "parameters/Replay.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "interactive/Network.h"
#include "io/Preview.h"
#include "parameters/FileOptions.h"

#include <algorithm>

namespace varseg
{
namespace
{
std::vector<Numbers>
PointsOf(const Arguments & arguments, const std::string & flag)
{
  return Given<std::vector<Numbers>>(arguments.options, flag).value_or(std::vector<Numbers>());
}

itk::SegmentationStep
ClicksOf(const Arguments & arguments)
{
  using Kind = itk::SegmentationMarkKind;
  const std::array<std::vector<Numbers>, 2> points{ PointsOf(arguments, "seed"),
                                                    PointsOf(arguments, "background-seed") };
  std::vector<std::size_t>                  sides;
  for (const std::string & flag : arguments.order)
  {
    sides.insert(
      sides.end(), static_cast<std::size_t>(flag == "seed" || flag == "background-seed"), flag == "seed" ? 0 : 1);
  }
  // A file of points has no place among the others.
  if (sides.size() != points[0].size() + points[1].size() ||
      static_cast<std::size_t>(std::count(sides.begin(), sides.end(), 0U)) != points[0].size())
  {
    sides.assign(points[0].size(), 0);
    sides.insert(sides.end(), points[1].size(), 1);
  }
  itk::SegmentationStep      clicks;
  std::array<std::size_t, 2> taken{};
  for (const std::size_t side : sides)
  {
    clicks.push_back({ side == 0 ? Kind::Inside : Kind::Outside, 1, { points[side][taken[side]++] } });
  }
  return clicks;
}

std::string
OtherGrid(const Marks & file, const Geometry & grid)
{
  return file.grid.size.empty() ? "" : GridDifference(file.grid, grid);
}
} // namespace

Marks
TakeMarks(const Arguments & arguments, itk::InteractiveSegmentationOptions & options)
{
  options.marks = ClicksOf(arguments);
  for (const Numbers & end : PointsOf(arguments, "diameter"))
  {
    options.diameter.insert(options.diameter.end(), end.begin(), end.end());
  }
  const auto path = Given<std::string>(arguments.options, "marks");
  if (!path)
  {
    return {};
  }
  Marks      file = ReadMarks(*path);
  const auto hasRuns = [](const itk::SegmentationStep & step) {
    return std::any_of(step.begin(), step.end(), [](const auto & mark) { return !mark.runs.empty(); });
  };
  options.steps = file.options.steps;
  if (const std::string difference = OtherGrid(file, arguments.image.geometry);
      !difference.empty() && std::any_of(options.steps.begin(), options.steps.end(), hasRuns))
  {
    Fail("The file ", *path, " holds voxels of another image: ", difference, ". Give the image that it was made on.");
  }
  options.proposal = options.proposal.IsGiven() ? options.proposal : file.options.proposal;
  options.finish = options.finish.IsGiven() ? options.finish : file.options.finish;
  return file;
}

std::vector<std::string>
ReplayWarnings(const Marks &                               file,
               const Geometry &                            grid,
               const itk::InteractiveSegmentationOptions & resolved,
               const std::map<std::int64_t, double> &      volumes)
{
  std::vector<std::string> warnings;
  if (!file.version.empty() && file.version != VARSEG_VERSION)
  {
    warnings.push_back(Text(
      "The marks were made with release ", file.version, ", and this is " VARSEG_VERSION ". The voxels may differ."));
  }
  if (!file.weights.empty() && resolved.proposal.Get() == itk::SegmentationProposal::Network &&
      file.weights != interactive::WeightsName())
  {
    warnings.push_back(Text("The marks were made with the weights ",
                            file.weights,
                            ", and these are ",
                            interactive::WeightsName(),
                            ". The voxels may differ."));
  }
  if (const std::string difference = OtherGrid(file, grid); !difference.empty())
  {
    warnings.push_back("The marks were made on another grid: " + difference + ". Check that this is their image.");
  }
  for (const auto & [label, volume] : file.volumes)
  {
    const double now = volumes.count(label) > 0 ? volumes.at(label) : 0.0;
    if (resolved.steps.size() == file.options.steps.size() && std::abs(now - volume) > 1e-6 * volume)
    {
      warnings.push_back(Text("Label ",
                              label,
                              " had the volume ",
                              volume,
                              " when the marks were saved, and now has ",
                              now,
                              ". Check the image and the mask."));
    }
  }
  return warnings;
}

void
AttachMarks(const itk::InteractiveSegmentationOptions & resolved, const Captions & captions, Result & result)
{
  const auto & volumes = result.summary.volumes;
  result.marks =
    TextOf({ VARSEG_VERSION, interactive::WeightsName(), resolved, result.labels.geometry, captions, volumes });
  for (const auto & [label, volume] : volumes)
  {
    const auto name = captions.names.find(label);
    const auto colour = captions.colours.find(label);
    const auto [red, green, blue] = colour == captions.colours.end() ? LabelColour(label - 1) : colour->second;
    result.labels.segments[label] = { name == captions.names.end() ? Text("Label ", label) : name->second,
                                      Text(red / 255.0, " ", green / 255.0, " ", blue / 255.0) };
  }
}
} // namespace varseg
