// SPDX-License-Identifier: Apache-2.0
#include "parameters/Replay.h"

#include "grid/Message.h"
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
} // namespace

Marks
TakeMarks(const Arguments & arguments, itk::InteractiveSegmentationOptions & options)
{
  options.marks = ClicksOf(arguments);
  for (const Numbers & end : PointsOf(arguments, "diameter"))
  {
    options.diameter.insert(options.diameter.end(), end.begin(), end.end());
  }
  options.modelFileName = Given<std::string>(arguments.options, "model").value_or("");
  options.lowestIntensity = Given<double>(arguments.options, "min-intensity").value_or(options.lowestIntensity);
  options.highestIntensity = Given<double>(arguments.options, "max-intensity").value_or(options.highestIntensity);
  const bool replays = Given<bool>(arguments.options, "replay").value_or(false);
  const auto path = Given<std::string>(arguments.options, "marks");
  if (!path)
  {
    if (replays)
    {
      Fail("There are no saved marks for --replay. Give them with --marks.");
    }
    return {};
  }
  return OpenMarks(*path, arguments.image.geometry, replays, options);
}

Captions
WithObjectsCaptions(Captions captions, const Arguments & arguments)
{
  if (const auto objects = arguments.inputs.find("objects"); objects != arguments.inputs.end())
  {
    AddCaptions(objects->second.front(), captions);
  }
  return captions;
}

void
AttachMarks(const itk::InteractiveSegmentationOptions & resolved,
            const Volume &                              image,
            const Captions &                            captions,
            Result &                                    result)
{
  const auto & volumes = result.summary.volumes;
  result.marks = MarksTextOf(resolved, image, captions, volumes);
  for (const auto & [label, volume] : volumes)
  {
    result.labels.segments[label] = LookOf(captions, label);
  }
}
} // namespace varseg
