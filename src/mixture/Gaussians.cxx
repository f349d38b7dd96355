// SPDX-License-Identifier: Apache-2.0
#include "mixture/Gaussians.h"

#include "grid/Workers.h"

#include <cmath>

namespace varseg::mixture
{
namespace
{
/** The features have unit spread, so this is relative. */
constexpr double varianceFloor = 1e-6;
constexpr double leastWeight = 1e-6;

/** Moves the mean to its optimum, and returns the residuals' scatter about it. */
Numbers
FitMean(const Moments & moments, Gaussian & gaussian)
{
  const std::size_t channels = gaussian.mean.size();
  Numbers           scatter = moments.scatter;
  for (std::size_t a = 0; a < channels; ++a)
  {
    const double shift = moments.residuals[a] / moments.weight;
    gaussian.mean[a] += shift;
    for (std::size_t b = 0; b < channels; ++b)
    {
      scatter[a * channels + b] -= shift * moments.residuals[b];
    }
  }
  return scatter;
}
} // namespace

void
Moments::Add(const Moments & other)
{
  weight += other.weight;
  AddEach(residuals, other.residuals);
  AddEach(scatter, other.scatter);
}

void
Gaussian::FitCovariance(Numbers scatter, double weight)
{
  const std::size_t diagonalStep = mean.size() + 1;
  for (std::size_t i = 0; i < scatter.size(); ++i)
  {
    scatter[i] = i % diagonalStep == 0 ? std::max(scatter[i] / weight, 0.0) + varianceFloor : scatter[i] / weight;
  }
  SetCovariance(scatter);
}

Gaussian::Gaussian(int channels)
  : mean(channels, 0.0)
{
  Numbers identity(mean.size() * mean.size(), 0.0);
  for (std::size_t i = 0; i < identity.size(); i += mean.size() + 1)
  {
    identity[i] = 1.0;
  }
  SetCovariance(identity);
}

void
Gaussian::SetCovariance(const Numbers & matrix)
{
  constexpr double  logRootOfTwoPi = 0.9189385332046727;
  const std::size_t channels = mean.size();
  covariance = matrix;
  whitening = Whitening(matrix, static_cast<int>(channels));
  precision.assign(matrix.size(), 0.0);
  logPeak = 0.0;
  for (std::size_t row = 0; row < channels; ++row)
  {
    const double * values = &whitening[row * channels];
    logPeak += std::log(values[row]) - logRootOfTwoPi;
    for (std::size_t i = 0; i < precision.size(); ++i)
    {
      precision[i] += values[i / channels] * values[i % channels];
    }
  }
}

void
FitGaussians(const std::vector<Moments> & moments, bool isShared, Gaussians & gaussians)
{
  Numbers pooled(gaussians[0].covariance.size(), 0.0);
  double  weight = 0.0;
  for (std::size_t j = 0; j < gaussians.size(); ++j)
  {
    if (moments[j].weight < leastWeight)
    {
      continue;
    }
    const Numbers scatter = FitMean(moments[j], gaussians[j]);
    AddEach(pooled, scatter);
    weight += moments[j].weight;
    if (!isShared)
    {
      gaussians[j].FitCovariance(scatter, moments[j].weight);
    }
  }
  if (isShared && weight > 0.0)
  {
    for (Gaussian & gaussian : gaussians)
    {
      gaussian.FitCovariance(pooled, weight);
    }
  }
}
} // namespace varseg::mixture
