// SPDX-License-Identifier: Apache-2.0
#include "io/ImageReader.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/isolation/Isolation.h"

namespace varseg
{
namespace
{
/** Carries what the caller's check threw past the handlers that blame the file. */
struct Interruption
{
  std::exception_ptr thrown;
};

ReadOptions
WithInterruptionWrapped(ReadOptions options)
{
  options.checkInterrupt = [check = options.checkInterrupt] {
    try
    {
      check();
    }
    catch (...)
    {
      throw Interruption{ std::current_exception() };
    }
  };
  return options;
}
} // namespace

Volume
ReadInPlace(const Format & format, const Reading & reading)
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
ReadImage(const std::string & path, Remarks & remarks, const ReadOptions & given)
try
{
  const Format &    format = FormatOfPath(path);
  const ReadOptions options = WithInterruptionWrapped(given);
  Volume            volume = NeedsHelper(format, path) ? ReadByHelper(format, path, options, remarks)
                                                       : ReadInPlace(format, { path, options, remarks, {} });
  volume.name = volume.path = path;
  volume.geometry = WithoutSpareAxes(volume.geometry);
  return volume;
}
catch (const Interruption & interruption)
{
  std::rethrow_exception(interruption.thrown);
}
catch (const Advice & advice)
{
  Fail("Cannot read ", path, ": ", advice.what(), ".");
}
catch (const std::exception & error)
{
  Fail("Cannot read ", path, ": ", error.what(), ". If it is damaged, copy or export it again.");
}
} // namespace varseg
