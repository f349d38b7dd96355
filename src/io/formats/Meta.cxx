// SPDX-License-Identifier: Apache-2.0
#include "grid/Message.h"
#include "io/TextFile.h"
#include "io/formats/ItkFile.h"

#include "itkMetaImageIO.h"

#include <iostream>

namespace varseg
{
namespace
{
class MetaReader : public ItkReader
{
public:
  explicit MetaReader(const Reading & reading)
    : ItkReader(itk::MetaImageIO::New().GetPointer(), reading.path)
    , m_Stream(std::cerr.rdbuf(&m_Printed))
  {}
  ~MetaReader() override { std::cerr.rdbuf(m_Stream); }

  /** The library only prints that a file is short. In the helper program, nothing else does. */
  void
  ReadVoxels(Volume & volume) override
  {
    ItkReader::ReadVoxels(volume);
    if (const std::string heard = Trimmed(OnOneLine(m_Printed.str())); !heard.empty())
    {
      Fail(heard.substr(0, 200));
    }
  }

private:
  std::stringbuf   m_Printed;
  std::streambuf * m_Stream;
};
} // namespace

Format
MetaFormat()
{
  Format format{ "MetaImage", { ".mha", ".mhd" }, nullptr, Open<MetaReader> };
  format.write = [](const std::string & path, const Volume & volume) {
    WriteWithItk(*itk::MetaImageIO::New(), path, volume);
  };
  format.needsReadingBack = true;
  return format;
}
} // namespace varseg
