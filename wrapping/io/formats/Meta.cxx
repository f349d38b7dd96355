#include "grid/Message.h"
#include "io/LibraryChatter.h"
#include "io/formats/ItkFile.h"

#include "itkMetaImageIO.h"

namespace varseg
{
namespace
{
class MetaReader : public ItkReader
{
public:
  explicit MetaReader(const Reading & reading)
    : ItkReader(itk::MetaImageIO::New().GetPointer(), reading.path)
    , m_Chatter(reading.chatter)
  {}

  /** The library only prints that a file is short. */
  void
  ReadVoxels(Volume & volume) override
  {
    ItkReader::ReadVoxels(volume);
    if (const std::string heard = m_Chatter.Heard(); !heard.empty())
    {
      Fail(heard.substr(0, 200));
    }
  }

private:
  const LibraryChatter & m_Chatter;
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
