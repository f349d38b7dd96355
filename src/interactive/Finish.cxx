#include "interactive/Finish.h"

#include "grid/Frame.h"
#include "grid/Masks.h"
#include "grid/Scalars.h"
#include "itkFastTrustRegionImageFilter.h"
#include "statistics/Quantiles.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
/** The box's pixels, clipped to the range of those near the boundary so that bone and air set no scale. */
Field
ClippedPixels(const Workers & workers, const Scan & scan, const Patch & demands)
{
  const Lattice &      lattice = demands.lattice;
  const std::ptrdiff_t channels = scan.channels;
  Field                pixels(lattice.count * channels);
  WithType(scan.scalar, scan.data, [&](const auto * data) {
    const auto rowAt = [&](const Index & index) {
      std::ptrdiff_t first = scan.first;
      for (int axis = 0; axis < lattice.dimension; ++axis)
      {
        first += (index[axis] + demands.box.begin[axis]) * scan.stride[axis];
      }
      return data + first * channels;
    };
    std::vector<double>  near;
    const std::ptrdiff_t skip = CountEqual(demands.values, Free) / 1000 + 1;
    for (std::ptrdiff_t offset = 0, seen = 0; offset < lattice.count; ++offset)
    {
      if (demands.values[offset] == Free && seen++ % skip == 0)
      {
        const auto * pixel = rowAt(lattice.IndexOf(offset));
        near.insert(near.end(), pixel, pixel + channels);
      }
    }
    const double low = Quantile(near, 0.02);
    const double span = Quantile(near, 0.98) - low;
    const double gain = std::isnormal(span) ? 1.0 / span : 0.0;
    workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
      const auto * row = rowAt(index);
      float *      to = &pixels[offset * channels];
      for (std::ptrdiff_t x = 0; x < lattice.size[0]; ++x, row += scan.stride[0] * channels)
      {
        for (std::ptrdiff_t channel = 0; channel < channels; ++channel)
        {
          // NaN, which a mask may hide, becomes 0.
          *to++ = static_cast<float>(std::min(1.0, std::max(0.0, (static_cast<double>(row[channel]) - low) * gain)));
        }
      }
    });
  });
  return pixels;
}

/** What the proposal is sure of is not put to the solver. */
Patch
WithCertainties(const Draft & draft)
{
  constexpr float doubt = 0.15F;
  Patch           demands = draft.demands;
  std::transform(demands.values.begin(),
                 demands.values.end(),
                 draft.probability.begin(),
                 demands.values.begin(),
                 [=](std::uint8_t demand, float probability) {
                   const std::uint8_t certainty = probability > 1.0F - doubt ? In : probability < doubt ? Out : Free;
                   return demand == Free ? certainty : demand;
                 });
  return demands;
}

itk::FastTrustRegionOptions
OptionsFor(const Draft & draft, double count, const itk::SegmentationVolumeRange & range)
{
  const Lattice &             lattice = draft.demands.lattice;
  itk::FastTrustRegionOptions options;
  if (range.IsSet())
  {
    options.volumeRange = { range.minimum * lattice.CellVolume(), range.maximum * lattice.CellVolume() };
    options.lengthWeight = 0.3;
    return options;
  }
  // The trust region weighs the boundary against the object's radius, and here it is to count as so many cells.
  constexpr double boundaryCells = 0.8;
  const double     radius = 0.6 * std::pow(count * lattice.CellVolume(), 1.0 / lattice.dimension);
  options.lengthWeight = boundaryCells * lattice.dimension * draft.cellSide / radius;
  // With no term of the whole object the model is exact, and one free cut finds its minimum.
  options.trustWeight = 1e-3;
  options.maximumCuts = 1U;
  options.coarseToFine = false;
  options.connected = false;
  options.band = false;
  return options;
}
} // namespace

Patch
Rounded(const Draft & draft)
{
  Patch mask = draft.demands;
  std::transform(
    mask.values.begin(),
    mask.values.end(),
    draft.probability.begin(),
    mask.values.begin(),
    [](std::uint8_t demand, float p) { return static_cast<std::uint8_t>(demand == Free ? p > 0.5F : demand == In); });
  return mask;
}

Patch
Finish(const Job & job, const Scan & scan, const Draft & draft, const itk::SegmentationVolumeRange & range)
{
  Patch                start = Rounded(draft);
  Patch                demands = range.IsSet() ? draft.demands : WithCertainties(draft);
  const std::ptrdiff_t count = start.Count();
  if (count == 0 || count == start.lattice.count)
  {
    return start;
  }
  if (CountEqual(demands.values, In) == 0) // The lowest seed value is taken for the object.
  {
    const auto     ranked = [&](std::ptrdiff_t i) { return start.values[i] * draft.probability[i]; };
    std::ptrdiff_t surest = 0;
    for (std::ptrdiff_t i = 0; i < start.lattice.count; ++i)
    {
      surest = ranked(i) > ranked(surest) ? i : surest;
    }
    demands.values[surest] = In;
  }
  if (CountEqual(demands.values, Free) == 0)
  {
    return start;
  }
  const Geometry           geometry = GeometryOf(start.lattice);
  const Field              pixels = ClippedPixels(Workers(job), scan, demands);
  Patch                    finished(scan.lattice, start.box);
  itk::SegmentationSummary summary;
  Job                      cut;
  cut.image = { geometry, pixels.data(), Scalar::Float, scan.channels };
  cut.inputs["PriorImage"] = { geometry, draft.probability.data(), Scalar::Float };
  cut.inputs["SeedImage"] = { geometry, demands.values.data(), Scalar::UInt8 };
  cut.labels = finished.values.data();
  cut.summary = &summary;
  cut.threads = job.threads;
  cut.runOnThreads = job.runOnThreads;
  cut.isAborted = job.isAborted;
  itk::FastTrustRegionOptions options = OptionsFor(draft, static_cast<double>(count), range);
  // Face neighbours alone leave steps of a voxel, which a large object does not show, and are several times faster.
  constexpr int manyInDoubt = 40000;
  if (!range.IsSet() && CountEqual(demands.values, Free) > manyInDoubt)
  {
    options.neighbors = 2U * static_cast<unsigned int>(start.lattice.dimension);
  }
  SegmentByTrustRegion(cut, options);
  // Where neither the proposal nor the image is sure of anything, the shortest boundary is none at all.
  return range.IsSet() || 2 * finished.Count() >= count ? finished : start;
}
} // namespace varseg::interactive
