#include "io/ImageReader.h"

#include "grid/Message.h"
#include "io/ImageFormats.h"

#include <filesystem>

namespace varseg
{
Volume
ReadImage(const std::string & path)
{
  const Format                    format = FormatOfName(path);
  const itk::ImageIOBase::Pointer io = MakeImageIO(format);
  if (!std::filesystem::exists(path) || !io)
  {
    Fail("Cannot read ", path, ": there is no such image file. Check the path.");
  }
  io->SetFileName(path);
  io->ReadImageInformation();
  const unsigned int axes = io->GetNumberOfDimensions();
  Geometry           geometry = WithDimension({}, axes);
  const bool         isPicture = format == Format::Png || format == Format::Jpeg;
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    geometry.size[axis] = io->GetDimensions(axis);
    geometry.spacing[axis] = isPicture ? 1.0 : io->GetSpacing(axis);
    geometry.origin[axis] = io->GetOrigin(axis);
    for (unsigned int row = 0; row < axes; ++row)
    {
      geometry.direction[row * axes + axis] = io->GetDirection(axis)[row];
    }
  }
  Volume volume(geometry, ScalarOfComponentType(io->GetComponentType()), io->GetNumberOfComponents());
  io->SetIORegion(WholeRegion(*io));
  io->Read(volume.pixels.get());
  volume.name = path;
  volume.isPicture = isPicture;
  volume.isColour = io->GetPixelType() == itk::IOPixelEnum::RGB;
  if (axes == 4 && geometry.size[3] == 1)
  {
    volume.geometry = WithDimension(geometry, 3);
  }
  return volume;
}
} // namespace varseg
