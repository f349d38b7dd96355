// SPDX-License-Identifier: Apache-2.0
#include "parameters/Coordinates.h"

#include "grid/Message.h"
#include "grid/Points.h"
#include "parameters/FileOptions.h"

#include <algorithm>

namespace varseg
{
namespace
{
/** The image as its user indexes it. A bare array's axes run the other way. */
Geometry
AsIndexed(const Volume & image)
{
  Geometry geometry = image.geometry;
  if (!image.hasPosition && geometry.direction[0] == 0.0)
  {
    std::reverse(geometry.size.begin(), geometry.size.end());
    std::reverse(geometry.spacing.begin(), geometry.spacing.end());
    geometry.direction = PlainGeometry(geometry.size).direction;
  }
  return geometry;
}

/** A box of voxel indices holds its corners' voxels, and turns with the image. */
Numbers
ConvertBox(const Geometry & geometry, const Numbers & box, Coordinates reading)
{
  const auto axes = static_cast<std::ptrdiff_t>(geometry.size.size());
  FrameOfBox(box, axes);
  Numbers corner(box.begin(), box.begin() + axes);
  Numbers opposite(box.begin() + axes, box.begin() + 2 * axes);
  Numbers own(box.begin() + 2 * axes, box.end());
  if (reading == Coordinates::Voxel)
  {
    if (!own.empty())
    {
      Fail("A box of voxel indices lies along the image's axes. Give two corners, and no rotation.");
    }
    for (std::ptrdiff_t axis = 0; axis < axes; ++axis)
    {
      const double spare = corner[axis] == opposite[axis] ? 0.0 : std::copysign(0.45, opposite[axis] - corner[axis]);
      corner[axis] -= spare;
      opposite[axis] += spare;
    }
    own = geometry.direction;
  }
  else if (!own.empty())
  {
    std::transform(own.begin(), own.begin() + 2 * axes, own.begin(), std::negate<>());
  }
  const Frame frame(geometry);
  Numbers     converted = ToLps(frame, corner, reading);
  for (const Numbers & part : { ToLps(frame, opposite, reading), own })
  {
    converted.insert(converted.end(), part.begin(), part.end());
  }
  return converted;
}
} // namespace

Method
WithCoordinates(Method method)
{
  if (std::any_of(method.options.begin(), method.options.end(), [](const Option & option) {
        return option.kind == Kind::Points;
      }))
  {
    method.options.push_back(
      { { "coordinates",
          "Coordinates",
          "How points and boxes are given: in mm as ITK and DICOM have them (lps) or as Slicer and "
          "FSLeyes show them (ras), or as voxel indices from 0. Files of points say it themselves." },
        Kind::Choice,
        false,
        { "lps", "ras", "voxel" },
        std::string("lps") });
  }
  return method;
}

void
ConvertCoordinates(const Method & method, Arguments & arguments)
{
  const std::string name = Given<std::string>(arguments.options, "coordinates").value_or("lps");
  const Coordinates reading = name == "ras"     ? Coordinates::Ras
                              : name == "voxel" ? Coordinates::Voxel
                                                : Coordinates::Lps;
  const Geometry    geometry = AsIndexed(arguments.image);
  const auto        axes = static_cast<std::ptrdiff_t>(geometry.size.size());
  for (const Option & option : method.options)
  {
    if (option.flag == "coordinates")
    {
      arguments.options[option.flag] = std::string("lps");
    }
    if (auto points = Given<std::vector<Numbers>>(arguments.options, option.flag))
    {
      if (option.isLine && points->size() == 1 && points->front().size() == 2 * geometry.size.size())
      {
        const Numbers both = points->front();
        *points = { Numbers(both.begin(), both.begin() + axes), Numbers(both.begin() + axes, both.end()) };
      }
      for (std::size_t i = 0; i < points->size() && reading != Coordinates::Lps; ++i)
      {
        RequireInside(geometry, "--" + option.flag + " point", (*points)[i], reading);
        (*points)[i] = ToLps(Frame(geometry), (*points)[i], reading);
      }
      arguments.options[option.flag] = *points;
    }
    const Numbers box =
      option.kind == Kind::Box ? Given<Numbers>(arguments.options, option.flag).value_or(Numbers()) : Numbers();
    if (!box.empty() && reading != Coordinates::Lps)
    {
      arguments.options[option.flag] = ConvertBox(geometry, box, reading);
    }
  }
}
} // namespace varseg
