// SPDX-License-Identifier: Apache-2.0
#include "mixture/PartialVolumes.h"

#include <cmath>
#include <numeric>

namespace varseg::mixture
{
namespace
{
/** One class at one voxel: `share` of the tissue `second`, and the rest of `first`. */
struct Blend
{
  int    first;
  int    second;
  double weight;
  /** The share's mean and variance, given the voxel's intensities. */
  double share{ 0.0 };
  double variance{ 0.0 };
};

/** Works out a voxel's posterior over the pure and the mixed classes. */
class Unmixer
{
public:
  Unmixer(const Model & model, Planes nearby, const Gaussians & pure)
    : m_Features(model.features)
    , m_Nearby(nearby)
    , m_Pure(pure)
    , m_Offsets(pure.size(), Numbers(model.features.channels))
  {}

  const std::vector<Blend> &
  operator()(std::ptrdiff_t position)
  {
    // With this, about half of the voxels beside a flat boundary are mixed.
    constexpr double mixing = 3.0;
    m_Blends.clear();
    for (int j = 0; j < static_cast<int>(m_Pure.size()); ++j)
    {
      const double own = m_Nearby[j][position];
      if (own == 0.0)
      {
        continue;
      }
      m_Blends.push_back({ j, j, 2.0 * std::log(own) - 0.5 * Whiten(j, position) });
      for (int k = 0; k < j; ++k)
      {
        if (m_Nearby[k][position] > 0.0F)
        {
          AddMixed(k, j, mixing * own * m_Nearby[k][position]);
        }
      }
    }
    Normalize();
    return m_Blends;
  }

private:
  /** Notes the way from a tissue to the voxel, in deviations of the noise. Returns its squared length. */
  double
  Whiten(int j, std::ptrdiff_t position)
  {
    const int channels = m_Features.channels;
    std::fill(m_Offsets[j].begin(), m_Offsets[j].end(), 0.0);
    for (int i = 0; i < channels * channels; ++i)
    {
      m_Offsets[j][i / channels] +=
        m_Pure[j].whitening[i] * (m_Features.values[i % channels][position] - m_Pure[j].mean[i % channels]);
    }
    return std::inner_product(m_Offsets[j].begin(), m_Offsets[j].end(), m_Offsets[j].begin(), 0.0);
  }

  /** Along the line between the two tissues, the voxel's place is a normal distribution cut off at both. */
  void
  AddMixed(int first, int second, double prior)
  {
    constexpr double rootOfTwoPi = 2.5066282746310002;
    double           squared = 0.0;
    double           along = 0.0;
    double           length = 1e-12;
    for (int channel = 0; channel < m_Features.channels; ++channel)
    {
      const double offset = m_Offsets[first][channel];
      const double gap = offset - m_Offsets[second][channel];
      squared += offset * offset;
      along += offset * gap;
      length += gap * gap;
    }
    length = std::sqrt(length);
    along /= length;
    const double low = -along;
    const double high = length - along;
    const double mass = 0.5 * (std::erf(high / std::sqrt(2.0)) - std::erf(low / std::sqrt(2.0)));
    // Far beyond either end, that end's pure class explains it better.
    if (mass < 1e-9)
    {
      return;
    }
    const double atLow = std::exp(-0.5 * low * low) / (rootOfTwoPi * mass);
    const double atHigh = std::exp(-0.5 * high * high) / (rootOfTwoPi * mass);
    m_Blends.push_back(
      { first,
        second,
        std::log(prior * rootOfTwoPi * mass / length) - 0.5 * (squared - along * along),
        std::clamp((along + atLow - atHigh) / length, 0.0, 1.0),
        std::clamp((1.0 + low * atLow - high * atHigh - std::pow(atLow - atHigh, 2)) / (length * length), 0.0, 0.25) });
  }

  /** From log weights to probabilities. */
  void
  Normalize()
  {
    const auto   isLess = [](const Blend & a, const Blend & b) { return a.weight < b.weight; };
    const double highest = std::max_element(m_Blends.begin(), m_Blends.end(), isLess)->weight;
    double       total = 0.0;
    for (Blend & blend : m_Blends)
    {
      total += blend.weight = std::exp(blend.weight - highest);
    }
    for (Blend & blend : m_Blends)
    {
      blend.weight /= total;
    }
  }

  const Features &     m_Features;
  Planes               m_Nearby;
  const Gaussians &    m_Pure;
  std::vector<Numbers> m_Offsets;
  std::vector<Blend>   m_Blends;
};

/** Each label's share of the voxels within two steps. */
PlaneStore
NearbyLabels(const Model & model)
{
  PlaneStore nearby(model.classes, model.sites.PlaneLength());
  model.sites.ForSites([&](std::ptrdiff_t position, std::ptrdiff_t) {
    int best = 0;
    for (int j = 1; j < model.classes; ++j)
    {
      best = model.proportions[j][position] > model.proportions[best][position] ? j : best;
    }
    nearby[best][position] = 1.0F;
  });
  model.sites.Blur(nearby, model.classes);
  return nearby;
}

/** One round of expectation maximisation on the sample: a regression of the intensities on the fractions. */
Gaussians
Refit(const Model & model, Planes nearby, const Gaussians & pure)
{
  const int classes = model.classes;
  const int channels = model.features.channels;
  // Each tissue begins with one pure voxel, which holds it where it has no others.
  Numbers              products(pure.size() * pure.size(), 0.0);
  std::vector<Numbers> sums(channels, Numbers(classes, 0.0));
  Numbers              scatter(pure[0].covariance.size(), 0.0);
  double               count = 0.0;
  const auto           add = [&](const std::vector<Blend> & blends, const auto & valueOf) {
    for (const auto & [first, second, weight, share, variance] : blends)
    {
      const double square = share * share + variance;
      products[first * classes + first] += weight * (1.0 - 2.0 * share + square);
      products[second * classes + second] += weight * square;
      products[first * classes + second] += weight * (share - square);
      products[second * classes + first] += weight * (share - square);
      for (int a = 0; a < channels; ++a)
      {
        sums[a][first] += weight * (1.0 - share) * valueOf(a);
        sums[a][second] += weight * share * valueOf(a);
      }
    }
    for (int i = 0; i < channels * channels; ++i)
    {
      scatter[i] += valueOf(i / channels) * valueOf(i % channels);
    }
    ++count;
  };
  for (int j = 0; j < classes; ++j)
  {
    add({ { j, j, 1.0 } }, [&](int a) { return pure[j].mean[a]; });
  }
  Unmixer unmix(model, nearby, pure);
  for (const std::ptrdiff_t position : model.features.sample)
  {
    add(unmix(position), [&](int a) -> double { return model.features.values[a][position]; });
  }

  Gaussians fitted = pure;
  for (int a = 0; a < channels; ++a)
  {
    const Numbers means = SolveSymmetric(products, sums[a]);
    for (int j = 0; j < classes; ++j)
    {
      fitted[j].mean[a] = means[j];
    }
    for (int b = 0; b < channels; ++b)
    {
      scatter[a * channels + b] -= std::inner_product(means.begin(), means.end(), sums[b].begin(), 0.0);
    }
  }
  for (Gaussian & gaussian : fitted)
  {
    gaussian.FitCovariance(scatter, count);
  }
  return fitted;
}
} // namespace

PartialVolumes
FindPartialVolumes(const Model & model)
{
  constexpr int    rounds = 15;
  const Sites &    sites = model.sites;
  const PlaneStore nearby = NearbyLabels(model);
  PartialVolumes   result{ PlaneStore(model.classes, sites.PlaneLength()), model.gaussians };
  for (Gaussian & gaussian : result.pure)
  {
    gaussian.SetCovariance(model.gaussians[0].covariance);
  }
  for (int round = 0; round < rounds; ++round)
  {
    sites.GetWorkers().CheckAbort();
    result.pure = Refit(model, nearby, result.pure);
  }
  sites.ForRuns([&](const Run & run) {
    Unmixer unmix(model, nearby, result.pure);
    for (std::ptrdiff_t position = run.position; position < run.position + run.count; ++position)
    {
      if (sites.Inside()[position] == 0.0F)
      {
        continue;
      }
      for (const Blend & blend : unmix(position))
      {
        result.fractions[blend.first][position] += static_cast<float>(blend.weight * (1.0 - blend.share));
        result.fractions[blend.second][position] += static_cast<float>(blend.weight * blend.share);
      }
    }
  });
  return result;
}
} // namespace varseg::mixture
