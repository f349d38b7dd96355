// SPDX-License-Identifier: Apache-2.0
#include "itkVariationalSegmentationJob.h"

#include "grid/Buffer.h"
#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

#include <cmath>
#include <optional>

namespace varseg
{
namespace
{
/** Where the image's first voxel lies among those of a grid that covers it. */
std::optional<std::vector<double>>
PlaceWithin(const Geometry & larger, const Geometry & image)
{
  const Frame         frame(larger);
  std::vector<double> first = frame.ToIndex(image.origin);
  for (std::size_t axis = 0; axis < first.size(); ++axis)
  {
    first[axis] = std::round(first[axis]);
    if (!(first[axis] >= 0.0 &&
          first[axis] + static_cast<double>(image.size[axis]) <= static_cast<double>(larger.size[axis])))
    {
      return std::nullopt;
    }
  }
  Geometry part = larger;
  part.size = image.size;
  part.origin = frame.ToPoint(first);
  return GridDifference(part, image).empty() ? std::optional(first) : std::nullopt;
}

/** One channel of the voxels from `first` on, on the image's grid. */
ImageView
CopyPart(Job & job, const ImageView & view, const std::vector<double> & first, std::size_t channel)
{
  const Geometry &  image = job.image.geometry;
  const std::size_t count = VoxelCount(image);
  return WithType(view.scalar, view.data, [&](const auto * values) {
    const auto copy = std::make_shared<Buffer<std::decay_t<decltype(*values)>>>(count);
    for (std::size_t row = 0; row < count; row += image.size[0])
    {
      std::size_t source = 0;
      for (std::size_t axis = 0, rest = row, stride = 1; axis < first.size(); ++axis)
      {
        source += (rest % image.size[axis] + static_cast<std::size_t>(first[axis])) * stride;
        rest /= image.size[axis];
        stride *= view.geometry.size[axis];
      }
      for (std::size_t x = 0; x < image.size[0]; ++x)
      {
        (*copy)[row + x] = values[(source + x) * view.channels + channel];
      }
    }
    job.copies.push_back(copy);
    return ImageView{ image, copy->data(), view.scalar };
  });
}
} // namespace

void
AddInput(Job & job, const std::string & list, const ImageView & view, int channel)
{
  if (channel >= static_cast<int>(view.channels))
  {
    Fail("The prior's channel is ", channel, ", but the ", list, " has ", view.channels, ". Count them from 0.");
  }
  if (view.channels > 1 && list != "PriorImage" && list != "ChannelImage")
  {
    Fail("The ", list, " is not an itk::Image of plain numbers. Convert it to a scalar image.");
  }
  const bool isAsItShouldBe = view.channels == 1 && view.geometry.size == job.image.geometry.size;
  // One that does not cover the image is passed on as it is, and the core says what differs.
  const auto  first = isAsItShouldBe || !view.data ? std::nullopt : PlaceWithin(view.geometry, job.image.geometry);
  std::size_t place = 0;
  while (job.inputs.count(ListedName(list, place)) > 0)
  {
    ++place;
  }
  for (int each = std::max(channel, 0); each <= (channel < 0 ? static_cast<int>(view.channels) - 1 : channel); ++each)
  {
    job.inputs[ListedName(list, place++)] = first ? CopyPart(job, view, *first, each) : view;
  }
}
} // namespace varseg
