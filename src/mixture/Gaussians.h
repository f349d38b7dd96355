// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "mixture/Algebra.h"

namespace varseg::mixture
{
/** One class's sums over the sites, weighted by its posterior, of the residuals from its mean and their products. */
struct Moments
{
  explicit Moments(std::size_t channels = 0)
    : residuals(channels, 0.0)
    , scatter(channels * channels, 0.0)
  {}
  void
  Add(const Moments & other);

  double  weight{ 0.0 };
  Numbers residuals;
  Numbers scatter;
};

/** One class's density. */
struct Gaussian
{
  /** The standard normal. */
  explicit Gaussian(int channels);
  void
  SetCovariance(const Numbers & matrix);
  /** From the sum of the residuals' products, with a floor. */
  void
  FitCovariance(Numbers scatter, double weight);

  Numbers mean;
  Numbers covariance;
  Numbers precision;
  Numbers whitening;
  double  logPeak{ 0.0 };
};
using Gaussians = std::vector<Gaussian>;

/** The M-step for the means and covariances. A class without weight stays as it is. */
void
FitGaussians(const std::vector<Moments> & moments, bool isShared, Gaussians & gaussians);
} // namespace varseg::mixture
