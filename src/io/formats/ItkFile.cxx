// SPDX-License-Identifier: Apache-2.0
#include "io/formats/ItkFile.h"

#include "grid/Message.h"
#include "io/TextFile.h"

#include "itkMetaDataObject.h"

namespace varseg
{
namespace
{
using Component = itk::IOComponentEnum;
// In the order of Scalar.
constexpr std::array<Component, 10> componentTypes{ Component::CHAR,     Component::UCHAR,     Component::SHORT,
                                                    Component::USHORT,   Component::INT,       Component::UINT,
                                                    Component::LONGLONG, Component::ULONGLONG, Component::FLOAT,
                                                    Component::DOUBLE };

Scalar
ScalarOfComponent(Component type)
{
  if (type == Component::LONG || type == Component::ULONG)
  {
    return type == Component::LONG ? ScalarOf<long>() : ScalarOf<unsigned long>();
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

/** With the cause on one line, without source file, class or address. */
[[noreturn]] void
Rethrow(const itk::ExceptionObject & error)
{
  std::string cause = error.GetDescription();
  if (const std::size_t end = cause.find("): "); cause.rfind("ITK ERROR", 0) == 0 || cause.rfind("itk::ERROR", 0) == 0)
  {
    cause.erase(0, end == std::string::npos ? cause.find(": ") + 2 : end + 3);
  }
  Fail(Trimmed(OnOneLine(cause)));
}

Geometry
GeometryOf(const itk::ImageIOBase & io)
{
  const std::size_t axes = io.GetNumberOfDimensions();
  Geometry          geometry = WithDimension({}, axes);
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    geometry.size[axis] = io.GetDimensions(axis);
    const double spacing = io.GetSpacing(axis);
    geometry.spacing[axis] = spacing == 0.0 && geometry.size[axis] == 1 ? 1.0 : std::abs(spacing);
    geometry.origin[axis] = io.GetOrigin(axis);
    for (std::size_t row = 0; row < axes; ++row)
    {
      geometry.direction[row * axes + axis] = std::copysign(1.0, spacing) * io.GetDirection(axis).at(row);
    }
  }
  return geometry;
}
} // namespace

ItkReader::ItkReader(itk::ImageIOBase * io, const std::string & path)
  : m_IO(io)
{
  m_IO->SetFileName(path);
}

Volume
ItkReader::ReadHeader()
try
{
  m_IO->ReadImageInformation();
  Volume volume;
  volume.geometry = GeometryOf(*m_IO);
  volume.channels = m_IO->GetNumberOfComponents();
  volume.scalar = ScalarOfComponent(m_IO->GetComponentType());
  volume.hasAlpha = m_IO->GetPixelType() == itk::IOPixelEnum::RGBA;
  volume.isColor = volume.hasAlpha || m_IO->GetPixelType() == itk::IOPixelEnum::RGB;
  const itk::MetaDataDictionary & dictionary = m_IO->GetMetaDataDictionary();
  for (const std::string & key : dictionary.GetKeys())
  {
    if (std::string value; itk::ExposeMetaData(dictionary, key, value))
    {
      volume.fields[key] = value;
    }
  }
  return volume;
}
catch (const itk::ExceptionObject & error)
{
  Rethrow(error);
}

void
ItkReader::ReadVoxels(Volume & volume)
try
{
  // Some readers stop early without a word. A mark at the end of the buffer shows whether they got there.
  const std::string mark = std::string("\x9E\x37\x79\xB9\x7F\x4A\x7C\x15").substr(0, volume.Bytes());
  char *            tail = volume.Data<char>() + volume.Bytes() - mark.size();
  std::copy(mark.begin(), mark.end(), tail);
  m_IO->SetIORegion(WholeRegion(*m_IO));
  m_IO->Read(volume.pixels.get());
  if (mark.size() == 8 && std::is_permutation(mark.begin(), mark.end(), tail))
  {
    Fail("it holds fewer voxels than its header says");
  }
}
catch (const itk::ExceptionObject & error)
{
  Rethrow(error);
}

Volume
PictureReader::ReadHeader()
{
  Volume volume = ItkReader::ReadHeader();
  volume.geometry = PlainGeometry(volume.geometry.size);
  volume.hasPosition = false;
  volume.hasAlpha = volume.channels % 2 == 0;
  volume.isColor = volume.channels >= 3;
  return volume;
}

void
WriteWithItk(itk::ImageIOBase & io, const std::string & path, const Volume & volume)
try
{
  const unsigned int axes = volume.Dimension();
  io.SetNumberOfDimensions(axes);
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    io.SetDimensions(axis, volume.geometry.size[axis]);
    io.SetSpacing(axis, volume.geometry.spacing[axis]);
    io.SetOrigin(axis, volume.geometry.origin[axis]);
    std::vector<double> direction(axes);
    for (unsigned int row = 0; row < axes; ++row)
    {
      direction[row] = volume.geometry.direction[row * axes + axis];
    }
    io.SetDirection(axis, direction);
  }
  io.SetComponentType(componentTypes.at(static_cast<std::size_t>(volume.scalar)));
  io.SetNumberOfComponents(volume.channels);
  const itk::IOPixelEnum several = volume.isColor ? itk::IOPixelEnum::RGB : itk::IOPixelEnum::VECTOR;
  io.SetPixelType(volume.channels > 1 ? several : itk::IOPixelEnum::SCALAR);
  for (const auto & [key, value] : volume.fields)
  {
    itk::EncapsulateMetaData(io.GetMetaDataDictionary(), key, value);
  }
  io.SetUseCompression(true);
  io.SetFileName(path);
  io.SetIORegion(WholeRegion(io));
  io.Write(volume.pixels.get());
}
catch (const itk::ExceptionObject & error)
{
  Rethrow(error);
}
} // namespace varseg
