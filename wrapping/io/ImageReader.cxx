#include "io/ImageReader.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/Isolation.h"
#include "io/LibraryChatter.h"

namespace varseg
{
namespace
{
Volume
ReadWith(const Format & format, const Reading & reading)
{
  const std::unique_ptr<Reader> reader = format.open(reading);
  Volume                        volume = reader->ReadHeader();
  RequireRoomFor(volume);
  const Frame check(volume.geometry);
  volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
  reader->ReadVoxels(volume);
  return volume;
}

Volume
ReadSafely(const std::string & path, Remarks & remarks, const ReadOptions & options)
{
  const Format &        format = FormatOfPath(path);
  const LibraryChatter  chatter;
  std::set<std::string> deadly;
  const auto            read = [&] { return ReadWith(format, { path, options, remarks, chatter, deadly }); };
  while (format.needsIsolation)
  {
    try
    {
      return ReadIsolated(read, remarks);
    }
    catch (const Crash & crash)
    {
      if (!crash.isDispensable || !deadly.insert(crash.file).second)
      {
        throw Advice(Text("the ",
                          format.name,
                          " library crashed on ",
                          crash.file.empty() || crash.file == path ? "it" : crash.file,
                          ". Export it again, without compression or in another format"));
      }
    }
  }
  return read();
}
} // namespace

Volume
ReadImage(const std::string & path, Remarks & remarks, const ReadOptions & options)
try
{
  Volume volume = ReadSafely(path, remarks, options);
  volume.name = path;
  volume.geometry = WithoutSpareAxes(volume.geometry);
  return volume;
}
catch (const Advice & advice)
{
  Fail("Cannot read ", path, ": ", advice.what(), ".");
}
catch (const std::exception & error)
{
  Fail("Cannot read ", path, ": ", error.what(), ". If it is damaged, copy or export it again.");
}

Volume
ReadImage(const std::string & path, Remarks & remarks, const std::string & series)
{
  return ReadImage(path, remarks, ReadOptions{ series });
}

Volume
ReadOwnImage(const std::string & path)
{
  Remarks ignored;
  return ReadWith(FormatOfPath(path), { path, {}, ignored, LibraryChatter(), {} });
}
} // namespace varseg
