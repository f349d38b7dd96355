// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Packet.h"

#include <cstddef>
#include <vector>

namespace varseg
{
/** A few Gaussians with full covariances, fitted by expectation-maximisation from a k-means start. */
class GaussianMixture
{
public:
  struct Component
  {
    std::vector<float> mean;
    /** The inverse of the covariance's Cholesky factor, row by row. */
    std::vector<float> whitening;
    /** The logarithm of the weight times the density at the mean. */
    float logPeak{ 0.0F };
  };

  /** `samples` holds at least one point of `features` interleaved values. `ridge`, above 0, is added to each variance.
   * Serial: give it some thousands of points, not an image. */
  GaussianMixture(const std::vector<float> & samples, int features, int components, double ridge);

  /** `points` holds a row of `count` values for each feature, in whole packets. */
  void
  LogDensity(const float * points, std::ptrdiff_t count, float * logDensities) const;

private:
  std::vector<Component> m_Components;
};
} // namespace varseg
