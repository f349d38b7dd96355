// SPDX-License-Identifier: Apache-2.0
#include "grid/Points.h"

#include "grid/Message.h"

#include <algorithm>
#include <array>

namespace varseg
{
itk::SegmentationPoint
ToLps(const Frame & frame, itk::SegmentationPoint point, Coordinates reading)
{
  if (reading == Coordinates::Ras)
  {
    point[0] = 0.0 - point[0];
    point[1] = 0.0 - point[1];
  }
  return reading == Coordinates::Voxel ? frame.ToPoint(point) : point;
}

void
RequireAxes(const Geometry & geometry, const std::string & what, const itk::SegmentationPoint & point)
{
  if (const std::size_t axes = geometry.size.size(); point.size() != axes)
  {
    Fail("The ",
         what,
         " ",
         point,
         " has ",
         point.size(),
         " coordinates, but the image has ",
         axes,
         " axes. Give one for each.");
  }
}

void
RequireInside(const Geometry &               geometry,
              const std::string &            what,
              const itk::SegmentationPoint & point,
              Coordinates                    reading)
{
  RequireAxes(geometry, what, point);
  const Frame frame(geometry);
  if (frame.Contains(ToLps(frame, point, reading)))
  {
    return;
  }
  constexpr std::array names{ "LPS", "RAS", "voxel indices" };
  constexpr std::array flags{ "lps", "ras", "voxel" };
  const std::string    given = names[static_cast<std::size_t>(reading)];
  std::string          hits;
  for (std::size_t other = 0; other < names.size(); ++other)
  {
    const itk::SegmentationPoint there = ToLps(frame, point, static_cast<Coordinates>(other));
    if (frame.Contains(there))
    {
      hits += Text(hits.empty() ? " It would fit as " : " It would also fit as ", names[other], ": ");
      hits += reading == Coordinates::Lps ? Text("points are LPS, so give ", there, ", or use") : "use";
      hits += Text(" --coordinates ", flags[other], ".");
    }
  }
  if (!hits.empty())
  {
    Fail("The ", what, " ", point, " is outside the image.", hits);
  }
  std::vector<double> last(geometry.size.begin(), geometry.size.end());
  std::for_each(last.begin(), last.end(), [](double & size) { --size; });
  const auto spelt = [&](const std::vector<double> & index) {
    return reading == Coordinates::Voxel ? index : ToLps(frame, frame.ToPoint(index), reading);
  };
  Fail("The ",
       what,
       " ",
       point,
       " is outside the image, which runs from ",
       spelt(std::vector<double>(last.size(), 0.0)),
       " to ",
       spelt(last),
       " in ",
       given,
       ". Give a point within it.");
}

Frame
FrameOfBox(const std::vector<double> & numbers, std::size_t axes)
{
  const bool isTurned = numbers.size() == (2 + axes) * axes;
  if ((numbers.size() != 2 * axes && !isTurned) ||
      !std::all_of(numbers.begin(), numbers.end(), [](double value) { return std::isfinite(value); }))
  {
    Fail(
      "The box ", numbers, " is not two corners of ", axes, " finite coordinates each. Give ", 2 * axes, " numbers.");
  }
  Geometry own{ std::vector<std::size_t>(axes, 1),
                std::vector<std::int64_t>(axes, 0),
                std::vector<double>(axes, 1.0),
                std::vector<double>(axes, 0.0),
                {} };
  for (std::size_t entry = 0; entry < axes * axes; ++entry)
  {
    own.direction.push_back(isTurned ? numbers[2 * axes + entry] : static_cast<double>(entry % (axes + 1) == 0));
  }
  try
  {
    return Frame(own);
  }
  catch (const Error &)
  {
    Fail("The box's axes ", own.direction, " do not span the space. Give a rotation, row by row.");
  }
}
} // namespace varseg
