// SPDX-License-Identifier: Apache-2.0
#include "io/ImageWriter.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/ImageReader.h"
#include "io/isolation/Isolation.h"
#include "io/TextFile.h"
#include "io/Segmentation.h"

#include <cstring>

namespace varseg
{
namespace
{
const Format &
FormatThatHolds(const std::string & path, const Contents & contents)
{
  const Format * format = FormatOfName(path);
  std::string    objection = format ? "" : "its ending names no format that can be written";
  if (format && format->objection)
  {
    objection = format->objection(path, contents);
  }
  if (!format || !objection.empty())
  {
    Fail("Cannot write ", path, ": ", objection, ". Name a .nrrd or .mha file, which hold any result.");
  }
  return *format;
}

bool
ReadsBack(const Format & format, const std::string & path, const Volume & volume)
try
{
  Remarks      ignored;
  const Volume read = ReadInPlace(format, { path, {}, ignored, {} });
  const Volume written = volume.endsInList ? WithChannelsAsAxis(read) : read;
  return written.Bytes() == volume.Bytes() &&
         std::memcmp(written.pixels.get(), volume.pixels.get(), volume.Bytes()) == 0;
}
catch (const Error &)
{
  return false;
}
} // namespace

void
RequireFormatForLabels(const std::string & path, const Volume & image, double lowest, double highest, Remarks & remarks)
{
  const Format & format = FormatThatHolds(path, { image, true, lowest, highest });
  if (format.keptOf && !GridDifference(format.keptOf(image.geometry), image.geometry).empty())
  {
    remarks.warnings.push_back(path +
                               " cannot hold the image's position, so it will not overlay it. NIfTI and NRRD can.");
  }
}

void
WarnOfLosses(const std::string & path, const Volume & labels, Remarks & remarks)
{
  if (const Format * format = FormatOfName(path); format && format->losses)
  {
    remarks.Add({ format->losses(path, labels), {} });
  }
}

void
RequireFormatForValues(const std::string & path, const Volume & image)
{
  FormatThatHolds(path, { image });
}

Volume
OnImageGrid(Volume output, const Volume & image)
{
  output.niftiHeader = image.niftiHeader;
  output.dicom = image.dicom;
  output.statesUnit = image.statesUnit;
  // An array's axes are turned only so that points come in its order. In a file they are plain again.
  if (!image.hasPosition)
  {
    output.geometry.direction = PlainGeometry(image.geometry.size).direction;
  }
  return output;
}

Volume
WithChannelsAsAxis(const Volume & volume)
{
  if (volume.channels == 1)
  {
    return volume;
  }
  Geometry geometry = WithDimension(volume.geometry, volume.Dimension() + 1);
  geometry.size.back() = volume.channels;
  Volume stacked(geometry, volume.scalar);
  stacked.niftiHeader = volume.niftiHeader;
  stacked.endsInList = true;
  WithType(volume.scalar, stacked.pixels.get(), [&, count = VoxelCount(volume.geometry)](auto * out) {
    const auto * in = static_cast<decltype(out)>(volume.pixels.get());
    for (std::size_t channel = 0; channel < volume.channels; ++channel)
    {
      for (std::size_t voxel = 0; voxel < count; ++voxel)
      {
        out[channel * count + voxel] = in[voxel * volume.channels + channel];
      }
    }
  });
  return stacked;
}

void
WriteInPlace(const Format & format, const std::string & path, const Volume & volume)
{
  format.write(path, volume);
  if (format.needsReadingBack && !ReadsBack(format, path, volume))
  {
    Fail("the file did not read back whole");
  }
}

void
WriteImage(const std::string & path, const Volume & volume)
{
  const Format * format = FormatOfName(path);
  if (!format || !format->write)
  {
    Fail("its ending names no format that can be written");
  }
  NeedsHelper(*format, path) ? WriteByHelper(*format, path, volume) : WriteInPlace(*format, path, volume);
}

void
WriteLabelImage(const std::string & path, Volume labels, const std::vector<std::int64_t> & values, bool asSegments)
{
  for (const Scalar scalar : { Scalar::UInt8, Scalar::UInt16, Scalar::Int16, Scalar::Int32 })
  {
    if (std::all_of(values.begin(), values.end(), [scalar](std::int64_t value) { return CanHold(scalar, value); }))
    {
      labels = labels.As(scalar);
      break;
    }
  }
  labels.segments = LooksOf(labels, values);
  if (asSegments || HasEnding(path, ".seg.nrrd"))
  {
    labels.geometry = WithDimension(labels.geometry, 3);
    labels.fields = SegmentFields(labels);
  }
  WriteImage(path, labels);
}
} // namespace varseg
