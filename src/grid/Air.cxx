// SPDX-License-Identifier: Apache-2.0
#include "grid/Air.h"

#include "grid/Marks.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "grid/Quantiles.h"
#include "grid/Sample.h"

#include <cmath>
#include <numeric>
#include <optional>

namespace varseg
{
namespace
{
constexpr std::ptrdiff_t rimWidth = 2;
constexpr std::ptrdiff_t probeCount = 12000;

/** What lies at and around one voxel. */
struct Probe
{
  float value;
  /** Within the rim's width, along the axes. */
  float darkest;
  /** Of it and its face neighbours. */
  float mean;
  /** To the next voxel of its row. */
  float step;
};

template <typename ValueAt>
std::vector<Probe>
ProbeEvenly(const Lattice & lattice, const std::uint8_t * mask, ValueAt && valueAt)
{
  std::vector<Probe> probes;
  ForSample(lattice.count, probeCount, [&](std::ptrdiff_t offset) {
    if (mask && mask[offset] == 0)
    {
      return;
    }
    const Index index = lattice.IndexOf(offset);
    const float value = valueAt(offset);
    const auto  at = [&](int axis, std::ptrdiff_t steps) {
      const std::ptrdiff_t other = offset + steps * lattice.stride[axis];
      const bool           isThere =
        index[axis] + steps >= 0 && index[axis] + steps < lattice.size[axis] && (!mask || mask[other] != 0);
      return isThere ? valueAt(other) : value;
    };
    Probe probe{ value, value, value, std::abs(at(0, 1) - value) };
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      probe.darkest = std::min({ probe.darkest, at(axis, -rimWidth), at(axis, -1), at(axis, 1), at(axis, rimWidth) });
      probe.mean += at(axis, -1) + at(axis, 1);
    }
    probe.mean /= static_cast<float>(2 * lattice.dimension + 1);
    probes.push_back(probe);
  });
  return probes;
}

/** The ceiling of air, if that is what lies from `darkest` up to the threshold. */
std::optional<float>
CeilingIfAir(const std::vector<Probe> & probes, float darkest, float threshold)
{
  std::vector<float> dark;
  std::vector<float> values;
  std::vector<float> means;
  std::vector<float> steps;
  for (const Probe & probe : probes)
  {
    if (probe.value >= darkest && probe.value < threshold)
    {
      dark.push_back(probe.value);
    }
    else if (probe.darkest >= threshold)
    {
      values.push_back(probe.value);
      means.push_back(probe.mean);
      steps.push_back(probe.step);
    }
  }
  constexpr std::size_t enough = 100;
  if (dark.empty() || values.size() < enough)
  {
    return std::nullopt;
  }
  // Bone has no upper bound, so the tissues' width is taken from their lower three quarters.
  const float low = Quantile(values, 0.05);
  const float width = Quantile(values, 0.75) - low;
  // A threshold that cuts through the tissues leaves no gap below them.
  if (!(width > 0.0F && threshold < low - width && Quantile(dark, 0.5) < low - 3.0F * width))
  {
    return std::nullopt;
  }
  // The mean step is 1.13 deviations of the noise. Noise alone spreads the means over 2.4 of them in 3-D, 2.8 in 2-D.
  const double noise = std::accumulate(steps.begin(), steps.end(), 0.0) / static_cast<double>(steps.size()) / 1.13;
  const float  darkestMean = Quantile(means, 0.001);
  const bool   hasStructure = Quantile(means, 0.999) - darkestMean > 4.0 * noise;
  return hasStructure ? std::optional(low - 1.5F * width) : std::nullopt;
}

/** Padding may lie as far below air as air does below tissue, so thresholds are tried upwards from each. */
std::optional<float>
FindCeiling(const std::vector<Probe> & probes)
{
  std::vector<float> values(probes.size());
  std::transform(probes.begin(), probes.end(), values.begin(), [](const Probe & probe) { return probe.value; });
  std::optional<float> highest;
  for (int level = 0; level < 3 && !values.empty(); ++level)
  {
    const float low = Quantile(values, level == 0 ? 0.0 : 0.01);
    const float range = Quantile(values, 0.99) - low;
    for (const float share : { 0.15F, 0.3F, 0.5F })
    {
      highest = std::max(highest, CeilingIfAir(probes, low, low + share * range));
    }
    values.erase(std::remove_if(values.begin(), values.end(), [&](float value) { return value <= low + 0.3F * range; }),
                 values.end());
  }
  return highest;
}

void
MarkRow(const Lattice &      lattice,
        const std::uint8_t * mask,
        const Field &        plane,
        std::ptrdiff_t       offset,
        const Index &        index,
        Air &                air)
{
  const std::ptrdiff_t length = lattice.size[0];
  std::uint8_t *       kinds = &air.kinds[offset];
  const auto           mark = [&](std::ptrdiff_t shift, std::ptrdiff_t begin, std::ptrdiff_t end, Air::Kind kind) {
    for (std::ptrdiff_t x = begin, other = offset + shift + begin; x < end; ++x, ++other)
    {
      kinds[x] = plane[other] < air.ceiling && (!mask || mask[other] != 0) ? std::uint8_t{ kind } : kinds[x];
    }
  };
  std::fill_n(kinds, length, Air::Tissue);
  for (std::ptrdiff_t steps = -rimWidth; steps <= rimWidth; ++steps)
  {
    for (int axis = 0; axis < lattice.dimension && steps != 0; ++axis)
    {
      if (axis == 0)
      {
        mark(steps, std::max<std::ptrdiff_t>(-steps, 0), std::min(length - steps, length), Air::Rim);
      }
      else if (index[axis] + steps >= 0 && index[axis] + steps < lattice.size[axis])
      {
        mark(steps * lattice.stride[axis], 0, length, Air::Rim);
      }
    }
  }
  mark(0, 0, length, Air::Measured);
  const float * row = &plane[offset];
  for (std::ptrdiff_t x = 0; x < length; ++x)
  {
    const bool isFlat = (x > 0 && row[x - 1] == row[x] && (x == 1 || row[x - 2] == row[x])) ||
                        (x + 2 < length && row[x + 1] == row[x] && row[x + 2] == row[x]);
    kinds[x] = kinds[x] == Air::Measured && isFlat ? std::uint8_t{ Air::Padding } : kinds[x];
  }
}

/** The bounds of what is not padding, in a box that is its whole image; empty if there is no frame of it. */
template <typename Pixel>
Box
ScanWithinFrame(const Lattice & lattice, const Pixel * pixels)
{
  const Pixel fill = std::min(pixels[0], pixels[lattice.count - 1]);
  const auto  isPadding = [&](Box face, int axis, std::ptrdiff_t place) {
    face.begin[axis] = place;
    face.end[axis] = place + 1;
    const Lattice part = lattice.Cropped(face);
    Index         row{};
    for (std::ptrdiff_t left = part.Rows(); left > 0; --left, part.NextRow(row))
    {
      const Pixel * first = pixels + lattice.Offset(Sum(row, face.begin));
      if (std::any_of(first, first + part.size[0], [fill](Pixel value) { return value != fill; }))
      {
        return false;
      }
    }
    return true;
  };
  Box scan = lattice.Whole();
  for (int axis = lattice.dimension - 1; axis >= 0; --axis)
  {
    while (scan.begin[axis] + 1 < scan.end[axis] && isPadding(scan, axis, scan.begin[axis]))
    {
      ++scan.begin[axis];
    }
    while (scan.begin[axis] + 1 < scan.end[axis] && isPadding(scan, axis, scan.end[axis] - 1))
    {
      --scan.end[axis];
    }
  }
  const Lattice part = lattice.Cropped(scan);
  if (part.count == lattice.count)
  {
    return {};
  }
  // Flat air around a body is no frame: it fills the corners of the body's bounds too.
  std::ptrdiff_t surplus = 0;
  ForSample(part.count, probeCount, [&](std::ptrdiff_t offset) {
    surplus += pixels[lattice.Offset(Sum(part.IndexOf(offset), scan.begin))] == fill ? -9 : 1;
  });
  return surplus > 0 ? scan : Box();
}

/** The bounds of the scan, if a frame lies round it and isScan(bounds, value less the frame's at an offset). */
template <typename IsScan>
Box
FramedScan(const WorkingBox & box, const ImageView & image, IsScan && isScan)
{
  if (box.GetMask() || image.channels > 1)
  {
    return {};
  }
  return WithType(image.scalar, image.data, [&](const auto * pixels) {
    const auto fill = static_cast<double>(std::min(pixels[0], pixels[box.GetLattice().count - 1]));
    const auto aboveFill = [&](std::ptrdiff_t offset) {
      return static_cast<float>(static_cast<double>(pixels[offset]) - fill);
    };
    const Box scan = ScanWithinFrame(box.GetLattice(), pixels);
    return !scan.IsEmpty() && isScan(scan, aboveFill) ? scan : Box();
  });
}
} // namespace

Air
FindAir(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask, const std::vector<Field> & planes)
{
  const auto ceiling =
    planes.size() == 1
      ? FindCeiling(ProbeEvenly(lattice, mask, [&](std::ptrdiff_t offset) { return planes[0][offset]; }))
      : std::nullopt;
  return ceiling ? AirBelow(*ceiling, workers, lattice, mask, planes[0]) : Air();
}

Air
AirBelow(float                ceiling,
         const Workers &      workers,
         const Lattice &      lattice,
         const std::uint8_t * mask,
         const Field &        plane)
{
  Air air{ Mask(lattice.count), ceiling };
  workers.ForRows(
    lattice, [&](std::ptrdiff_t offset, const Index & index) { MarkRow(lattice, mask, plane, offset, index, air); });
  return air;
}

Air
FindAirAround(const WorkingBox & box, const std::vector<Field> & planes, const Mask & marks)
{
  return FindAirAround(box.GetWorkers(), box.GetLattice(), box.GetMask(), planes, marks);
}

Air
FindAirAround(const Workers &            workers,
              const Lattice &            lattice,
              const std::uint8_t *       mask,
              const std::vector<Field> & planes,
              const Mask &               marks)
{
  Air        air = FindAir(workers, lattice, mask, planes);
  const auto countInAir = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    return std::inner_product(
      marks.data() + begin, marks.data() + end, &air.kinds[begin], 0, std::plus<>(), [](auto mark, auto kind) {
        return static_cast<int>(mark == 1) & static_cast<int>(kind >= Air::Measured);
      });
  };
  const double inAir = workers.Sum(air ? lattice.count : 0, Workers::voxelsPerBlock, countInAir);
  return air && 10.0 * inAir < static_cast<double>(CountEqual(workers, marks, 1)) ? std::move(air) : Air();
}

Box
FieldOfView(const WorkingBox & box, const ImageView & image)
{
  const Lattice & lattice = box.GetLattice();
  // A scan has noise, which a drawn block has not.
  const Box scan = FramedScan(box, image, [&](const Box & bounds, const auto & valueAt) {
    const Lattice  part = lattice.Cropped(bounds);
    std::ptrdiff_t surplus = 0;
    ForSample(part.count - 1, probeCount, [&](std::ptrdiff_t offset) {
      const std::ptrdiff_t at = lattice.Offset(Sum(part.IndexOf(offset), bounds.begin));
      surplus += valueAt(at) != valueAt(at + 1) ? 1 : -1;
    });
    return surplus > 0;
  });
  return scan.IsEmpty() ? lattice.Whole() : scan;
}

WorkingBox
WithoutPaddedFrame(WorkingBox box, const itk::SegmentationSeedPoints & seeds, const itk::SegmentationStart & start)
{
  // Otherwise the frame may be the only background there is.
  const Box scan = FramedScan(box, box.GetJob().image, [&](const Box &, const auto & aboveFill) {
    return FindCeiling(ProbeEvenly(box.GetLattice(), nullptr, aboveFill)) > 0.0F;
  });
  if (scan.IsEmpty() || box.Has("ChannelImage") || !scan.Holds(BoundsOfMarks(box, seeds, start)))
  {
    return box;
  }
  WorkingBox cropped = box.Cropped(scan);
  box.GetJob().summary->notices.push_back(
    Text("A frame of ",
         box.InsideCount() - cropped.InsideCount(),
         " voxels of padding around the image was left at 0. A mask that covers it takes it in."));
  return cropped;
}
} // namespace varseg
