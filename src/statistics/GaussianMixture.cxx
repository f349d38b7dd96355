// SPDX-License-Identifier: Apache-2.0
#include "statistics/GaussianMixture.h"

#include "statistics/KMeans.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "statistics/GaussianMixture.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Fills `shares`, a row for each component, with its density over the largest; and `logDensities` with the total. */
void
EvaluateGaussians(const std::vector<GaussianMixture::Component> & components,
                  const float *                                   points,
                  std::ptrdiff_t                                  count,
                  float *                                         shares,
                  float *                                         logDensities)
{
  const hn::CappedTag<float, packetSize> d;
  const auto                             features = static_cast<std::ptrdiff_t>(components.front().mean.size());
  for (std::ptrdiff_t i = 0; i < count; i += hn::Lanes(d))
  {
    auto    largest = hn::Set(d, -3e38F);
    float * share = shares + i;
    for (const GaussianMixture::Component & component : components)
    {
      auto squares = hn::Zero(d);
      for (std::ptrdiff_t row = 0; row < features; ++row)
      {
        auto white = hn::Zero(d);
        for (std::ptrdiff_t column = 0; column <= row; ++column)
        {
          const auto centered = hn::Sub(hn::LoadU(d, points + column * count + i), hn::Set(d, component.mean[column]));
          white = hn::MulAdd(hn::Set(d, component.whitening[row * features + column]), centered, white);
        }
        squares = hn::MulAdd(white, white, squares);
      }
      const auto logDensity = hn::MulAdd(hn::Set(d, -0.5F), squares, hn::Set(d, component.logPeak));
      hn::StoreU(logDensity, d, share);
      largest = hn::Max(largest, logDensity);
      share += count;
    }
    auto sum = hn::Zero(d);
    for (std::size_t k = 0; k < components.size(); ++k)
    {
      share = shares + k * count + i;
      const auto ratio = hn::Exp(d, hn::Max(hn::Sub(hn::LoadU(d, share), largest), hn::Set(d, -40.0F)));
      hn::StoreU(ratio, d, share);
      sum = hn::Add(sum, ratio);
    }
    hn::StoreU(hn::Add(largest, hn::Log(d, sum)), d, logDensities + i);
  }
}
} // namespace varseg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg
{
HWY_EXPORT(EvaluateGaussians);

namespace
{
/** Replaces a covariance's lower triangle by its Cholesky factor, and returns the factor's inverse. */
std::vector<float>
InverseFactor(std::vector<double> & matrix, int size, double ridge)
{
  std::vector<float> inverse(matrix.size(), 0.0F);
  for (int row = 0; row < size; ++row)
  {
    double * own = &matrix[row * size];
    for (int column = 0; column <= row; ++column)
    {
      const double * other = &matrix[column * size];
      for (int k = 0; k < column; ++k)
      {
        own[column] -= own[k] * other[k];
      }
      own[column] = column < row ? own[column] / other[column] : std::sqrt(std::max(own[column], 0.0) + ridge);
    }
    for (int column = 0; column <= row; ++column)
    {
      double sum = column == row ? 1.0 : 0.0;
      for (int k = column; k < row; ++k)
      {
        sum -= own[k] * inverse[k * size + column];
      }
      inverse[row * size + column] = static_cast<float>(sum / own[row]);
    }
  }
  return inverse;
}

GaussianMixture::Component
FitGaussian(const std::vector<float> & samples, int features, const float * weights, double ridge)
{
  constexpr double    logOfTwoPi = 1.8378770664093453;
  const std::size_t   count = samples.size() / features;
  double              mass = 1e-12;
  std::vector<double> mean(features, 0.0);
  std::vector<double> covariance(features * features, 0.0);
  for (std::size_t i = 0; i < count; ++i)
  {
    const float * point = &samples[i * features];
    mass += weights[i];
    for (int row = 0; row < features; ++row)
    {
      const double weighted = static_cast<double>(weights[i]) * point[row];
      mean[row] += weighted;
      for (int column = 0; column <= row; ++column)
      {
        covariance[row * features + column] += weighted * point[column];
      }
    }
  }
  for (int row = 0; row < features; ++row)
  {
    mean[row] /= mass;
    for (int column = 0; column <= row; ++column)
    {
      covariance[row * features + column] = covariance[row * features + column] / mass - mean[row] * mean[column];
    }
  }
  GaussianMixture::Component component{ { mean.begin(), mean.end() }, InverseFactor(covariance, features, ridge) };
  double                     logPeak = std::log(mass / static_cast<double>(count)) - 0.5 * features * logOfTwoPi;
  for (int row = 0; row < features; ++row)
  {
    logPeak -= std::log(covariance[row * features + row]);
  }
  component.logPeak = static_cast<float>(logPeak);
  return component;
}
} // namespace

GaussianMixture::GaussianMixture(const std::vector<float> & samples, int features, int components, double ridge)
{
  constexpr int        rounds = 10;
  const Clusters       clusters = KMeans(samples, features, components, rounds);
  const auto           count = static_cast<std::ptrdiff_t>(samples.size()) / features;
  const std::ptrdiff_t length = (count + packetSize - 1) / packetSize * packetSize;
  std::vector<float>   points(features * length, 0.0F);
  std::vector<float>   shares(clusters.count * length, 0.0F);
  std::vector<float>   logDensities(length);
  for (std::ptrdiff_t i = 0; i < count; ++i)
  {
    shares[clusters.assignment[i] * length + i] = 1.0F;
    for (int feature = 0; feature < features; ++feature)
    {
      points[feature * length + i] = samples[i * features + feature];
    }
  }
  m_Components.resize(clusters.count);
  for (int round = 0; round < rounds; ++round)
  {
    for (int k = 0; k < clusters.count; ++k)
    {
      m_Components[k] = FitGaussian(samples, features, &shares[k * length], ridge);
    }
    HWY_DYNAMIC_DISPATCH(EvaluateGaussians)(m_Components, points.data(), length, shares.data(), logDensities.data());
    for (std::ptrdiff_t i = 0; i < count; ++i)
    {
      float sum = 0.0F;
      for (int k = 0; k < clusters.count; ++k)
      {
        sum += shares[k * length + i];
      }
      for (int k = 0; k < clusters.count; ++k)
      {
        shares[k * length + i] /= sum;
      }
    }
  }
}

void
GaussianMixture::LogDensity(const float * points, std::ptrdiff_t count, float * logDensities) const
{
  std::vector<float> shares(m_Components.size() * count);
  HWY_DYNAMIC_DISPATCH(EvaluateGaussians)(m_Components, points, count, shares.data(), logDensities);
}
} // namespace varseg
#endif
