// SPDX-License-Identifier: Apache-2.0
#include "io/Space.h"

#include "io/TextFile.h"

#include <cmath>

namespace varseg
{
namespace
{
/** Each entry has a unit's names between spaces, in the singular, and its size. */
template <typename Table>
std::optional<double>
LookUp(const Table & known, const std::string & unit)
{
  std::string word = Lowered(Trimmed(unit));
  if (word.size() > 3 && word.back() == 's')
  {
    word.pop_back();
  }
  for (const auto & [names, size] : known)
  {
    if (std::string(names).find(" " + word + " ") != std::string::npos)
    {
      return size;
    }
  }
  return std::nullopt;
}
} // namespace

Affine
Affine::Turned() const
{
  const auto turn = [](const Vector3 & a) { return Vector3{ 0.0 - a[0], 0.0 - a[1], a[2] }; };
  return { { turn(steps[0]), turn(steps[1]), turn(steps[2]) }, turn(origin) };
}

bool
Affine::SpansVolume() const
{
  return std::abs(Inner(Cross(Normalized(steps[0]), Normalized(steps[1])), Normalized(steps[2]))) > 1e-6 &&
         std::isfinite(Length(origin));
}

bool
Affine::IsSheared() const
{
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    if (std::abs(Inner(Normalized(steps[axis]), Normalized(steps[(axis + 1) % 3]))) > 0.02)
    {
      return true;
    }
  }
  return false;
}

Affine
AffineOf(const Geometry & geometry)
{
  const Geometry solid = WithDimension(geometry, 3);
  Affine         affine;
  for (std::size_t row = 0; row < 3; ++row)
  {
    affine.origin[row] = solid.origin[row];
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      affine.steps[axis][row] = solid.direction[row * 3 + axis] * solid.spacing[axis];
    }
  }
  return affine;
}

Geometry
GridOf(const std::vector<std::size_t> & size, const Affine & affine)
{
  Geometry solid = WithDimension(PlainGeometry(size), 3);
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    solid.spacing[axis] = Length(affine.steps[axis]);
    solid.origin[axis] = affine.origin[axis];
    for (std::size_t row = 0; row < 3; ++row)
    {
      solid.direction[row * 3 + axis] = affine.steps[axis][row] / solid.spacing[axis];
    }
  }
  if (size.size() < 3 && std::hypot(solid.direction[6], solid.direction[7]) > 1e-3)
  {
    return solid;
  }
  Geometry grid = WithDimension(solid, size.size());
  grid.size = size;
  return grid;
}

std::optional<double>
MillimetersPer(const std::string & unit)
{
  // OME tells Mm from mm, but nobody images in megametres.
  static const std::pair<const char *, double> known[] = {
    { " m meter metre ", 1e3 },
    { " dm ", 100.0 },
    { " in inch inche ", 25.4 },
    { " cm centimeter centimetre ", 10.0 },
    { " mm millimeter millimetre ", 1.0 },
    { " um \xC2\xB5m \xCE\xBCm \xB5m \\u00b5m \\u03bcm micron micrometer micrometre ", 1e-3 },
    { " nm nanometer nanometre ", 1e-6 },
    { " a \xC3\x85 \xE2\x84\xAB \xC5 \\u00c5 angstrom ", 1e-7 },
    { " pm picometer picometre ", 1e-9 }
  };
  return LookUp(known, unit);
}

double
SecondsPer(const std::string & unit)
{
  static const std::pair<const char *, double> known[] = {
    { " d day ", 86400.0 },
    { " h hr hrs hour ", 3600.0 },
    { " m min minute ", 60.0 },
    { " ms msec millisecond ", 1e-3 },
    { " us usec \xC2\xB5s \xCE\xBCs \xB5s \\u00b5s \xC2\xB5sec microsecond ", 1e-6 },
    { " ns nsec nanosecond ", 1e-9 }
  };
  return LookUp(known, unit).value_or(1.0);
}

void
ApplyUnits(Volume & volume, const Vector3 & millimeters)
{
  volume.statesUnit = true;
  if (millimeters == Vector3{ 1.0, 1.0, 1.0 })
  {
    return;
  }
  const auto convert = [&](Geometry & grid) {
    const std::size_t axes = grid.size.size();
    const std::size_t lengths = std::min<std::size_t>(axes, 3);
    for (std::size_t axis = 0; axis < lengths; ++axis)
    {
      Vector3 step{};
      for (std::size_t row = 0; row < lengths; ++row)
      {
        step[row] = millimeters[row] * grid.direction[row * axes + axis];
      }
      for (std::size_t row = 0; row < lengths; ++row)
      {
        grid.direction[row * axes + axis] = Normalized(step)[row];
      }
      grid.spacing[axis] *= Length(step);
      grid.origin[axis] *= millimeters[axis];
    }
  };
  const Geometry bare = volume.geometry;
  convert(volume.geometry);
  for (Geometry & other : volume.otherGrids)
  {
    convert(other);
  }
  volume.otherGrids.push_back(bare);
}
} // namespace varseg
