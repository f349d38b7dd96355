// SPDX-License-Identifier: Apache-2.0
#include "io/formats/tiff/Layout.h"

#include "grid/Limits.h"
#include "grid/Message.h"
#include "io/TextFile.h"

#include <nlohmann/json.hpp>

namespace varseg
{
namespace
{
void
TakeResolution(const TiffTags & tags, TiffLayout & layout)
{
  for (std::size_t axis = 0; axis < 2; ++axis)
  {
    layout.spacing[axis] = tags.resolution[axis] > 0.0 ? 1.0 / tags.resolution[axis] : 1.0;
  }
}
} // namespace

std::size_t
TiffLayout::PlaneAt(const std::map<char, std::size_t> & index) const
{
  std::size_t plane = 0;
  for (auto axis = order.rbegin(); axis != order.rend(); ++axis)
  {
    plane = plane * counts.at(*axis) + index.at(*axis);
  }
  return plane;
}

std::size_t
CountIn(const std::string & text, const std::string & what, std::size_t lowest)
{
  const double number = ParseNumber(text, what);
  if (number != std::round(number) || number < static_cast<double>(lowest) || number > maxVoxels)
  {
    Fail("its description gives ", what, " as ", number);
  }
  return static_cast<std::size_t>(number);
}

TiffLayout
PlainLayout(const TiffTags & tags, std::size_t pages, const Reading & reading)
{
  TiffLayout layout;
  layout.counts['Z'] = pages;
  if (tags.millimetersPerUnit && tags.resolution[0] > 0.0 && tags.resolution[1] > 0.0)
  {
    TakeResolution(tags, layout);
    layout.millimeters = { *tags.millimetersPerUnit, *tags.millimetersPerUnit, 1.0 };
    if (!reading.options.image)
    {
      reading.remarks.notices.push_back(Text("The resolution tag of ",
                                             reading.path,
                                             " gives pixels of ",
                                             layout.spacing[0] * *tags.millimetersPerUnit,
                                             " mm",
                                             pages > 1 ? ", and its slices were taken as 1 mm apart" : "",
                                             ". For another size, set it in ImageJ."));
    }
  }
  return layout;
}

std::optional<TiffLayout>
ImageJLayout(const TiffTags & tags, std::size_t pages, const Reading & reading)
{
  if (tags.description.rfind("ImageJ=", 0) != 0 && tags.description.rfind("SCIFIO=", 0) != 0)
  {
    return std::nullopt;
  }
  std::map<std::string, std::string> said;
  for (const std::string & line : Split(tags.description, '\n'))
  {
    said[line.substr(0, line.find('='))] = line.substr(line.find('=') + 1);
  }
  const auto value = [&](const char * key, const std::string & fallback) {
    return said.emplace(key, fallback).first->second;
  };
  TiffLayout layout;
  layout.isMeasurement = true;
  layout.counts = { { 'C', CountIn(value("channels", "1"), "channels", 1) },
                    { 'Z', CountIn(value("slices", "1"), "slices", 1) },
                    { 'T', CountIn(value("frames", "1"), "frames", 1) } };
  // Programs that cut a stack up copy its description, and ImageJ itself then goes by the pages.
  const std::size_t images = CountIn(value("images", Text(pages)), "images", 1);
  if (const std::size_t planes = pages == 1 ? images : pages; layout.PlaneCount() != static_cast<double>(planes))
  {
    if (layout.PlaneCount() > 1)
    {
      reading.remarks.warnings.push_back(Text("The description of ",
                                              reading.path,
                                              " counts ",
                                              layout.PlaneCount(),
                                              " planes, but it has ",
                                              planes,
                                              ", which were taken as slices."));
    }
    layout.counts = { { 'C', 1 }, { 'Z', planes }, { 'T', 1 } };
  }
  TakeResolution(tags, layout);
  const auto step = [&](const char * key) {
    const double size = std::abs(ParseNumber(value(key, "1"), key));
    return size > 0.0 ? size : 1.0;
  };
  layout.spacing[2] = step("spacing");
  layout.seconds = step("finterval") * SecondsPer(value("tunit", "s"));
  const std::string unit = value("unit", "");
  if (const auto x = unit.empty() ? tags.millimetersPerUnit : MillimetersPer(unit))
  {
    layout.millimeters = { *x,
                           MillimetersPer(value("yunit", unit)).value_or(*x),
                           MillimetersPer(value("zunit", unit)).value_or(*x) };
  }
  else if (!unit.empty() && Lowered(unit).rfind("pix", 0) != 0)
  {
    reading.remarks.warnings.push_back(
      Text("The unit \"", unit.substr(0, 40), "\" of ", reading.path, " is not known, and was taken as mm."));
  }
  return layout;
}

std::optional<TiffLayout>
ShapedLayout(const TiffTags & tags, const TiffPage & page, TiffLayout layout)
try
{
  if (tags.description.rfind("{\"", 0) != 0 || !nlohmann::json::accept(tags.description))
  {
    return std::nullopt;
  }
  const nlohmann::json said = ParseJson(tags.description, "its description");
  std::vector<double>  shape;
  for (const nlohmann::json & length : said.at("shape"))
  {
    shape.push_back(static_cast<double>(CountIn(length.dump(), "shape", 1)));
  }
  // The last axes lie within a page.
  double       within = 1.0;
  const double perPage = 1.0 * page.width * page.height * page.samples;
  for (; !shape.empty() && within < perPage; shape.pop_back())
  {
    within *= shape.back();
  }
  if (within != perPage)
  {
    return std::nullopt;
  }
  const std::string named = said.value("axes", "");
  std::string       unused = "ZTC";
  layout.order.clear();
  layout.counts['Z'] = 1;
  for (std::size_t axis = shape.size(); axis-- > 0;)
  {
    if (shape[axis] == 1)
    {
      continue;
    }
    // An axis without a name takes the first that no other has.
    const bool        isNamed = axis < named.size() && unused.find(named[axis]) != std::string::npos;
    const std::size_t place = isNamed ? unused.find(named[axis]) : unused.find_first_not_of(named);
    if (place == std::string::npos)
    {
      throw Advice("it has more axes than space, time and channels. Save a part of it");
    }
    layout.order += unused[place];
    layout.counts[unused[place]] = static_cast<std::size_t>(shape[axis]);
    unused.erase(place, 1);
  }
  layout.order += unused;
  return layout;
}
catch (const nlohmann::json::exception &)
{
  return std::nullopt;
}

TiffTags
ImageJTags(const Volume & volume)
{
  const Geometry & grid = volume.geometry;
  const bool       isCalibrated =
    volume.statesUnit ||
    std::any_of(grid.spacing.begin(), grid.spacing.begin() + 3, [](double step) { return step != 1.0; });
  // Centimetres are the one metric unit that the resolution tag has, so programs that read only the tag get it too.
  const bool   isMicroscopy = volume.statesUnit && grid.spacing[0] < 0.05;
  const double unit = !isCalibrated ? 1.0 : isMicroscopy ? 1e-3 : 10.0;
  TiffTags     tags{ Text("ImageJ=1.11a\nimages=",
                      grid.size[2] * grid.size[3],
                      "\nslices=",
                      grid.size[2],
                      "\nframes=",
                      grid.size[3],
                      "\nhyperstack=true\nmode=grayscale\nspacing=",
                      grid.spacing[2] / unit,
                      "\n"),
                 { unit / grid.spacing[0], unit / grid.spacing[1] },
                 unit };
  tags.description += grid.size[3] > 1 ? Text("finterval=", grid.spacing[3], "\n") : "";
  tags.description += !isCalibrated ? "" : isMicroscopy ? "unit=um\n" : "unit=cm\n";
  return tags;
}
} // namespace varseg
