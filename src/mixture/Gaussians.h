#pragma once

#include "mixture/Algebra.h"

namespace varseg::mixture
{
/** One class's sums over the sites, weighted by its posterior, of the bias b and the residual r = x - b mean. */
struct Moments
{
  explicit Moments(std::size_t channels = 0)
    : biasBias(channels * channels, 0.0)
    , biasResidual(biasBias)
    , residualResidual(biasBias)
  {}
  void
  Add(const Moments & other);

  double  weight{ 0.0 };
  Numbers biasBias;
  Numbers biasResidual;
  Numbers residualResidual;
};

/** One class's density. */
struct Gaussian
{
  /** The standard normal. */
  explicit Gaussian(int channels);
  void
  SetCovariance(const Numbers & matrix);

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
