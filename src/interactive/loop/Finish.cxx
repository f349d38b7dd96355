// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Finish.h"

#include "grid/Distance.h"
#include "grid/Frame.h"
#include "grid/Scalars.h"
#include "interactive/Policy.h"
#include "trust_region/Segment.h"
#include "grid/Quantiles.h"
#include "trust_region/ThinCut.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
constexpr int blockVoxels = 32768;

/** The pixels of a patch's box, clipped to the range of its own voxels so that bone and air set no scale. It is not
 * empty. */
Field
ClippedPixels(const Scan & scan, const Patch & patch)
{
  const Lattice &      lattice = patch.lattice;
  const std::ptrdiff_t channels = scan.channels;
  Field                pixels(lattice.count * channels);
  WithType(scan.scalar, scan.data, [&](const auto * data) {
    const auto pixelAt = [&](const Index & voxel) {
      return data + channels * std::inner_product(voxel.begin(), voxel.end(), scan.stride.begin(), scan.first);
    };
    std::vector<double>  nearby;
    const std::ptrdiff_t skip =
      patch.Count() / blockVoxels + 1; // All of a band, so that one voxel more changes next to nothing.
    std::ptrdiff_t seen = 0;
    patch.ForEach([&](const Index & voxel) {
      if (seen++ % skip == 0)
      {
        nearby.insert(nearby.end(), pixelAt(voxel), pixelAt(voxel) + channels);
      }
    });
    const double low = Quantile(nearby, 0.02);
    const double span = Quantile(nearby, 0.98) - low;
    const double gain = std::isnormal(span) ? 1.0 / span : 0.0;
    lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
      const auto * row = pixelAt(Sum(index, patch.box.begin));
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

/** Of about equal sizes, and small enough for a cache. */
std::vector<Box>
BlocksOf(const Patch & patch)
{
  const Lattice &             lattice = patch.lattice;
  const double                side = std::pow(blockVoxels * lattice.CellVolume(), 1.0 / lattice.dimension);
  std::vector<std::ptrdiff_t> counts(lattice.dimension);
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const double length = static_cast<double>(lattice.size[axis]) * lattice.spacing[axis];
    counts[axis] = std::clamp<std::ptrdiff_t>(std::lround(length / side), 1, lattice.size[axis]);
  }
  const Lattice    places(counts);
  std::vector<Box> blocks;
  places.ForVoxels(places.Whole(), [&](std::ptrdiff_t, const Index & place) {
    Box & block = blocks.emplace_back();
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      block.begin[axis] = patch.box.begin[axis] + lattice.size[axis] * place[axis] / counts[axis];
      block.end[axis] = patch.box.begin[axis] + lattice.size[axis] * (place[axis] + 1) / counts[axis];
    }
  });
  return blocks;
}

/** The block's voxels, and a rim round them that holds the cut in place. */
Patch
FinishBlock(const Scan & scan, const ProbabilityMap & map, const Patch & allDemands, const Box & block, bool cuts)
{
  const Box box =
    Overlap(scan.lattice.dimension, scan.lattice.Grown(block, scan.lattice.SmallestSpacing()), allDemands.box);
  const Patch demands = allDemands.Within(scan.lattice, box);
  const float doubt = cuts ? policy.doubt : 0.5F;
  const Field under = Crop(map.window.Cells(), map.probability.data(), map.window.CellsUnder(box));
  const auto [lowest, highest] = std::minmax_element(under.begin(), under.end());
  const bool isEven = *highest <= doubt || *lowest > 1.0F - doubt;
  Field      values = isEven ? Field(demands.lattice.count, *lowest) : map.window.Enlarge(map.probability, box);
  Patch      inside = demands;
  Patch      band = demands;
  std::transform(
    values.begin(), values.end(), inside.values.begin(), inside.values.begin(), [](float p, std::uint8_t demand) {
      return static_cast<int>(demand == In) | (static_cast<int>(demand == Free) & static_cast<int>(p > 0.5F));
    });
  std::transform(
    values.begin(), values.end(), band.values.begin(), band.values.begin(), [=](float p, std::uint8_t demand) {
      return static_cast<int>(demand == Free) & static_cast<int>(std::abs(p - 0.5F) < 0.5F - doubt);
    });
  if (!band.IsEmpty())
  {
    // The log-odds, to first order.
    std::for_each(values.begin(), values.end(), [](float & p) { p = 4.0F * p - 2.0F; });
    trust_region::CutThinBand(band.lattice,
                              ClippedPixels(scan, band),
                              values,
                              band.values,
                              policy.boundaryWeight * map.window.CellSide(),
                              inside.values);
  }
  return inside;
}
} // namespace

Patch
Finish(const Workers & workers, const Scan & scan, const ProbabilityMap & map, const Patch & demands, bool cuts)
{
  Patch                  mask(scan.lattice, demands.box);
  const std::vector<Box> blocks = demands.box.IsEmpty() ? std::vector<Box>() : BlocksOf(demands);
  workers.ForEach(static_cast<std::ptrdiff_t>(blocks.size()), [&](std::ptrdiff_t i) {
    mask.Combine(FinishBlock(scan, map, demands, blocks[i], cuts).Within(scan.lattice, blocks[i]),
                 [](std::uint8_t & own, std::uint8_t found) { own = found; });
  });
  return mask;
}

Patch
Resized(const Job &                          job,
        const Scan &                         scan,
        const Patch &                        mask,
        Patch                                demands,
        const itk::SegmentationVolumeRange & range)
{
  const Lattice & lattice = demands.lattice;
  const double    side = SideOf(mask);
  // The mask is the evidence, and the less so the nearer to its surface.
  Field prior = SignedDistance(Workers(job), lattice, mask.Within(scan.lattice, demands.box).values.data());
  for (float & value : prior)
  {
    value = static_cast<float>(0.5 - 0.45 * value / (std::abs(value) + 0.25 * side));
  }
  if (CountEqual(demands.values, In) == 0) // The lowest seed value is taken for the object.
  {
    demands.values[std::max_element(prior.begin(), prior.end()) - prior.begin()] = In;
  }
  const Patch free = Where(demands, Free);
  if (free.IsEmpty())
  {
    return mask;
  }
  const Geometry           geometry = GeometryOf(lattice);
  const Field              pixels = ClippedPixels(scan, free);
  Patch                    resized(scan.lattice, demands.box);
  itk::SegmentationSummary summary;
  Job                      cut;
  cut.image = { geometry, pixels.data(), Scalar::Float, scan.channels };
  cut.inputs["PriorImage"] = { geometry, prior.data(), Scalar::Float };
  cut.inputs["SeedImage"] = { geometry, demands.values.data(), Scalar::UInt8 };
  cut.labels = resized.values.data();
  cut.summary = &summary;
  cut.threads = job.threads;
  cut.runOnThreads = job.runOnThreads;
  cut.isAborted = job.isAborted;
  itk::FastTrustRegionOptions options;
  options.volumeRange = { range.minimum * lattice.CellVolume(), range.maximum * lattice.CellVolume() };
  options.lengthWeight = 0.3;
  SegmentByTrustRegion(cut, options);
  return resized.Trimmed();
}
} // namespace varseg::interactive
