// SPDX-License-Identifier: Apache-2.0
// OME-TIFF's description: XML with a Pixels element for each image, whose TiffData say which page holds which plane.

#include "grid/Message.h"
#include "io/TextFile.h"
#include "io/formats/tiff/Layout.h"

#if __has_include("itk_expat.h")
#  include "itk_expat.h"
#else
#  include "expat.h"
#endif

#include <algorithm>

namespace varseg
{
namespace
{
struct XmlElement
{
  std::string                        name;
  std::map<std::string, std::string> attributes;
  std::string                        text;

  std::string
  Or(const std::string & key, const std::string & fallback) const
  {
    const auto found = attributes.find(key);
    return found == attributes.end() ? fallback : found->second;
  }
};

using XmlElements = std::vector<XmlElement>;

/** In the order in which they begin, without their namespaces' prefixes. */
XmlElements
ElementsOf(const std::string & xml)
{
  XmlElements                                              elements;
  const std::shared_ptr<std::remove_pointer_t<XML_Parser>> parser(XML_ParserCreate(nullptr), XML_ParserFree);
  XML_SetUserData(parser.get(), &elements);
  XML_SetStartElementHandler(parser.get(), [](void * list, const char * tag, const char ** attributes) {
    const std::string name = tag;
    XmlElement &      element =
      static_cast<XmlElements *>(list)->emplace_back(XmlElement{ name.substr(name.find(':') + 1) });
    for (; *attributes; attributes += 2)
    {
      element.attributes[attributes[0]] = attributes[1];
    }
  });
  XML_SetCharacterDataHandler(parser.get(), [](void * list, const char * text, int length) {
    static_cast<XmlElements *>(list)->back().text.append(text, length);
  });
  if (XML_Parse(parser.get(), xml.data(), static_cast<int>(xml.size()), 1) == 0)
  {
    Fail("its OME description is not valid XML: ", XML_ErrorString(XML_GetErrorCode(parser.get())));
  }
  return elements;
}

/** The place of the Pixels element to read. */
std::size_t
ChoosePixels(const XmlElements & elements, const std::string & wanted)
{
  std::vector<std::size_t> places;
  std::string              name;
  std::string              list;
  for (std::size_t place = 0; place < elements.size(); ++place)
  {
    name = elements[place].name == "Image" ? elements[place].Or("Name", "").substr(0, 60) : name;
    if (elements[place].name == "Pixels")
    {
      places.push_back(place);
      list += places.size() > 50 ? "" : Text(list.empty() ? "" : "; ", places.size(), ": \"", name, "\"");
      if (wanted == Text(places.size()))
      {
        return place;
      }
    }
  }
  if (places.empty())
  {
    throw Advice("its OME description is in another file. Save the image as one OME-TIFF");
  }
  if (places.size() > 1 || !wanted.empty())
  {
    throw Advice(Text("it holds ", places.size(), " series. Pick one with --series N: ", list));
  }
  return places[0];
}

void
TakeSizes(const XmlElement & pixels, TiffLayout & layout, const Reading & reading)
{
  // Some writers put 0 for a size that they do not know.
  const auto isStated = [&](const std::string & key) { return ParseNumber(pixels.Or(key, "0"), key) > 0.0; };
  if (!isStated("PhysicalSizeX"))
  {
    return;
  }
  layout.millimeters.emplace();
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    std::string key = std::string("PhysicalSize") + "XYZ"[axis];
    if (!isStated(key))
    {
      if (axis < 2 || layout.counts['Z'] > 1)
      {
        reading.remarks.warnings.push_back(Text(reading.path, " has no ", key, ", so its PhysicalSizeX was taken."));
      }
      key = "PhysicalSizeX";
    }
    const std::string unit = pixels.Or(key + "Unit", "um");
    const auto        millimeters = unit == "pixel" ? 1.0 : MillimetersPer(unit);
    if (!millimeters)
    {
      throw Advice(Text("its unit \"", unit.substr(0, 40), "\" is not known. Save it with a metric one"));
    }
    layout.spacing[axis] = ParseNumber(pixels.attributes.at(key), key);
    (*layout.millimeters)[axis] = *millimeters;
  }
}

double
SecondsOf(const XmlElement & pixels)
{
  const double step = ParseNumber(pixels.Or("TimeIncrement", "1"), "TimeIncrement");
  return step > 0.0 ? step * SecondsPer(pixels.Or("TimeIncrementUnit", "s")) : 1.0;
}

TiffLayout::Run
RunOf(const XmlElement & data, const TiffLayout & layout)
{
  std::map<char, std::size_t> index;
  for (const char axis : layout.order)
  {
    index[axis] = CountIn(data.Or(Text("First", axis), "0"), "a first plane", 0);
  }
  const std::string length =
    data.Or("PlaneCount", data.Or("NumPlanes", data.attributes.count("IFD") > 0 ? "1" : "2e9"));
  return { layout.PlaneAt(index), CountIn(data.Or("IFD", "0"), "IFD", 0), CountIn(length, "PlaneCount", 0) };
}
} // namespace

std::optional<TiffLayout>
OmeLayout(const std::string & description, unsigned int samples, const Reading & reading)
{
  if (!HasEnding(Trimmed(description), "ome>"))
  {
    return std::nullopt;
  }
  const XmlElements  elements = ElementsOf(Trimmed(description));
  const std::size_t  chosen = ChoosePixels(elements, reading.options.series);
  const XmlElement & pixels = elements[chosen];
  TiffLayout         layout;
  layout.isMeasurement = true;
  const std::string order = pixels.Or("DimensionOrder", "XYCZT");
  if (order.size() != 5 || !std::is_permutation(order.begin() + 2, order.end(), layout.order.begin()))
  {
    Fail("its OME description has the dimension order ", order.substr(0, 40));
  }
  layout.order = order.substr(2);
  for (const char axis : layout.order)
  {
    layout.counts[axis] = CountIn(pixels.Or(Text("Size", axis), "1"), "a size", 1);
  }
  layout.counts['C'] = std::max<std::size_t>(layout.counts['C'] / std::max(samples, 1U), 1);
  TakeSizes(pixels, layout, reading);
  layout.seconds = SecondsOf(pixels);

  // A set of files names each by a UUID, which outlives a renaming.
  std::string own = elements[0].Or("UUID", "");
  for (std::size_t place = chosen + 1; place < elements.size() && elements[place].name != "Pixels"; ++place)
  {
    if (elements[place].name == "TiffData")
    {
      layout.runs.push_back(RunOf(elements[place], layout));
    }
    else if (elements[place].name == "UUID")
    {
      own = own.empty() ? Trimmed(elements[place].text) : own;
      if (own != Trimmed(elements[place].text))
      {
        throw Advice("its planes are spread over several files. Save the image as one OME-TIFF");
      }
    }
  }
  return layout;
}

TiffTags
OmeTags(const Volume & volume)
{
  // In the order of Scalar.
  constexpr std::array types{ "int8", "uint8", "int16", "uint16", "int32", "uint32", "", "", "float", "double" };
  const Geometry &     grid = volume.geometry;
  TiffTags             tags = ImageJTags(volume);
  std::string          pixels = Text("Type=\"", types.at(static_cast<std::size_t>(volume.scalar)), R"(" SizeC="1")");
  for (std::size_t axis = 0; axis < 4; ++axis)
  {
    pixels += Text(" Size", "XYZT"[axis], "=\"", grid.size[axis], '"');
    if (axis < 3 && tags.millimetersPerUnit != 1.0)
    {
      pixels += Text(" PhysicalSize", "XYZ"[axis], "=\"", 1000.0 * grid.spacing[axis], '"');
    }
  }
  pixels += grid.size[3] > 1 ? Text(" TimeIncrement=\"", grid.spacing[3], "\">") : ">";
  tags.description =
    R"(<?xml version="1.0" encoding="UTF-8"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">)"
    R"(<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYCZT" )" +
    pixels + R"(<Channel ID="Channel:0:0" SamplesPerPixel="1"/><TiffData/></Pixels></Image></OME>)";
  return tags;
}
} // namespace varseg
