#include "io/ImageWriter.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/ImageFormats.h"
#include "io/ImageReader.h"
#include "io/LibraryChatter.h"
#include "io/Nifti.h"
#include "io/Segmentation.h"
#include "io/TextFile.h"

#include "itkMetaDataObject.h"

#include <cstring>

namespace varseg
{
namespace
{
void
WriteWithItk(const std::string & path, const Volume & volume)
{
  const itk::ImageIOBase::Pointer io = MakeImageIO(FormatOfName(path));
  const unsigned int              axes = volume.Dimension();
  io->SetNumberOfDimensions(axes);
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    io->SetDimensions(axis, volume.geometry.size[axis]);
    io->SetSpacing(axis, volume.geometry.spacing[axis]);
    io->SetOrigin(axis, volume.geometry.origin[axis]);
    std::vector<double> direction(axes);
    for (unsigned int row = 0; row < axes; ++row)
    {
      direction[row] = volume.geometry.direction[row * axes + axis];
    }
    io->SetDirection(axis, direction);
  }
  io->SetComponentType(ComponentTypeOf(volume.scalar));
  io->SetNumberOfComponents(volume.channels);
  const itk::IOPixelEnum several = volume.isColour ? itk::IOPixelEnum::RGB : itk::IOPixelEnum::VECTOR;
  io->SetPixelType(volume.channels > 1 ? several : itk::IOPixelEnum::SCALAR);
  for (const auto & [key, value] : volume.fields)
  {
    itk::EncapsulateMetaData(io->GetMetaDataDictionary(), key, value);
  }
  io->SetUseCompression(true);
  io->SetFileName(path);
  io->SetIORegion(WholeRegion(*io));
  io->Write(volume.pixels.get());
}

/** The number of axes up to the last that is longer than one voxel, but at least two. */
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

[[noreturn]] void
Refuse(const std::string & path, const std::string & cause)
{
  Fail("Cannot write ", path, ": ", cause, ". Name a .nii.gz, .nrrd or .mha file.");
}

Format
WritableFormat(const std::string & path, const Geometry & geometry)
{
  const Format format = FormatOfName(path);
  if (format == Format::Unknown || format == Format::Dicom)
  {
    Refuse(path, "its ending names no format that can be written");
  }
  if (format == Format::Jpeg)
  {
    Refuse(path, "JPEG would smear the values");
  }
  if ((format == Format::Png && UsedAxes(geometry) > 2) || (format == Format::Tiff && UsedAxes(geometry) > 3))
  {
    Refuse(path, Text("the format cannot hold an image of size ", geometry.size));
  }
  if (format == Format::Nifti && *std::max_element(geometry.size.begin(), geometry.size.end()) > 32767)
  {
    Fail("Cannot write ", path, ": NIfTI cannot hold an axis past 32767 voxels. Name a .nrrd file.");
  }
  if ((HasEnding(path, ".hdr") || HasEnding(path, ".img")) && Lowered(path).back() != path.back())
  {
    Refuse(path, "a pair of .hdr and .img files needs its endings in lower case");
  }
  return format;
}
} // namespace

void
RequireFormatForLabels(const std::string & path, const Volume & image, double lowest, double highest, Remarks & remarks)
{
  const Geometry & geometry = image.geometry;
  const Format     format = WritableFormat(path, geometry);
  const bool       isPicture = format == Format::Png || format == Format::Tiff;
  const bool       isSegmentation = HasEnding(path, ".seg.nrrd");
  if ((isPicture || isSegmentation) && (lowest < 0 || (isPicture && highest > 65535)))
  {
    Refuse(path, Text("the format cannot hold the label ", lowest < 0 ? lowest : highest));
  }
  if (isSegmentation && geometry.size.size() > 3)
  {
    Refuse(path, "a segmentation has at most three axes");
  }
  Geometry kept = PlainGeometry(geometry.size);
  std::copy_n(geometry.spacing.begin(), format == Format::Tiff ? 2 : 0, kept.spacing.begin());
  if (isPicture && !GridDifference(kept, geometry).empty())
  {
    remarks.warnings.push_back(path +
                               " cannot hold the image's position, so it will not overlay it. NIfTI and NRRD can.");
  }
}

void
RequireFormatForValues(const std::string & path, const Volume & image)
{
  const Format format = WritableFormat(path, image.geometry);
  if (format == Format::Png || HasEnding(path, ".seg.nrrd") || (format == Format::Tiff && image.Dimension() > 2))
  {
    Refuse(path, "the format cannot hold this output's real numbers or channels");
  }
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
WriteImage(const std::string & path, Volume volume)
{
  if (const Format format = FormatOfName(path); format == Format::Png || format == Format::Tiff)
  {
    volume.geometry = WithDimension(volume.geometry, UsedAxes(volume.geometry));
  }
  if (!volume.niftiHeader.empty() && (HasEnding(path, ".nii") || HasEnding(path, ".nii.gz")))
  {
    WriteNiftiLikeSource(path, volume);
    return;
  }
  // Several of ITK's writers say nothing of a full disk.
  try
  {
    const LibraryChatter chatter;
    WriteWithItk(path, volume);
    Remarks      ignored;
    const Volume written = ReadImage(path, ignored);
    if (written.Bytes() == volume.Bytes() &&
        std::memcmp(written.pixels.get(), volume.pixels.get(), volume.Bytes()) == 0)
    {
      return;
    }
  }
  catch (const itk::ExceptionObject & error)
  {
    Fail(CauseOf(error));
  }
  catch (const Error &) // NOLINT(bugprone-empty-catch): the same cause as a difference.
  {}
  Fail("the file did not read back whole");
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
  if (asSegments)
  {
    labels.geometry = WithDimension(labels.geometry, 3);
    labels.fields = SegmentFields(labels, values);
  }
  WriteImage(path, labels);
}
} // namespace varseg
