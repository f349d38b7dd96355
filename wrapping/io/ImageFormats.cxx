#include "io/ImageFormats.h"

#include "grid/Message.h"
#include "io/TextFile.h"

#include "itkGDCMImageIO.h"
#include "itkJPEGImageIO.h"
#include "itkMetaImageIO.h"
#include "itkNiftiImageIO.h"
#include "itkNrrdImageIO.h"
#include "itkPNGImageIO.h"
#include "itkTIFFImageIO.h"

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
