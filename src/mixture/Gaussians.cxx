#include "mixture/Gaussians.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace varseg::mixture
{
namespace
{
/** The features have unit spread, so this is relative. */
constexpr double varianceFloor = 1e-6;
constexpr double leastWeight = 1e-6;

void
AddTo(Numbers & total, const Numbers & part)
{
  std::transform(total.begin(), total.end(), part.begin(), total.begin(), std::plus<>());
}

/** Moves the mean to its optimum, and returns the residuals' scatter about it. */
Numbers
FitMean(const Moments & moments, Gaussian & gaussian)
{
  const std::size_t channels = gaussian.mean.size();
  Numbers           matrix(channels * channels);
  Numbers           right(channels, 0.0);
  for (std::size_t i = 0; i < matrix.size(); ++i)
  {
    matrix[i] = gaussian.precision[i] * moments.biasBias[i];
    right[i / channels] += gaussian.precision[i] * moments.biasResidual[i];
  }
  const Numbers shift = SolveSymmetric(matrix, right);
  AddTo(gaussian.mean, shift);
  Numbers scatter = moments.residualResidual;
  for (std::size_t a = 0; a < channels; ++a)
  {
    for (std::size_t b = 0; b < channels; ++b)
    {
      scatter[a * channels + b] += shift[a] * shift[b] * moments.biasBias[a * channels + b] -
                                   shift[a] * moments.biasResidual[a * channels + b] -
                                   shift[b] * moments.biasResidual[b * channels + a];
    }
  }
  return scatter;
}

void
FitCovariance(Numbers scatter, double weight, Gaussian & gaussian)
{
  const std::size_t diagonalStep = gaussian.mean.size() + 1;
  for (std::size_t i = 0; i < scatter.size(); ++i)
  {
    scatter[i] = i % diagonalStep == 0 ? std::max(scatter[i] / weight, 0.0) + varianceFloor : scatter[i] / weight;
  }
  gaussian.SetCovariance(scatter);
}
} // namespace

void
Moments::Add(const Moments & other)
{
  weight += other.weight;
  AddTo(biasBias, other.biasBias);
  AddTo(biasResidual, other.biasResidual);
  AddTo(residualResidual, other.residualResidual);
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
    AddTo(pooled, scatter);
    weight += moments[j].weight;
    if (!isShared)
    {
      FitCovariance(scatter, moments[j].weight, gaussians[j]);
    }
  }
  if (isShared && weight > 0.0)
  {
    for (Gaussian & gaussian : gaussians)
    {
      FitCovariance(pooled, weight, gaussian);
    }
  }
}
} // namespace varseg::mixture
