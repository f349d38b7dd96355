// SPDX-License-Identifier: Apache-2.0
// libFuzzer's entry for the parsers that are our own. VARSEG_PARSER picks one; each may only throw varseg::Error.

#include "grid/Frame.h"
#include "interactive/network/Model.h"
#include "io/ConstraintFile.h"
#include "io/PointFile.h"
#include "io/Roles.h"
#include "io/Segmentation.h"
#include "io/TextFile.h"
#include "io/formats/Damage.h"
#include "io/formats/dicom/Characters.h"
#include "io/formats/dicom/Tags.h"
#include "io/formats/tiff/Layout.h"
#include "io/marks/MarksFile.h"
#include "parameters/Values.h"

#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <random>
#include <sstream>

namespace varseg
{
Format
NiftiFormat();
Format
MghFormat();
Format
DicomFormat();

namespace
{
void
ParseAsEveryOption(const std::string & text)
{
  Option option;
  option.choices = { "kl" };
  option.allowsAuto = true;
  option.kind = static_cast<Kind>(text.size() % (static_cast<int>(Kind::Points) + 1));
  ParseValue(option, { text });
}

/** Lines of key=value become the fields of a small segmentation in two layers. */
void
ParseSegments(const std::string & text)
{
  Volume layers(PlainGeometry({ 2, 2, 2 }), Scalar::UInt8, 2);
  for (std::size_t i = 0; i < layers.Bytes(); ++i)
  {
    layers.Data<std::uint8_t>()[i] = i % 3;
  }
  for (const std::string & line : Split(text, '\n'))
  {
    layers.fields[line.substr(0, line.find('='))] = line.substr(line.find('=') + 1);
  }
  Remarks remarks;
  FlattenSegments(layers, std::vector<std::string>(text.size() % 2, "a"), remarks);
}

/** A folder that lasts as long as the run. */
struct Scratch
{
  Scratch() { std::filesystem::create_directory(path); }
  ~Scratch()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  std::filesystem::path path{ std::filesystem::temp_directory_path() /
                              ("varseg-fuzz-" + std::to_string(std::random_device()())) };
};

/** Reads a file as the mask of a small image, and writes it again if `rewrites`. */
void
ReadAs(const Format & format, const std::function<void(const std::string &)> & write, bool rewrites)
{
  static const Scratch scratch;
  const std::string    path = (scratch.path / ("input" + format.endings[0])).string();
  write(path);
  const Volume      image(PlainGeometry({ 4, 4, 3 }), Scalar::UInt8);
  const ReadOptions options{ "", "", &image, true };
  Remarks           remarks;
  const auto        reader = format.open({ path, options, remarks, {} });
  Volume            volume = reader->ReadHeader();
  RequireRoomFor(volume);
  const Frame check(volume.geometry);
  if (volume.Bytes() < 1000000)
  {
    volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
    reader->ReadVoxels(volume);
    if (rewrites)
    {
      format.write(path, volume);
    }
    AsRegion(AsLabels(volume, {}, remarks), false, remarks);
  }
}

/** From lines of "TAG VR VALUE"; a sequence has items up to a line "]", with a line "," between them. The elements are
 * well formed, so that it is our code that meets their values, and GDCM has no cause to abort. */
std::vector<TagWriter>
ItemsFrom(std::istream & lines, int depth)
{
  std::vector<TagWriter> items(1);
  for (std::string line; std::getline(lines, line) && line != "]";)
  {
    const auto        element = static_cast<std::uint32_t>(std::strtoul(line.c_str(), nullptr, 16));
    const std::string type = line.size() > 10 ? line.substr(9, 2) : "";
    const std::string value = line.substr(std::min<std::size_t>(line.size(), 12));
    const bool        isFree = (element >> 16) % 2 == 0 && element > tag::SopInstance && element <= tag::PixelData;
    const bool        isSequence =
      std::set<std::uint32_t>{ 0x00186011, 0x00189114, 0x00189117, 0x00189118, 0x30060016, 0x00209111,
                               0x00209113, 0x00209116, 0x00289110, 0x00289145, 0x00540022, 0x00620002,
                               0x0062000A, 0x30060020, 0x30060039, 0x30060040, 0x52009229, 0x52009230 }
        .count(element) > 0;
    if (line == ",")
    {
      items.emplace_back();
    }
    else if (isSequence && depth < 4)
    {
      items.back().PutItems(element, ItemsFrom(lines, depth + 1));
    }
    else if (isFree && !isSequence)
    {
      type == "US" ? items.back().PutShort(element, std::strtoul(value.c_str(), nullptr, 10))
                   : items.back().Put(element, element == tag::PixelData ? "OB" : "LO", value);
    }
  }
  return items;
}

void
WriteDicom(const std::string & text, const std::string & path)
{
  std::istringstream lines(text);
  ItemsFrom(lines, 0)[0]
    .Put(tag::SopClass, "UI", "1.2.840.10008.5.1.4.1.1.7")
    .Put(tag::SopInstance, "UI", "1.2")
    .Save(path);
}

void
ParseTiffDescription(const std::string & text)
{
  const std::string path = "input";
  const ReadOptions options;
  Remarks           remarks;
  const Reading     reading{ path, options, remarks, {} };
  const TiffTags    tags{ text, { 2.0, 2.0 } };
  for (const auto & layout : { ImageJLayout(tags, 1 + text.size() % 2 * 5, reading),
                               OmeLayout(text, 1, reading),
                               ShapedLayout(tags, { 0, 4, 4 }, {}) })
  {
    if (layout)
    {
      layout->PlaneAt({ { 'C', 0 }, { 'Z', 1 }, { 'T', 2 } });
    }
  }
}

void
Parse(const std::string & parser, const std::string & bytes)
{
  if (parser == "markups")
  {
    ParseMarkupsJson(DecodeText(bytes, "input"), "input");
  }
  else if (parser == "fcsv")
  {
    ParseFiducialCsv(DecodeText(bytes, "input"), "input");
  }
  else if (parser == "constraints")
  {
    ParseConstraints(DecodeText(bytes, "input"), "input");
  }
  else if (parser == "marks")
  {
    TextOf(ParseMarks(DecodeText(bytes, "input"), "input"));
  }
  else if (parser == "model")
  {
    interactive::Model(std::string_view(bytes)).Name();
  }
  else if (parser == "options")
  {
    ParseAsEveryOption(bytes);
  }
  else if (parser == "headers")
  {
    std::istringstream dicom(std::string(128, ' ') + "DICM" + bytes);
    IsCutDicom(dicom);
    DecodeDicomText(bytes.substr(bytes.find('\n') + 1), bytes.substr(0, bytes.find('\n')));
    std::istringstream tiff(bytes);
    IsCutTiff(tiff);
    std::istringstream png("\x89PNG\r\n\x1A\n" + bytes);
    IsDamagedPng(png);
    ParseSegments(bytes);
  }
  else if (parser == "nifti" || parser == "mgh")
  {
    ReadAs(
      parser == "mgh" ? MghFormat() : NiftiFormat(),
      [&](const std::string & path) { WriteText(path, bytes); },
      parser == "nifti");
  }
  else if (parser == "dicom")
  {
    ReadAs(
      DicomFormat(), [&](const std::string & path) { WriteDicom(bytes, path); }, false);
  }
  else if (parser == "tiff")
  {
    ParseTiffDescription(bytes);
  }
  else
  {
    std::abort();
  }
}
} // namespace
} // namespace varseg

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
try
{
  // GDCM prints about each odd file.
  std::cerr.rdbuf(nullptr);
  static const char * parser = std::getenv("VARSEG_PARSER");
  varseg::Parse(parser ? parser : "", { data, data + size });
  return 0;
}
catch (const varseg::Error &)
{
  return 0;
}
