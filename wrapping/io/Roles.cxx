#include "io/Roles.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Segmentation.h"
#include "io/TextFile.h"

#include <algorithm>

namespace varseg
{
namespace
{
bool
IsGrey(const Volume & volume)
{
  return WithType(volume.scalar, volume.pixels.get(), [&](const auto * pixel) {
    for (std::size_t left = VoxelCount(volume.geometry); left > 0; --left, pixel += volume.channels)
    {
      if (pixel[0] != pixel[1] || pixel[0] != pixel[2])
      {
        return false;
      }
    }
    return true;
  });
}

Volume
LabelsOfColours(const Volume & volume)
{
  const Volume      parts = volume.As(Scalar::Float);
  const std::size_t count = VoxelCount(volume.geometry);
  const auto        colourAt = [&](std::size_t voxel) {
    const float * pixel = parts.Data<float>() + voxel * volume.channels;
    if (volume.hasAlpha && pixel[volume.channels - 1] == 0.0F)
    {
      return 0.0;
    }
    return volume.isColour ? (pixel[0] * 65536.0 + pixel[1]) * 65536.0 + pixel[2] : pixel[0];
  };
  std::map<double, std::int32_t> numbers{ { 0.0, 0 } };
  for (std::size_t voxel = 0; voxel < count; ++voxel)
  {
    numbers.try_emplace(colourAt(voxel));
  }
  std::int32_t next = 0;
  for (auto & [colour, number] : numbers)
  {
    number = volume.isColour ? next++ : static_cast<std::int32_t>(colour);
  }
  Volume labels(volume.geometry, Scalar::Int32);
  labels.name = volume.name;
  labels.hasPosition = volume.hasPosition;
  for (std::size_t voxel = 0; voxel < count; ++voxel)
  {
    labels.Data<std::int32_t>()[voxel] = numbers[colourAt(voxel)];
  }
  return labels;
}
} // namespace

Volume
AsScan(const Volume & volume)
{
  const bool isGrey = volume.isColour && volume.channels >= 3 && IsGrey(volume);
  return volume.Channels(0, isGrey ? 1 : volume.channels - static_cast<unsigned int>(volume.hasAlpha));
}

Volume
AsLabels(const Volume & volume, const std::vector<std::string> & segmentNames, Remarks & remarks)
{
  if (IsSegmentation(volume) || !segmentNames.empty())
  {
    return FlattenSegments(volume, segmentNames, remarks);
  }
  if (HasEnding(volume.name, ".jpg") || HasEnding(volume.name, ".jpeg"))
  {
    remarks.warnings.push_back(volume.name + " is a JPEG, whose compression smears labels. Save it as PNG.");
  }
  if (volume.channels == 1)
  {
    return volume;
  }
  if (!volume.isColour && !volume.hasAlpha)
  {
    Fail(volume.name,
         " has ",
         volume.channels,
         " channels, so it is no mask or label image. Give one with a single channel.");
  }
  return LabelsOfColours(volume);
}

std::vector<Volume>
AsPlanes(const Volume & volume, unsigned int dimension)
{
  const Volume        scan = AsScan(volume);
  const bool          hasExtraAxis = scan.Dimension() == dimension + 1 && scan.geometry.size.back() > 1;
  std::vector<Volume> planes;
  for (unsigned int channel = 0; channel < scan.channels; ++channel)
  {
    const Volume whole = scan.Channels(channel, 1);
    for (std::size_t entry = 0; entry < (hasExtraAxis ? scan.geometry.size.back() : 1); ++entry)
    {
      Volume & plane = planes.emplace_back(whole);
      plane.geometry = hasExtraAxis ? WithDimension(whole.geometry, dimension) : whole.geometry;
      plane.pixels = std::shared_ptr<void>(whole.pixels, whole.Data<char>() + entry * plane.Bytes());
    }
  }
  return planes;
}
} // namespace varseg
