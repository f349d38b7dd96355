#include "normalized_cut/Priors.h"

#include "statistics/Sample.h"
#include "grid/Distance.h"
#include "grid/Geodesics.h"
#include "grid/Masks.h"
#include "normalized_cut/Kernels.h"
#include "normalized_cut/Thresholds.h"
#include "statistics/KMeans.h"
#include "statistics/Quantiles.h"

#include <cmath>
#include <numeric>
#include <optional>

namespace varseg::normalized_cut
{
namespace
{
using Voxels = std::vector<std::ptrdiff_t>;

/** The interleaved channels of about `most` voxels, evenly spread over the list. */
std::vector<float>
Sample(const std::vector<Field> & channels, const Voxels & voxels, std::size_t most)
{
  std::vector<float> samples;
  ForSample(static_cast<std::ptrdiff_t>(voxels.size()), static_cast<std::ptrdiff_t>(most), [&](std::ptrdiff_t number) {
    for (const Field & channel : channels)
    {
      samples.push_back(channel[voxels[number]]);
    }
  });
  return samples;
}

/** Sampling in this order gives the same mixture however the image's axes run. */
void
SortByValue(const std::vector<Field> & channels, Voxels & voxels)
{
  std::sort(voxels.begin(), voxels.end(), [&](std::ptrdiff_t left, std::ptrdiff_t right) {
    const auto differs = std::find_if(
      channels.begin(), channels.end(), [&](const Field & channel) { return channel[left] != channel[right]; });
    return differs != channels.end() && (*differs)[left] < (*differs)[right];
  });
}

std::vector<float *>
RowsOf(std::vector<Field> & fields)
{
  std::vector<float *> rows(fields.size());
  std::transform(fields.begin(), fields.end(), rows.begin(), [](Field & field) { return field.data(); });
  return rows;
}

double
MeanVariance(const WorkingBox & box, const std::vector<Field> & channels)
{
  const auto inside = static_cast<double>(box.InsideCount());
  double     variance = 0.0;
  for (const Field & channel : channels)
  {
    const double mean =
      box.GetWorkers().SumItems(box.GetLattice().count, [&](std::ptrdiff_t i) { return channel[i]; }) / inside;
    variance +=
      box.GetWorkers().SumItems(box.GetLattice().count, [&](std::ptrdiff_t i) { return channel[i] * channel[i]; }) /
        inside -
      mean * mean;
  }
  return std::max(variance / static_cast<double>(channels.size()), 1e-12);
}

/** Far from all strokes the two distances become alike, and tissue that looks like the object would flood in. But what
 * lies further from the object than the background's strokes do is most likely background too. */
void
LeaveTheFarToBackground(const Mask & seeds, Buffer<Distances> & distances)
{
  std::vector<float> atStrokes;
  for (std::size_t i = 0; i < seeds.size(); ++i)
  {
    if (seeds[i] == 2)
    {
      atStrokes.push_back(distances[i][0]);
    }
  }
  const float usual = Quantile(atStrokes, 0.5);
  std::for_each(distances.begin(), distances.end(), [usual](Distances & each) { each[1] = std::min(each[1], usual); });
}
} // namespace

Appearance::Appearance(const WorkingBox & box, const std::vector<Field> & channels, const Labelling & seeds)
  : m_Box(box)
  , m_Channels(channels)
{
  constexpr std::size_t mostSamples = 3000;
  constexpr std::size_t mostSorted = 500000;
  constexpr std::size_t mostComponents = 5;
  constexpr std::size_t samplesPerComponent = 10;
  constexpr double      narrowest = 0.01; // Of the image's variance: strokes show less of a region than it holds.
  const double          ridge = narrowest * MeanVariance(box, channels);
  std::vector<Voxels>   marked(seeds.Count());
  for (std::ptrdiff_t voxel = 0; voxel < box.GetLattice().count; ++voxel)
  {
    if (seeds.numbers[voxel] != 0)
    {
      marked[seeds.numbers[voxel] - 1].push_back(voxel);
    }
  }
  std::vector<std::optional<GaussianMixture>> fitted(marked.size());
  box.GetWorkers().ForEach(seeds.Count(), [&](std::ptrdiff_t label) {
    Voxels & voxels = marked[label];
    if (voxels.size() <= mostSorted)
    {
      SortByValue(channels, voxels);
    }
    const auto components =
      static_cast<int>(std::clamp<std::size_t>(voxels.size() / samplesPerComponent, 1, mostComponents));
    fitted[label].emplace(Sample(channels, voxels, mostSamples), static_cast<int>(channels.size()), components, ridge);
  });
  for (auto & mixture : fitted)
  {
    if (mixture)
    {
      m_Mixtures.push_back(std::move(*mixture));
    }
  }
  m_Marked = std::move(marked);
}

template <typename VoxelOf>
void
Appearance::WeighEach(std::ptrdiff_t count, VoxelOf voxelOf, const std::vector<float *> & probabilities) const
{
  constexpr std::ptrdiff_t length = 512;
  static constexpr float   leastShare = 0.001F;
  const auto               labels = static_cast<int>(m_Mixtures.size());
  const auto               given = static_cast<int>(probabilities.size());
  m_Box.GetWorkers().ForBlocks(count, Workers::voxelsPerBlock / 4, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    std::vector<float> points(m_Channels.size() * length, 0.0F);
    std::vector<float> logDensities(labels * length);
    std::vector<float> shares(labels * length, 1.0F);
    for (std::ptrdiff_t first = begin; first < end; first += length)
    {
      const std::ptrdiff_t taken = std::min(length, end - first);
      for (std::size_t k = 0; k < m_Channels.size(); ++k)
      {
        for (std::ptrdiff_t i = 0; i < taken; ++i)
        {
          points[k * length + i] = m_Channels[k][voxelOf(first + i)];
        }
      }
      for (int label = 0; label < labels; ++label)
      {
        m_Mixtures[label].LogDensity(points.data(), length, &logDensities[label * length]);
        const float * known = probabilities[label < given ? label : 0] + first;
        for (std::ptrdiff_t i = 0; i < taken; ++i)
        {
          shares[label * length + i] =
            std::clamp(label < given ? known[i] : 1.0F - known[i], leastShare, 1.0F - leastShare);
        }
      }
      Posterior(logDensities.data(), labels, length, shares.data());
      for (int label = 0; label < given; ++label)
      {
        std::copy_n(&shares[label * length], taken, probabilities[label] + first);
      }
    }
  });
}

void
Appearance::Weigh(std::vector<Vector> & probabilities) const
{
  std::vector<float *> rows(probabilities.size());
  std::transform(probabilities.begin(), probabilities.end(), rows.begin(), [](Vector & row) { return row.Data(); });
  WeighEach(
    m_Box.GetLattice().count, [](std::ptrdiff_t voxel) { return voxel; }, rows);
}

std::vector<Field>
Appearance::WeighedAt(const std::vector<std::int32_t> & voxels, const std::vector<Vector> & probabilities) const
{
  std::vector<Field> weighed(probabilities.size(), Field(voxels.size()));
  for (std::size_t k = 0; k < weighed.size(); ++k)
  {
    std::transform(
      voxels.begin(), voxels.end(), weighed[k].begin(), [&](std::int32_t at) { return probabilities[k][at]; });
  }
  WeighEach(
    static_cast<std::ptrdiff_t>(voxels.size()), [&](std::ptrdiff_t i) { return voxels[i]; }, RowsOf(weighed));
  return weighed;
}

double
Appearance::Clarity() const
{
  constexpr std::ptrdiff_t enough = 1000;
  const std::size_t        labels = m_Marked.size();
  double                   least = 1.0;
  for (std::size_t label = 0; label < labels; ++label)
  {
    Voxels sample;
    ForSample(static_cast<std::ptrdiff_t>(m_Marked[label].size()), enough, [&](std::ptrdiff_t number) {
      sample.push_back(m_Marked[label][number]);
    });
    std::vector<Field> shares(labels, Field(sample.size(), 1.0F / static_cast<float>(labels)));
    WeighEach(
      static_cast<std::ptrdiff_t>(sample.size()), [&](std::ptrdiff_t i) { return sample[i]; }, RowsOf(shares));
    least = std::min(
      least, std::accumulate(shares[label].begin(), shares[label].end(), 0.0) / static_cast<double>(sample.size()));
  }
  return least;
}

void
Rebalance(const Workers & workers, const Mask & fixed, Vector & walk)
{
  // Far from all strokes a walk levels off well above 0, which lets in tissue that looks alike. That level becomes 0.
  const float        split = std::clamp(TwoMeansThreshold(workers, fixed, walk), 0.0F, 1.0F);
  std::vector<float> lowValues{ 0.0F };
  for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(fixed.size()); ++i)
  {
    if (fixed[i] == 0 && walk[i] <= split)
    {
      lowValues.push_back(walk[i]);
    }
  }
  const float plateau = std::clamp(Quantile(lowValues, 0.5), 0.0F, 0.5F);
  const auto  abovePlateau = [plateau](float value) { return (value - plateau) / (1.0F - plateau); };
  // A walk easily misses a thin stroke, so it favours the label with more of them, and its step at the boundary need
  // not pass through 1/2. Even odds move a quarter of the way to the level that best splits the walk's values.
  constexpr float towardsSplit = 0.25F;
  const float     even = std::max(abovePlateau(0.5F + towardsSplit * (split - 0.5F)), 0.01F);
  workers.ForItems(walk.Size(), [&, evenOdds = even / (1.0F - even)](std::ptrdiff_t i) {
    const float probability = std::clamp(abovePlateau(walk[i]), 0.0F, 0.9999F);
    const float odds = probability / ((1.0F - probability) * evenOdds);
    walk[i] = odds / (1.0F + odds);
  });
}

void
WeighByNearness(const WorkingBox &    box,
                const Graph &         faces,
                const Labelling &     seeds,
                std::vector<Vector> & probabilities)
{
  constexpr float    distant = 1e6F;
  const Workers      workers = box.GetWorkers();
  const Lattice &    lattice = box.GetLattice();
  std::vector<Field> costs(lattice.dimension, Field(lattice.count));
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const auto length = static_cast<float>(lattice.spacing[axis] / lattice.SmallestSpacing());
    workers.ForItems(lattice.count, [&](std::ptrdiff_t i) {
      const float weight = faces.weights[axis][i] * length * length;
      costs[axis][i] = weight > 0.0F ? length - std::log(weight) : distant;
    });
  }
  Field         totals(lattice.count, 0.0F);
  constexpr int lanes = std::tuple_size_v<Distances>;
  for (int first = 0; first < seeds.Count(); first += lanes)
  {
    Buffer<Distances> distances(lattice.count, { distant, distant, distant, distant });
    workers.ForItems(lattice.count, [&](std::ptrdiff_t i) {
      if (const int lane = seeds.numbers[i] - 1 - first; lane >= 0 && lane < lanes)
      {
        distances[i][lane] = 0.0F;
      }
    });
    SpreadDistances(lattice, costs, distances);
    if (seeds.Count() == 2)
    {
      LeaveTheFarToBackground(seeds.numbers, distances);
    }
    workers.ForItems(lattice.count, [&](std::ptrdiff_t i) {
      for (int label = first; label < std::min(first + lanes, seeds.Count()); ++label)
      {
        // Twice as far is a sixteenth as likely. An object is marked along its middle, so its strokes reach further.
        constexpr float ofObject = 1.2F;
        const float     nearness = 1.0F / (distances[i][label - first] + 0.5F);
        const float     share =
          nearness * nearness * nearness * nearness * (label == 0 && seeds.Count() == 2 ? ofObject : 1.0F);
        totals[i] += share;
        if (static_cast<std::size_t>(label) < probabilities.size())
        {
          probabilities[label][i] = share;
        }
      }
    });
  }
  for (Vector & probability : probabilities)
  {
    workers.ForItems(lattice.count, [&](std::ptrdiff_t i) { probability[i] /= totals[i]; });
  }
}

void
MarkDarkerCluster(const WorkingBox & box, const std::vector<Field> & channels, Vector & prior)
{
  constexpr std::size_t mostSamples = 10000;
  Voxels                inside;
  inside.reserve(box.InsideCount());
  for (std::ptrdiff_t voxel = 0; voxel < box.GetLattice().count; ++voxel)
  {
    if (box.IsInside(voxel))
    {
      inside.push_back(voxel);
    }
  }
  const std::size_t  features = channels.size();
  std::vector<float> samples = Sample(channels, inside, mostSamples);
  // The extremes join the sample, which could otherwise miss a small object on a flat ground.
  for (const Field & channel : channels)
  {
    const auto [low, high] =
      std::minmax_element(inside.begin(), inside.end(), [&](std::ptrdiff_t left, std::ptrdiff_t right) {
        return channel[left] < channel[right];
      });
    const std::vector<float> extremes = Sample(channels, { *low, *high }, 2);
    samples.insert(samples.end(), extremes.begin(), extremes.end());
  }
  const Clusters clusters = KMeans(samples, static_cast<int>(features), 2);
  const double * dark = clusters.centers.data();
  const double * bright = dark + (clusters.count - 1) * features;
  if (std::accumulate(dark, dark + features, 0.0) > std::accumulate(bright, bright + features, 0.0))
  {
    std::swap(dark, bright);
  }
  box.GetWorkers().ForItems(box.GetLattice().count, [&](std::ptrdiff_t i) {
    double side = 0.0;
    for (std::size_t k = 0; k < features; ++k)
    {
      side += (channels[k][i] - 0.5 * (dark[k] + bright[k])) * (bright[k] - dark[k]);
    }
    prior[i] = side < 0.0 ? 1.0F : 0.0F;
  });
}

Vector
StrongestEdgeToSeeds(const Workers & workers, const Graph & graph, const Labelling & seeds, int label, bool isOwn)
{
  Vector strongest = graph.NewVector();
  for (std::ptrdiff_t voxel = 0; voxel < graph.count; ++voxel)
  {
    if (seeds.numbers[voxel] != 0 && (seeds.numbers[voxel] == label) == isOwn)
    {
      workers.CheckAbort();
      graph.ForEdges(
        voxel, [&](std::ptrdiff_t other, float weight) { strongest[other] = std::max(strongest[other], weight); });
    }
  }
  return strongest;
}

double
MeanSquaredSeedDistance(const WorkingBox & box, const Labelling & seeds)
{
  const Lattice & lattice = box.GetLattice();
  Mask            isSeed(lattice.count);
  std::transform(
    seeds.numbers.begin(), seeds.numbers.end(), isSeed.begin(), [](std::uint8_t number) { return number != 0; });
  const Field  distance = SignedDistance(box.GetWorkers(), lattice, isSeed.data());
  const double sum = box.GetWorkers().SumItems(lattice.count, [&](std::ptrdiff_t i) {
    return distance[i] > 0.0F && box.IsInside(i) ? distance[i] * distance[i] : 0.0F;
  });
  return sum / (static_cast<double>(box.InsideCount() - CountOf(isSeed)) * std::pow(lattice.SmallestSpacing(), 2));
}
} // namespace varseg::normalized_cut
