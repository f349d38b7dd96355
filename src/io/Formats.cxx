// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"
#include "grid/Limits.h"
#include "grid/Message.h"
#include "io/Format.h"
#include "io/TextFile.h"
#include "io/Path.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <numeric>

#define VARSEG_FORMATS(Each) Each(Nifti) Each(Nrrd) Each(Meta) Each(Mgh) Each(Dicom) Each(Tiff) Each(Png) Each(Jpeg)

namespace varseg
{
#define VARSEG_DECLARE(Name) Format Name##Format();
VARSEG_FORMATS(VARSEG_DECLARE)

const std::vector<Format> &
Formats()
{
#define VARSEG_DESCRIBE(Name) Name##Format(),
  static const std::vector<Format> formats{ VARSEG_FORMATS(VARSEG_DESCRIBE) };
  return formats;
}

const Format *
FormatOfName(const std::string & path)
{
  for (const Format & format : Formats())
  {
    for (const std::string & ending : format.endings)
    {
      if (HasEnding(path, ending))
      {
        return &format;
      }
    }
  }
  return nullptr;
}

std::string
HeadOf(const std::string & path)
{
  std::string head(132, ' ');
  std::ifstream(PathOf(path), std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  return head;
}

const Format &
FormatOfPath(const std::string & path)
{
  std::error_code unknown;
  const bool      isFolder = std::filesystem::is_directory(PathOf(path), unknown);
  if (!isFolder && !std::ifstream(PathOf(path)))
  {
    throw Advice(Text(std::strerror(errno), ". Check the path"));
  }
  const Format *    named = isFolder ? nullptr : FormatOfName(path);
  const std::string head = isFolder ? "" : HeadOf(path);
  std::string       names;
  for (const Format & format : Formats())
  {
    const bool isRecognized = isFolder ? format.readsFolders : format.recognizes && format.recognizes(head);
    if (isRecognized && !(named && named->isKnownByName))
    {
      return format;
    }
    names += (names.empty() ? "" : ", ") + format.name;
  }
  if (!named)
  {
    throw Advice("its format is not known. Give one of " + names);
  }
  return *named;
}

void
RequireRoomFor(const Volume & header)
{
  const auto & size = header.geometry.size;
  const double voxels = std::accumulate(size.begin(), size.end(), size.empty() ? 0.0 : 1.0, std::multiplies<>());
  if (voxels == 0.0 || voxels > maxVoxels || header.channels == 0 || header.channels > maxChannels)
  {
    Fail("its header claims ",
         size,
         " voxels of ",
         header.channels,
         " channels, and the limits are ",
         maxVoxels,
         " voxels and ",
         maxChannels,
         " channels");
  }
  try
  {
    // A filter also needs the values as floats, and its labels.
    RequireMemory(static_cast<double>(header.Bytes()) + 4.0 * voxels * (header.channels + 1),
                  "it",
                  "Crop it; --mask narrows the work but not the image");
  }
  catch (const Error & error)
  {
    throw Advice(error.what());
  }
}

std::size_t
UsedAxes(const Geometry & geometry)
{
  std::size_t axes = geometry.size.size();
  while (axes > 2 && geometry.size[axes - 1] == 1)
  {
    --axes;
  }
  return axes;
}
} // namespace varseg
