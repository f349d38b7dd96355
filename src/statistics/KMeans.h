// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cstddef>
#include <vector>

namespace varseg
{
struct Clusters
{
  /** One after the other, by rising first feature. */
  std::vector<double> centers;
  /** Each sample's cluster. */
  std::vector<int> assignment;
  /** Fewer than asked for when there are fewer distinct samples. */
  int count{ 0 };
};

/** Lloyd's k-means on samples of `features` interleaved values. It starts at quantiles along the widest feature, so
 * it uses no random numbers. Serial: give it a sample of some ten thousands, not an image. */
Clusters
KMeans(const std::vector<float> & samples, int features, int clusters, int iterations = 50);
} // namespace varseg
