// SPDX-License-Identifier: Apache-2.0
#include "statistics/KMeans.h"

#include <algorithm>
#include <numeric>

namespace varseg
{
namespace
{
class Lloyd
{
public:
  Lloyd(const std::vector<float> & samples, int features, int clusters)
    : m_Samples(samples)
    , m_Features(features)
    , m_Count(samples.size() / features)
    , m_Distance(m_Count)
  {
    m_Result.count = clusters;
    m_Result.assignment.assign(m_Count, -1);
    std::vector<std::size_t> order(m_Count);
    std::iota(order.begin(), order.end(), 0);
    const std::size_t widest = WidestFeature();
    std::stable_sort(
      order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return Sample(a)[widest] < Sample(b)[widest]; });
    for (int cluster = 0; cluster < clusters; ++cluster)
    {
      const float * sample = Sample(order[(2 * cluster + 1) * m_Count / (2 * static_cast<std::size_t>(clusters))]);
      m_Result.centers.insert(m_Result.centers.end(), sample, sample + m_Features);
    }
  }

  /** Whether any sample changed its cluster. */
  bool
  Assign()
  {
    bool changed = false;
    for (std::size_t i = 0; i < m_Count; ++i)
    {
      int nearest = 0;
      m_Distance[i] = SquaredDistance(i, 0);
      for (int cluster = 1; cluster < m_Result.count; ++cluster)
      {
        const double distance = SquaredDistance(i, cluster);
        nearest = distance < m_Distance[i] ? cluster : nearest;
        m_Distance[i] = std::min(distance, m_Distance[i]);
      }
      changed = changed || nearest != m_Result.assignment[i];
      m_Result.assignment[i] = nearest;
    }
    return changed;
  }

  /** An empty cluster moves to the sample that is served worst. */
  void
  MoveCenters()
  {
    std::vector<double>            sums(m_Result.centers.size(), 0.0);
    const std::vector<std::size_t> sizes = Sizes();
    for (std::size_t i = 0; i < m_Count; ++i)
    {
      for (std::size_t feature = 0; feature < m_Features; ++feature)
      {
        sums[m_Result.assignment[i] * m_Features + feature] += Sample(i)[feature];
      }
    }
    for (int cluster = 0; cluster < m_Result.count; ++cluster)
    {
      double * center = &m_Result.centers[cluster * m_Features];
      for (std::size_t feature = 0; feature < m_Features && sizes[cluster] > 0; ++feature)
      {
        center[feature] = sums[cluster * m_Features + feature] / static_cast<double>(sizes[cluster]);
      }
      if (sizes[cluster] == 0)
      {
        std::copy_n(
          Sample(std::max_element(m_Distance.begin(), m_Distance.end()) - m_Distance.begin()), m_Features, center);
        for (std::size_t i = 0; i < m_Count; ++i)
        {
          m_Distance[i] = std::min(m_Distance[i], SquaredDistance(i, cluster));
        }
      }
    }
  }

  /** The clusters that have samples, in order. */
  Clusters
  Sorted() const
  {
    std::vector<int> order(m_Result.count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
      return m_Result.centers[a * m_Features] < m_Result.centers[b * m_Features];
    });
    const std::vector<std::size_t> sizes = Sizes();
    std::vector<int>               rank(order.size());
    Clusters                       sorted;
    for (const int cluster : order)
    {
      if (sizes[cluster] > 0)
      {
        rank[cluster] = sorted.count++;
        const double * center = &m_Result.centers[cluster * m_Features];
        sorted.centers.insert(sorted.centers.end(), center, center + m_Features);
      }
    }
    for (const int cluster : m_Result.assignment)
    {
      sorted.assignment.push_back(rank[cluster]);
    }
    return sorted;
  }

private:
  const float *
  Sample(std::size_t i) const
  {
    return &m_Samples[i * m_Features];
  }

  double
  SquaredDistance(std::size_t i, int cluster) const
  {
    double sum = 0.0;
    for (std::size_t feature = 0; feature < m_Features; ++feature)
    {
      const double difference = Sample(i)[feature] - m_Result.centers[cluster * m_Features + feature];
      sum += difference * difference;
    }
    return sum;
  }

  std::vector<std::size_t>
  Sizes() const
  {
    std::vector<std::size_t> sizes(m_Result.count, 0);
    for (const int cluster : m_Result.assignment)
    {
      ++sizes[cluster];
    }
    return sizes;
  }

  std::size_t
  WidestFeature() const
  {
    std::vector<double> spread(m_Features);
    for (std::size_t feature = 0; feature < m_Features; ++feature)
    {
      double sum = 0.0;
      double squares = 0.0;
      for (std::size_t i = 0; i < m_Count; ++i)
      {
        const double value = Sample(i)[feature];
        sum += value;
        squares += value * value;
      }
      spread[feature] = squares - sum * sum / static_cast<double>(m_Count);
    }
    return std::max_element(spread.begin(), spread.end()) - spread.begin();
  }

  const std::vector<float> & m_Samples;
  std::size_t                m_Features;
  std::size_t                m_Count;
  std::vector<double>        m_Distance;
  Clusters                   m_Result;
};
} // namespace

Clusters
KMeans(const std::vector<float> & samples, int features, int clusters, int iterations)
{
  if (samples.empty())
  {
    return {};
  }
  Lloyd lloyd(samples, features, clusters);
  for (int iteration = 0; lloyd.Assign() && iteration < iterations; ++iteration)
  {
    lloyd.MoveCenters();
  }
  return lloyd.Sorted();
}
} // namespace varseg
