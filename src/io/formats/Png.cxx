// SPDX-License-Identifier: Apache-2.0
#include "grid/Message.h"
#include "io/formats/Cursor.h"
#include "io/formats/Damage.h"
#include "io/formats/ItkFile.h"

#include "itkPNGImageIO.h"
#include "itk_zlib.h"

#include <fstream>

namespace varseg
{
bool
IsDamagedPng(std::istream & file)
{
  Cursor cursor(file);
  cursor.isBigEndian = true;
  if (cursor.Bytes(8) != "\x89PNG\r\n\x1A\n")
  {
    return true;
  }
  for (std::string chunk; chunk != "IEND";)
  {
    const std::uint64_t length = cursor.Number(4);
    if (length > cursor.size)
    {
      return true;
    }
    chunk = cursor.Bytes(4 + length);
    // A lower-case name marks a chunk that readers may do without.
    const bool isIntact =
      cursor.Number(4) == crc32(0, reinterpret_cast<const Bytef *>(chunk.data()), static_cast<uInt>(chunk.size()));
    if (cursor.IsPastEnd() || (!isIntact && chunk[0] < 'a'))
    {
      return true;
    }
  }
  return false;
}

Format
PngFormat()
{
  Format format{ "PNG", { ".png" } };
  format.recognizes = [](const std::string & head) { return head.rfind("\x89PNG", 0) == 0; };
  format.open = [](const Reading & reading) -> std::unique_ptr<Reader> {
    if (std::ifstream file(reading.path, std::ios::binary); IsDamagedPng(file))
    {
      Fail("it is cut short or fails its checksum");
    }
    return std::make_unique<PictureReader>(itk::PNGImageIO::New().GetPointer(), reading.path);
  };
  format.objection = [](const std::string &, const Contents & contents) -> std::string {
    if (UsedAxes(contents.image.geometry) > 2)
    {
      return Text("the format cannot hold an image of size ", contents.image.geometry.size);
    }
    if (contents.lowest < 0 || contents.highest > 65535)
    {
      return Text("the format cannot hold the label ", contents.lowest < 0 ? contents.lowest : contents.highest);
    }
    return contents.isLabels ? "" : "the format cannot hold this output's real numbers or channels";
  };
  format.write = [](const std::string & path, const Volume & volume) {
    Volume plane = volume;
    plane.geometry = WithDimension(volume.geometry, 2);
    WriteWithItk(*itk::PNGImageIO::New(), path, plane);
  };
  format.needsReadingBack = true;
  format.keptOf = [](const Geometry & geometry) { return PlainGeometry(geometry.size); };
  return format;
}
} // namespace varseg
