// SPDX-License-Identifier: Apache-2.0
#include "io/Roles.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Segmentation.h"
#include "io/TextFile.h"

#include <algorithm>
#include <set>
#include <utility>

namespace varseg
{
namespace
{
/** One channel on the same grid. */
Volume
Blank(const Volume & like, Scalar type)
{
  Volume blank = like;
  blank.scalar = type;
  blank.channels = 1;
  blank.isColor = blank.hasAlpha = false;
  blank.pixels = Volume(like.geometry, type).pixels;
  return blank;
}

template <typename Visit>
void
ForValues(const Volume & volume, Visit && visit)
{
  WithType(volume.scalar, volume.pixels.get(), [&](const auto * values) {
    std::for_each(values, values + VoxelCount(volume.geometry), [&](auto value) { visit(static_cast<double>(value)); });
  });
}

template <typename T, typename Change>
Volume
Mapped(const Volume & volume, Change && change)
{
  Volume mapped = Blank(volume, ScalarOf<T>());
  ForValues(volume, [&, next = mapped.Data<T>()](double value) mutable { *next++ = static_cast<T>(change(value)); });
  return mapped;
}

constexpr double hair = 0.05;

Volume
WithoutHairs(const Volume & volume)
{
  if (volume.scalar < Scalar::Float)
  {
    return volume;
  }
  double farthest = 0.0;
  double largest = 0.0;
  ForValues(volume, [&](double value) {
    farthest = value == 0.0 ? farthest : std::max(farthest, std::abs(value - std::rint(value)));
    largest = std::max(largest, std::abs(value));
  });
  const bool isOff = farthest > 0.0 && farthest <= hair && largest > 0.5;
  return isOff ? Mapped<double>(volume, [](double value) { return std::rint(value) + 0.0; }) : volume;
}

/** What tells a soft mask from labels, and from a scan whose background is 0. */
struct Census
{
  explicit Census(const Volume & volume)
  {
    zeros = VoxelCount(volume.geometry);
    auto count = [&, last = 0.0](double value) mutable {
      if (value == 0.0 || !std::isfinite(value))
      {
        return;
      }
      --zeros;
      low = std::min(low, value);
      high = std::max(high, value);
      const double off = std::abs(value - std::rint(value));
      hasFractions = hasFractions || off > 0.0;
      wholeness += value < 0.5 ? 0 : off <= hair ? 1 : -1;
      if (std::exchange(last, value) != value && distinct.size() <= manyValues)
      {
        distinct.insert(value);
      }
    };
    WithType(volume.scalar, volume.pixels.get(), [&, all = zeros](const auto * values) {
      ForUsedPages(values, all, [&](std::size_t first, std::size_t length) {
        std::for_each(values + first, values + first + length, [&](auto value) { count(static_cast<double>(value)); });
      });
    });
  }

  static constexpr std::size_t manyValues = 16;

  double      low{ 0.0 };
  double      high{ 0.0 };
  std::size_t zeros{ 0 };
  bool        hasFractions{ false };
  /** Above 0 if most values from one half up are whole. */
  std::ptrdiff_t   wholeness{ 0 };
  std::set<double> distinct;
};

/** Whether most of what is above half of `full` is near it, as inside a mask and unlike in a scan. */
bool
HasPlateau(const Volume & volume, double full)
{
  std::ptrdiff_t lead = 0;
  ForValues(volume, [&](double value) { lead += !(value >= full / 2) ? 0 : value >= 0.9 * full ? 1 : -1; });
  return lead > 0;
}

/** The value of certainty in a soft mask; 0 if it is none. Splines overshoot by up to a third. */
double
FullScaleOf(const Volume & volume, const Census & census)
{
  if (census.hasFractions && census.distinct.size() > 1 && census.low >= -0.5 && census.high <= 1.5)
  {
    return 1.0;
  }
  for (const double full : { 100.0, 255.0 })
  {
    if (census.distinct.size() > Census::manyValues && census.low >= -full / 2 && census.high >= 0.98 * full &&
        census.high <= 1.5 * full && HasPlateau(volume, full))
    {
      return full;
    }
  }
  // Several labels, interpolated.
  return census.hasFractions && census.distinct.size() > Census::manyValues && census.wholeness > 0 ? 1.0 : 0.0;
}

bool
IsGray(const Volume & volume)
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
LabelsOfColors(const Volume & volume)
{
  const Volume      parts = volume.As(Scalar::Float);
  const std::size_t count = VoxelCount(volume.geometry);
  const auto        colorAt = [&](std::size_t voxel) {
    const float * pixel = parts.Data<float>() + voxel * volume.channels;
    if (volume.hasAlpha && pixel[volume.channels - 1] == 0.0F)
    {
      return 0.0;
    }
    return volume.isColor ? (pixel[0] * 65536.0 + pixel[1]) * 65536.0 + pixel[2] : pixel[0];
  };
  std::map<double, std::int32_t> numbers{ { 0.0, 0 } };
  for (std::size_t voxel = 0; voxel < count; ++voxel)
  {
    numbers.try_emplace(colorAt(voxel));
  }
  std::int32_t next = 0;
  for (auto & [color, number] : numbers)
  {
    number = volume.isColor ? next++ : static_cast<std::int32_t>(color);
  }
  Volume labels = Blank(volume, Scalar::Int32);
  for (std::size_t voxel = 0; voxel < count; ++voxel)
  {
    labels.Data<std::int32_t>()[voxel] = numbers[colorAt(voxel)];
  }
  return labels;
}
} // namespace

Volume
AsScan(const Volume & volume)
{
  const bool isGray = volume.isColor && volume.channels >= 3 && IsGray(volume);
  return volume.Channels(0, isGray ? 1 : volume.channels - static_cast<unsigned int>(volume.hasAlpha));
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
    return WithoutHairs(volume);
  }
  if (!volume.isColor && !volume.hasAlpha)
  {
    Fail(volume.name,
         " has ",
         volume.channels,
         " channels, so it is no mask or label image. Give one with a single channel, or pick a channel.");
  }
  return LabelsOfColors(volume);
}

Volume
AsRegion(const Volume & labels, bool picksValues, Remarks & remarks)
{
  if (!labels.segments.empty() || (picksValues && labels.scalar < Scalar::Float))
  {
    return labels;
  }
  const Census census(labels);
  const double full = picksValues && !census.hasFractions ? 0.0 : FullScaleOf(labels, census);
  if (full == 0.0)
  {
    if (census.hasFractions && census.distinct.size() > Census::manyValues)
    {
      (census.zeros == 0 ? remarks.warnings : remarks.notices)
        .push_back(Text(labels.name,
                        " runs from ",
                        census.low,
                        " to ",
                        census.high,
                        ", so it is no probability, and all but 0 is inside. Threshold it for another reading."));
    }
    return labels;
  }
  if (census.high < full / 2)
  {
    Fail(labels.name,
         " holds fractions, of which the largest is ",
         census.high,
         ", so none is inside. Threshold it lower.");
  }
  remarks.notices.push_back(
    Text(labels.name, " holds fractions, and is inside from ", full / 2, " up. Threshold it for another cut."));
  // NaN stays, for the filter to refuse.
  return Mapped<float>(labels, [&](double value) {
    return !std::isfinite(value) ? value : value < full / 2 ? 0.0 : census.high > 1.5 * full ? std::round(value) : full;
  });
}

std::vector<double>
ObjectsOf(const Volume & labels)
{
  const Census census(labels);
  return census.hasFractions ? std::vector<double>()
                             : std::vector<double>(census.distinct.begin(), census.distinct.end());
}

Volume
InListOrder(const Volume & seeds, std::map<std::int64_t, std::int64_t> & stored)
{
  std::vector<std::int64_t> rising = seeds.segmentOrder;
  std::sort(rising.begin(), rising.end());
  std::map<std::int64_t, std::int64_t> changes;
  for (std::size_t place = 0; place < rising.size(); ++place)
  {
    if (const std::int64_t old = seeds.segmentOrder[place]; old != rising[place])
    {
      changes[old] = rising[place];
      stored[rising[place]] = old;
    }
  }
  return Relabelled(seeds, changes);
}

Volume
Relabelled(const Volume & labels, const std::map<std::int64_t, std::int64_t> & changes)
{
  if (changes.empty())
  {
    return labels;
  }
  const auto changed = [&](double value) {
    const auto found = changes.find(static_cast<std::int64_t>(value));
    return found == changes.end() ? static_cast<std::int64_t>(value) : found->second;
  };
  Volume relabelled = Mapped<std::int32_t>(labels, changed);
  relabelled.segments.clear();
  for (const auto & [value, look] : labels.segments)
  {
    relabelled.segments[changed(value)] = look;
  }
  std::transform(labels.segmentOrder.begin(), labels.segmentOrder.end(), relabelled.segmentOrder.begin(), changed);
  return relabelled;
}

Volume
PickChannel(const Volume & volume, std::size_t channel, unsigned int dimension, const std::string & flag)
{
  const bool        isAxis = volume.channels == 1 && volume.Dimension() > dimension;
  const std::size_t count = isAxis ? volume.geometry.size.back() : volume.channels;
  if (channel >= count)
  {
    Fail("--", flag, " is ", channel, ", and the channels of ", volume.name, " run from 0 to ", count - 1, ".");
  }
  if (IsSegmentation(volume))
  {
    Fail(volume.name, " is a segmentation, so pick its segments by name and not with --", flag, ".");
  }
  return isAxis ? volume.Entry(channel) : volume.Channels(static_cast<unsigned int>(channel), 1);
}

Volume
PickTimePoint(const Volume & volume, std::size_t time)
{
  const std::size_t count = volume.Dimension() == 4 ? volume.geometry.size[3] : 1;
  if (time >= count)
  {
    Fail("--time-point is ", time, ", and the time points of ", volume.name, " run from 0 to ", count - 1, ".");
  }
  return volume.Dimension() == 4 ? volume.Entry(time) : volume;
}

Volume
PickScan(Volume image, std::optional<std::size_t> time, std::optional<std::size_t> channel)
{
  image = time ? PickTimePoint(image, *time) : image;
  return AsScan(channel ? PickChannel(image, *channel, 3, "image-channel") : image);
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
      planes.push_back(hasExtraAxis ? whole.Entry(entry) : whole);
    }
  }
  return planes;
}
} // namespace varseg
