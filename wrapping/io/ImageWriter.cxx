#include "io/ImageWriter.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/ImageFormats.h"

namespace varseg
{
namespace
{
Volume
WithChannelsAsAxis(const Volume & volume)
{
  Geometry geometry = WithDimension(volume.geometry, volume.Dimension() + 1);
  geometry.size.back() = volume.channels;
  Volume stacked(geometry, volume.scalar);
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
} // namespace

void
WriteImage(const std::string & path, const Volume & given)
{
  const Volume                    volume = given.channels > 1 && !given.isColour ? WithChannelsAsAxis(given) : given;
  const itk::ImageIOBase::Pointer io = MakeImageIO(FormatOfName(path));
  if (!io)
  {
    Fail("Unknown format of ", path);
  }
  const unsigned int axes = volume.Dimension();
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
  io->SetPixelType(volume.channels > 1 ? itk::IOPixelEnum::RGB : itk::IOPixelEnum::SCALAR);
  io->SetUseCompression(true);
  io->SetFileName(path);
  io->SetIORegion(WholeRegion(*io));
  io->Write(volume.pixels.get());
}

Volume
Narrowed(const Volume & labels)
{
  const auto * values = labels.Data<const std::int32_t>();
  std::int32_t low = 0;
  std::int32_t high = 0;
  for (std::size_t i = 0, count = VoxelCount(labels.geometry); i < count; ++i)
  {
    low = std::min(low, values[i]);
    high = std::max(high, values[i]);
  }
  for (const Scalar scalar : { Scalar::UInt8, Scalar::UInt16, Scalar::Int16 })
  {
    if (CanHold(scalar, low) && CanHold(scalar, high))
    {
      return labels.As(scalar);
    }
  }
  return labels;
}
} // namespace varseg
