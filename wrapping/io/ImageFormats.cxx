#include "io/ImageFormats.h"

#include "grid/Frame.h"
#include "grid/Limits.h"
#include "grid/Message.h"
#include "io/TextFile.h"

#include "itkGDCMImageIO.h"
#include "itkJPEGImageIO.h"
#include "itkMetaDataObject.h"
#include "itkMetaImageIO.h"
#include "itkNiftiImageIO.h"
#include "itkNrrdImageIO.h"
#include "itkPNGImageIO.h"
#include "itkTIFFImageIO.h"

#include <fstream>

namespace varseg
{
Format
FormatOfName(const std::string & path)
{
  static const std::pair<const char *, Format> endings[] = {
    { ".nii", Format::Nifti }, { ".nii.gz", Format::Nifti }, { ".hdr", Format::Nifti }, { ".img", Format::Nifti },
    { ".nrrd", Format::Nrrd }, { ".nhdr", Format::Nrrd },    { ".mha", Format::Meta },  { ".mhd", Format::Meta },
    { ".tif", Format::Tiff },  { ".tiff", Format::Tiff },    { ".png", Format::Png },   { ".jpg", Format::Jpeg },
    { ".jpeg", Format::Jpeg }, { ".dcm", Format::Dicom }
  };
  for (const auto & [ending, format] : endings)
  {
    if (HasEnding(path, ending))
    {
      return format;
    }
  }
  return Format::Unknown;
}

Format
FormatOfContent(const std::string & path)
{
  std::string head(132, ' ');
  std::ifstream(path, std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  static const std::tuple<std::size_t, std::string, Format> marks[] = { { 128, "DICM", Format::Dicom },
                                                                        { 0, "\x89PNG", Format::Png },
                                                                        { 0, "\xFF\xD8\xFF", Format::Jpeg },
                                                                        { 0, "NRRD000", Format::Nrrd } };
  for (const auto & [offset, mark, format] : marks)
  {
    if (head.compare(offset, mark.size(), mark) == 0)
    {
      return format;
    }
  }
  return Format::Unknown;
}

itk::ImageIOBase::Pointer
MakeImageIO(Format format)
{
  switch (format)
  {
    case Format::Nifti:
      return itk::NiftiImageIO::New().GetPointer();
    case Format::Nrrd:
      return itk::NrrdImageIO::New().GetPointer();
    case Format::Meta:
      return itk::MetaImageIO::New().GetPointer();
    case Format::Tiff:
      return itk::TIFFImageIO::New().GetPointer();
    case Format::Png:
      return itk::PNGImageIO::New().GetPointer();
    case Format::Jpeg:
      return itk::JPEGImageIO::New().GetPointer();
    case Format::Dicom:
      return itk::GDCMImageIO::New().GetPointer();
    case Format::Unknown:
      break;
  }
  return nullptr;
}

namespace
{
using Type = itk::IOComponentEnum;
// In the order of Scalar.
constexpr std::array<Type, 10> componentTypes{
  Type::CHAR, Type::UCHAR,    Type::SHORT,     Type::USHORT, Type::INT,
  Type::UINT, Type::LONGLONG, Type::ULONGLONG, Type::FLOAT,  Type::DOUBLE
};
} // namespace

itk::IOComponentEnum
ComponentTypeOf(Scalar scalar)
{
  return componentTypes.at(static_cast<std::size_t>(scalar));
}

Scalar
ScalarOfComponentType(itk::IOComponentEnum type)
{
  if (type == Type::LONG || type == Type::ULONG)
  {
    return type == Type::LONG ? ScalarOf<long>() : ScalarOf<unsigned long>();
  }
  const std::size_t position = std::find(componentTypes.begin(), componentTypes.end(), type) - componentTypes.begin();
  if (position == componentTypes.size())
  {
    Fail("its pixel type is not supported");
  }
  return static_cast<Scalar>(position);
}

itk::ImageIORegion
WholeRegion(const itk::ImageIOBase & io)
{
  itk::ImageIORegion region(io.GetNumberOfDimensions());
  for (unsigned int axis = 0; axis < io.GetNumberOfDimensions(); ++axis)
  {
    region.SetSize(axis, io.GetDimensions(axis));
  }
  return region;
}

Volume
DescribeFile(itk::ImageIOBase & io)
{
  const std::size_t axes = io.GetNumberOfDimensions();
  Volume            volume;
  Geometry &        geometry = volume.geometry = WithDimension({}, axes);
  double            voxels = axes > 0 ? 1.0 : 0.0;
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    geometry.size[axis] = io.GetDimensions(axis);
    voxels *= static_cast<double>(geometry.size[axis]);
    const double spacing = io.GetSpacing(axis);
    geometry.spacing[axis] = spacing == 0.0 && geometry.size[axis] == 1 ? 1.0 : std::abs(spacing);
    geometry.origin[axis] = io.GetOrigin(axis);
    for (std::size_t row = 0; row < axes; ++row)
    {
      geometry.direction[row * axes + axis] = std::copysign(1.0, spacing) * io.GetDirection(axis).at(row);
    }
  }
  volume.channels = io.GetNumberOfComponents();
  if (voxels == 0.0 || voxels > maxVoxels || volume.channels == 0 || volume.channels > maxChannels)
  {
    Fail("its header claims ",
         geometry.size,
         " voxels of ",
         volume.channels,
         " channels, and the limits are ",
         maxVoxels,
         " voxels and ",
         maxChannels,
         " channels");
  }
  volume.scalar = ScalarOfComponentType(io.GetComponentType());
  volume.isColour = io.GetPixelType() == itk::IOPixelEnum::RGB || io.GetPixelType() == itk::IOPixelEnum::RGBA;
  volume.hasAlpha = io.GetPixelType() == itk::IOPixelEnum::RGBA;
  const itk::MetaDataDictionary & dictionary = io.GetMetaDataDictionary();
  for (const std::string & key : dictionary.GetKeys())
  {
    if (std::string value; itk::ExposeMetaData(dictionary, key, value))
    {
      volume.fields[key] = value;
    }
  }
  return volume;
}

void
Allocate(Volume & volume)
{
  // A filter also needs the values as floats, and its labels.
  const double working = 4.0 * static_cast<double>(VoxelCount(volume.geometry)) * (volume.channels + 1);
  try
  {
    RequireMemory(
      static_cast<double>(volume.Bytes()) + working, "it", "Crop it; --mask narrows the work but not the image");
  }
  catch (const Error & error)
  {
    throw Advice(error.what());
  }
  volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
}

std::string
CauseOf(const itk::ExceptionObject & error)
{
  std::string cause = error.GetDescription();
  if (const std::size_t end = cause.find("): "); cause.rfind("ITK ERROR", 0) == 0 || cause.rfind("itk::ERROR", 0) == 0)
  {
    cause.erase(0, end == std::string::npos ? cause.find(": ") + 2 : end + 3);
  }
  std::replace(cause.begin(), cause.end(), '\n', ' ');
  return Trimmed(cause);
}
} // namespace varseg
