// SPDX-License-Identifier: Apache-2.0
#include "io/Volume.h"

#include "grid/Buffer.h"
#include "grid/Frame.h"
#include "grid/Scalars.h"

#include <algorithm>

namespace varseg
{
std::vector<std::size_t>
DicomSource::FrameBounds(std::size_t count) const
{
  std::vector<std::size_t> bounds{ 0 };
  for (std::size_t slice = 1; slice < count; ++slice)
  {
    if (slice >= slices.size() || slices[slice].position != slices[slice - 1].position)
    {
      bounds.push_back(slice);
    }
  }
  bounds.push_back(count);
  return bounds;
}

Volume::Volume(Geometry grid, Scalar type, unsigned int channelCount)
  : geometry(std::move(grid))
  , scalar(type)
  , channels(channelCount)
{
  const auto bytes = std::make_shared<Mask>(Zeros<std::uint8_t>(static_cast<std::ptrdiff_t>(Bytes()) + 1));
  pixels = std::shared_ptr<void>(bytes, bytes->data());
}

std::size_t
Volume::Bytes() const
{
  return VoxelCount(geometry) * channels * SizeOf(scalar);
}

Volume
Volume::As(Scalar type) const
{
  Volume converted = *this;
  if (type == scalar)
  {
    return converted;
  }
  converted.scalar = type;
  converted.pixels = Volume(geometry, type, channels).pixels;
  const ImageView     flat{ {}, pixels.get(), scalar, 1 };
  std::vector<double> values;
  WithType(scalar, flat.data, [&](const auto * all) {
    ForUsedPages(all, VoxelCount(geometry) * channels, [&](std::size_t first, std::size_t length) {
      values.resize(length);
      ReadRow(flat, static_cast<std::ptrdiff_t>(first), static_cast<std::ptrdiff_t>(length), 0, values.data());
      WithType(type, converted.pixels.get(), [&](auto * data) { std::copy_n(values.data(), length, data + first); });
    });
  });
  return converted;
}

Volume
Volume::Channels(unsigned int first, unsigned int count) const
{
  Volume part = *this;
  part.hasAlpha = false;
  part.isColor = isColor && count == 3;
  if (count == channels)
  {
    return part;
  }
  part.channels = count;
  part.pixels = Volume(geometry, scalar, count).pixels;
  WithType(scalar, part.pixels.get(), [&, voxels = VoxelCount(geometry)](auto * out) {
    const auto * in = static_cast<decltype(out)>(pixels.get());
    for (std::size_t voxel = 0; voxel < voxels; ++voxel)
    {
      std::copy_n(in + voxel * channels + first, count, out + voxel * count);
    }
  });
  return part;
}

Volume
Volume::Entry(std::size_t index) const
{
  Volume entry = *this;
  entry.geometry = WithDimension(geometry, Dimension() - 1);
  entry.pixels = std::shared_ptr<void>(pixels, Data<char>() + index * entry.Bytes());
  const std::size_t slices = dicom.slices.size() / geometry.size.back();
  entry.dicom.slices.assign(dicom.slices.data() + index * slices, dicom.slices.data() + (index + 1) * slices);
  return entry;
}

std::pair<double, double>
Volume::Range() const
{
  return WithType(scalar, pixels.get(), [count = VoxelCount(geometry) * channels](auto * values) {
    std::remove_pointer_t<decltype(values)> low = 0;
    auto                                    high = low;
    ForUsedPages(values, count, [&](std::size_t first, std::size_t length) {
      for (std::size_t i = first; i < first + length; ++i)
      {
        low = std::min(low, values[i]);
        high = std::max(high, values[i]);
      }
    });
    return std::pair<double, double>(low, high);
  });
}

Geometry
PlainGeometry(const std::vector<std::size_t> & size)
{
  Geometry geometry = WithDimension({}, size.size());
  geometry.size = size;
  return geometry;
}

Geometry
WithDimension(const Geometry & geometry, std::size_t dimension)
{
  Geometry resized = geometry;
  resized.size.resize(dimension, 1);
  resized.start.resize(dimension, 0);
  resized.spacing.resize(dimension, 1.0);
  resized.origin.resize(dimension, 0.0);
  resized.direction.clear();
  const std::size_t old = geometry.size.size();
  for (std::size_t row = 0; row < dimension; ++row)
  {
    for (std::size_t column = 0; column < dimension; ++column)
    {
      resized.direction.push_back(row < old && column < old ? geometry.direction[row * old + column]
                                                            : (row == column ? 1.0 : 0.0));
    }
  }
  return resized;
}

Geometry
WithoutSpareAxes(Geometry geometry)
{
  while (geometry.size.size() > 3 && geometry.size.back() == 1)
  {
    geometry = WithDimension(geometry, geometry.size.size() - 1);
  }
  return geometry;
}
} // namespace varseg
