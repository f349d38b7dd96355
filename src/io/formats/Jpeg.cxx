// SPDX-License-Identifier: Apache-2.0
#include "grid/Message.h"
#include "io/formats/ItkFile.h"

#include "itkJPEGImageIO.h"

#include <fstream>
#include <iterator>

namespace varseg
{
namespace
{
/** libjpeg paints missing rows grey. */
void
RequireWholeJpeg(const std::string & path)
{
  std::ifstream     file(path, std::ios::binary);
  const std::string bytes{ std::istreambuf_iterator<char>(file), {} };
  // A thumbnail has a scan and an end of its own, so look after the last scan; but appended data may mimic a scan.
  const std::size_t end = bytes.rfind("\xFF\xD9");
  const std::size_t scan = bytes.rfind(std::string("\xFF\xDA\x00", 3));
  if (end == std::string::npos || (scan != std::string::npos && scan > end))
  {
    Fail("it is cut short");
  }
}
} // namespace

Format
JpegFormat()
{
  Format format{ "JPEG", { ".jpg", ".jpeg" } };
  format.recognizes = [](const std::string & head) { return head.rfind("\xFF\xD8\xFF", 0) == 0; };
  format.open = [](const Reading & reading) -> std::unique_ptr<Reader> {
    RequireWholeJpeg(reading.path);
    return std::make_unique<PictureReader>(itk::JPEGImageIO::New().GetPointer(), reading.path);
  };
  format.objection = [](const std::string &, const Contents &) { return std::string("JPEG would smear the values"); };
  return format;
}
} // namespace varseg
