// SPDX-License-Identifier: Apache-2.0
#include "mixture/Features.h"

#include "grid/Sample.h"
#include "grid/Air.h"
#include "grid/Message.h"
#include "mixture/BiasField.h"
#include "statistics/KMeans.h"
#include "grid/Quantiles.h"

#include <numeric>
#include <set>

namespace varseg::mixture
{
namespace
{
constexpr std::ptrdiff_t sampleSize = 16384;

/** The values of one channel that are no outliers. */
struct Fence
{
  float low{ -std::numeric_limits<float>::max() };
  float high{ std::numeric_limits<float>::max() };
};

/** Calls visit(run, i) for about `sampleSize` of the mask's `count` sites. */
template <typename Visit>
void
ForSomeSites(const Sites & sites, std::ptrdiff_t count, Visit && visit)
{
  const auto           add = [](std::ptrdiff_t sum, const Run & run) { return sum + run.count; };
  const std::ptrdiff_t stored = std::accumulate(sites.Runs().begin(), sites.Runs().end(), std::ptrdiff_t{ 0 }, add);
  const Run *          run = sites.Runs().data();
  std::ptrdiff_t       first = 0;
  ForSample(stored, sampleSize * stored / count, [&](std::ptrdiff_t number) {
    while (number >= first + run->count)
    {
      first += run++->count;
    }
    if (sites.Inside()[run->position + number - first] != 0.0F)
    {
      visit(*run, number - first);
    }
  });
}

/** Positions of as many distinct values as there are classes, however rare. */
std::vector<std::ptrdiff_t>
FindDistinct(const Sites & sites, const Features & features, int classes)
{
  std::set<std::vector<float>> seen;
  std::vector<std::ptrdiff_t>  positions;
  std::vector<float>           value(features.channels);
  for (const Run & run : sites.Runs())
  {
    sites.GetWorkers().CheckAbort();
    for (std::ptrdiff_t position = run.position; position < run.position + run.count; ++position)
    {
      for (int channel = 0; channel < features.channels; ++channel)
      {
        value[channel] = features.values[channel][position];
      }
      if (sites.Inside()[position] != 0.0F && seen.insert(value).second)
      {
        positions.push_back(position);
      }
      if (static_cast<int>(positions.size()) == classes)
      {
        return positions;
      }
    }
  }
  if (positions.size() == 1)
  {
    Fail("The input image is constant inside the mask, so it has no classes. Check the image and the mask.");
  }
  Fail("The input image has only ",
       positions.size(),
       " distinct values inside the mask, too few for ",
       classes,
       " classes. Ask for fewer classes.");
}

std::vector<float>
Sampled(const Features & features, int channel)
{
  std::vector<float> values;
  values.reserve(features.sample.size());
  for (const std::ptrdiff_t position : features.sample)
  {
    values.push_back(features.values[channel][position]);
  }
  return values;
}

/** The median difference between neighbours along the finest axis, which edges hardly move. */
double
MeasureNoise(const Sites & sites, std::ptrdiff_t count, const float * plane)
{
  constexpr double medianOverDeviation = 0.9539;
  const Lattice &  lattice = sites.GetLattice();
  const auto       axis =
    std::min_element(lattice.spacing.begin(), lattice.spacing.begin() + lattice.dimension) - lattice.spacing.begin();
  std::vector<float> differences;
  ForSomeSites(sites, count, [&](const Run & run, std::ptrdiff_t i) {
    if (const std::ptrdiff_t other = run.neighbors[2 * axis] + i; sites.Inside()[other] != 0.0F)
    {
      differences.push_back(std::abs(plane[run.position + i] - plane[other]));
    }
  });
  if (differences.empty())
  {
    return 0.0;
  }
  // The mean of the middle half stands in for the median, which jumps between whole grey levels.
  std::sort(differences.begin(), differences.end());
  const auto   quarter = static_cast<std::ptrdiff_t>(differences.size() / 4);
  const double middle = std::accumulate(differences.begin() + quarter, differences.end() - quarter, 0.0) /
                        static_cast<double>(differences.size() - 2 * quarter);
  return middle / (1.035 * medianOverDeviation);
}

/** Outliers lie beyond the bulk of the values by more than the bulk's own width. */
Fence
FindFence(std::vector<float> values, double fraction)
{
  const float low = Quantile(values, fraction);
  const float high = Quantile(values, 1.0 - fraction);
  return fraction > 0.0 && high > low ? Fence{ 2 * low - high, 2 * high - low } : Fence();
}

bool
IsTypical(const Features & features, const std::vector<Fence> & fences, std::ptrdiff_t position)
{
  for (int channel = 0; channel < features.channels; ++channel)
  {
    if (const float value = features.values[channel][position];
        value < fences[channel].low || value > fences[channel].high)
    {
      return false;
    }
  }
  return true;
}

/** Drops the outliers from the sample, unless the rest would have a class too few: then they are a small class. */
bool
TrimSample(Features & features, const std::vector<Fence> & fences, int classes)
{
  // Cutting pure noise in two gives a relative noise of 0.63.
  constexpr double                  indistinct = 0.55;
  const std::vector<std::ptrdiff_t> whole = features.sample;
  auto &                            sample = features.sample;
  sample.erase(std::remove_if(sample.begin(),
                              sample.end(),
                              [&](std::ptrdiff_t position) { return !IsTypical(features, fences, position); }),
               sample.end());
  if (sample.size() == whole.size())
  {
    return true;
  }
  const double trimmedNoise = Cluster(features, features.values, classes).relativeNoise;
  if (trimmedNoise < indistinct)
  {
    return true;
  }
  const std::vector<std::ptrdiff_t> trimmed = std::exchange(sample, whole);
  if (std::isinf(trimmedNoise) || Cluster(features, features.values, classes).relativeNoise < indistinct / 2)
  {
    return false;
  }
  sample = trimmed;
  return true;
}

/** Marks the outliers, and pulls them in to the fence so that they start in the nearest class. */
void
SetOutliersAside(const Sites & sites, const std::vector<Fence> & fences, Features & features)
{
  const auto countInRuns = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    int count = 0;
    for (int channel = 0; channel < features.channels; ++channel)
    {
      std::for_each(&sites.Runs()[begin], sites.Runs().data() + end, [&, fence = fences[channel]](const Run & run) {
        for (std::ptrdiff_t i = run.position; i < run.position + run.length; ++i)
        {
          const float value = features.values[channel][i];
          count += static_cast<int>((value < fence.low) | (value > fence.high)) & static_cast<int>(sites.Inside()[i]);
        }
      });
    }
    return static_cast<double>(count);
  };
  if (sites.GetWorkers().Sum(sites.RunCount(), sites.RunsPerBlock(), countInRuns) == 0.0)
  {
    return;
  }
  PlaneStore typical(1, sites.PlaneLength());
  sites.ForSites([&](std::ptrdiff_t position, std::ptrdiff_t) {
    typical[0][position] = IsTypical(features, fences, position) ? 1.0F : 0.0F;
    for (int channel = 0; channel < features.channels && typical[0][position] == 0.0F; ++channel)
    {
      features.values[channel][position] =
        std::clamp(features.values[channel][position], fences[channel].low, fences[channel].high);
    }
  });
  features.outliers =
    std::inner_product(typical[0], typical[1], sites.Inside(), std::ptrdiff_t{ 0 }, std::plus<>(), std::less<>());
  features.typical = std::move(typical);
}

/** Brings the channels to unit spread. The input's own components share a unit, as a colour's do. */
void
Standardize(const Sites & sites, int components, Features & features)
{
  Numbers centers;
  Numbers spreads;
  for (int channel = 0; channel < features.channels; ++channel)
  {
    std::vector<float> values = Sampled(features, channel);
    const auto         count = static_cast<double>(values.size());
    const double       mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    const auto         addSquare = [mean](double sum, double value) { return sum + (value - mean) * (value - mean); };
    spreads.push_back(std::sqrt(std::accumulate(values.begin(), values.end(), 0.0, addSquare) / count));
    centers.push_back(mean);
  }
  std::fill_n(spreads.begin(), components, *std::max_element(spreads.begin(), spreads.begin() + components));
  for (int channel = 0; channel < features.channels; ++channel)
  {
    const double spread = spreads[channel] > 0.0 ? spreads[channel] : 1.0;
    sites.ForRuns(
      [&sites, plane = features.values[channel], center = centers[channel], scale = 1.0 / spread](const Run & run) {
        for (std::ptrdiff_t i = run.position; i < run.position + run.count; ++i)
        {
          plane[i] = static_cast<float>((plane[i] - center) * scale * sites.Inside()[i]);
        }
      });
    features.zero[channel] += centers[channel] * features.unit[channel];
    features.unit[channel] *= spread;
    features.noise[channel] /= spread;
  }
}

/** The largest ratio, over the pairs of centres, of the channels' deviation along the pair's gap to that gap. */
double
OverClosestGap(const Numbers & deviations, const Numbers & centers)
{
  const std::size_t channels = deviations.size();
  double            ratio = 0.0;
  for (std::size_t one = 0; one < centers.size(); one += channels)
  {
    for (std::size_t other = 0; other < one; other += channels)
    {
      double squaredGap = 0.0;
      double alongGap = 0.0;
      for (std::size_t channel = 0; channel < channels; ++channel)
      {
        const double gap = centers[one + channel] - centers[other + channel];
        squaredGap += gap * gap;
        alongGap += std::pow(gap * deviations[channel], 2);
      }
      ratio = std::max(ratio, std::sqrt(alongGap) / squaredGap);
    }
  }
  return ratio;
}

/** Raises padding to the level of any measured air, so that the two are one class whatever the fill value. Returns
 * false if what lies below the tissues is not of one level, and so may be several classes. */
bool
LevelAir(const Air & air, Field & plane)
{
  std::array<std::vector<float>, 2> values;
  const auto                        step = static_cast<std::size_t>(plane.size() / sampleSize | 1);
  for (std::size_t offset = 0; offset < plane.size(); offset += step)
  {
    if (air.kinds[offset] >= Air::Measured)
    {
      values[air.kinds[offset] == Air::Padding].push_back(plane[offset]);
    }
  }
  auto & measured = values[10 * values[0].size() < values[1].size()];
  if (measured.empty() ||
      Quantile(measured, 0.75) - Quantile(measured, 0.25) > 0.25F * (air.ceiling - Quantile(measured, 0.5)))
  {
    return false;
  }
  const float level = Quantile(measured, 0.5);
  const float lowest = level - 0.5F * (air.ceiling - level);
  std::transform(plane.begin(), plane.end(), air.kinds.begin(), plane.begin(), [=](float value, std::uint8_t kind) {
    return kind >= Air::Measured && value < lowest ? level : value;
  });
  return true;
}

/** Divides each channel by its field, and returns the fields. */
std::vector<Field>
RemoveBias(const WorkingBox & box, int degree, Intensities & intensities)
{
  const Workers        workers = box.GetWorkers();
  const std::ptrdiff_t count = box.GetLattice().count;
  std::vector<Field>   fields;
  for (std::size_t channel = 0; channel < intensities.planes.size() && degree > 0; ++channel)
  {
    Field &    plane = intensities.planes[channel];
    const auto zero = static_cast<float>(intensities.zero[channel] / intensities.unit[channel]);
    Field      fromZero(count);
    workers.ForItems(count, [&](std::ptrdiff_t i) { fromZero[i] = box.IsInside(i) ? plane[i] + zero : 0.0F; });
    if (zero < 0.0F && 4 * std::count_if(fromZero.begin(), fromZero.end(), [](float value) { return value < -1e-6F; }) >
                         box.InsideCount())
    {
      Fail("Over a quarter of channel ",
           channel + 1,
           " is negative, but a bias field multiplies intensities that start at 0. "
           "Use the scan as it was acquired, or a bias degree of 0.");
    }
    const Field & field = fields.emplace_back(FitBiasField(box, std::move(fromZero), degree));
    workers.ForItems(count, [&](std::ptrdiff_t i) {
      plane[i] += box.IsInside(i) ? (plane[i] + zero) * (1.0F / field[i] - 1.0F) : 0.0F;
    });
  }
  return fields;
}

Features
Pack(const WorkingBox & box, const Sites & sites, int biasDegree, bool findsAir)
{
  Intensities intensities = ReadIntensities(box);
  Features    features;
  features.bias = RemoveBias(box, biasDegree, intensities);
  if (const Air air = findsAir ? FindAir(box.GetWorkers(), box.GetLattice(), box.GetMask(), intensities.planes) : Air();
      air && LevelAir(air, intensities.planes[0]))
  {
    features.air = PlaneStore(1, sites.PlaneLength());
    sites.ForSites(
      [&](std::ptrdiff_t position, std::ptrdiff_t offset) { features.air[0][position] = air.kinds[offset]; });
  }
  features.channels = static_cast<int>(intensities.planes.size());
  features.values = PlaneStore(features.channels, sites.PlaneLength());
  features.unit = intensities.unit;
  features.zero = intensities.zero;
  for (int channel = 0; channel < features.channels; ++channel)
  {
    // The intensities are 0 outside the mask already.
    sites.ForRuns([plane = features.values[channel], source = intensities.planes[channel].data()](const Run & run) {
      for (std::ptrdiff_t i = 0; i < run.count; ++i)
      {
        plane[run.position + i] = source[run.offset + 2 * i];
      }
    });
  }
  return features;
}
} // namespace

Features
ReadFeatures(const WorkingBox & box,
             const Sites &      sites,
             int                classes,
             int                biasDegree,
             double             outlierFraction,
             bool               findsAir)
{
  Features features = Pack(box, sites, biasDegree, findsAir && classes > 1);
  features.sample = FindDistinct(sites, features, classes);
  ForSomeSites(
    sites, box.InsideCount(), [&](const Run & run, std::ptrdiff_t i) { features.sample.push_back(run.position + i); });
  std::sort(features.sample.begin(), features.sample.end());
  features.sample.erase(std::unique(features.sample.begin(), features.sample.end()), features.sample.end());
  std::vector<Fence> fences;
  for (int channel = 0; channel < features.channels; ++channel)
  {
    features.noise.push_back(MeasureNoise(sites, box.InsideCount(), features.values[channel]));
    fences.push_back(FindFence(Sampled(features, channel), outlierFraction));
  }
  // So little air is left to the fence.
  const auto isAir = [&](std::ptrdiff_t position) { return features.air[0][position] >= Air::Measured; };
  if (features.air.data && static_cast<double>(std::count_if(features.sample.begin(), features.sample.end(), isAir)) <=
                             outlierFraction * static_cast<double>(features.sample.size()))
  {
    features.air = PlaneStore();
  }
  if (outlierFraction > 0.0 && TrimSample(features, fences, classes))
  {
    SetOutliersAside(sites, fences, features);
  }
  Standardize(sites, static_cast<int>(box.GetJob().image.channels), features);
  return features;
}

Clustering
Cluster(const Features & features, Planes values, int classes)
{
  const int          channels = features.channels;
  std::vector<float> samples;
  std::vector<float> air;
  for (const std::ptrdiff_t position : features.sample)
  {
    const float kind = features.air.data ? features.air[0][position] : float{ Air::Tissue };
    for (int channel = 0; channel < channels && kind != Air::Rim; ++channel)
    {
      (kind == Air::Tissue ? samples : air).push_back(values[channel][position]);
    }
  }
  Clusters clusters = KMeans(samples, channels, classes - static_cast<int>(!air.empty()));
  Numbers  spread(channels, 0.0);
  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    spread[i % channels] += std::pow(
      samples[i] -
        clusters.centers[static_cast<std::size_t>(clusters.assignment[i / channels]) * channels + i % channels],
      2);
  }
  for (double & sum : spread)
  {
    sum = std::sqrt(sum / std::max(static_cast<double>(clusters.assignment.size()), 1.0));
  }
  if (!air.empty())
  {
    clusters.centers.insert(clusters.centers.begin(), Quantile(air, 0.5));
    ++clusters.count;
  }
  const double relativeNoise = clusters.count < classes ? std::numeric_limits<double>::infinity()
                                                        : OverClosestGap(features.noise, clusters.centers);
  return { clusters.centers, relativeNoise, OverClosestGap(spread, clusters.centers) };
}
} // namespace varseg::mixture
