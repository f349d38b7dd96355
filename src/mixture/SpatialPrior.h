// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkSpatiallyVaryingMixtureOptions.h"
#include "mixture/Algebra.h"
#include "mixture/Sites.h"

namespace varseg::mixture
{
/** Sums over the edges of one axis for one class, whose proportions differ across an edge by e. */
struct EdgeSums
{
  double count{ 0.0 };
  /** Of u e^2, where u is the line process, or 1 under a Gaussian prior. */
  double squares{ 0.0 };
  /** Of u and of ln(1 + e^2 / (nu s)); under the edge-preserving prior only. */
  double lineProcess{ 0.0 };
  double logs{ 0.0 };

  void
  Add(const EdgeSums & other)
  {
    count += other.count;
    squares += other.squares;
    lineProcess += other.lineProcess;
    logs += other.logs;
  }
};

/** The Markov random field on the proportions. Its lists hold the axes of the first class, then of the second. */
class SpatialPrior
{
public:
  SpatialPrior() = default;
  SpatialPrior(itk::MixtureSpatialPrior kind, int classes, const Sites & sites, double smoothing);

  bool
  HasLineProcess() const
  {
    return m_Kind == itk::MixtureSpatialPrior::EdgePreserving;
  }
  int
  Axes() const
  {
    return static_cast<int>(m_AxisWeights.size());
  }
  int
  Terms() const
  {
    return static_cast<int>(m_Variances.size());
  }
  /** The paper's 1 / sigma, called s here: smaller is smoother. */
  double
  Variance(int j, int axis) const
  {
    return m_Variances[j * Axes() + axis];
  }
  /** The Student-t's degrees of freedom, nu. */
  double
  Freedom(int j, int axis) const
  {
    return m_Freedoms[j * Axes() + axis];
  }
  double
  LineProcess(int j, int axis, double difference) const
  {
    const double freedom = Freedom(j, axis);
    return HasLineProcess() ? (freedom + 1.0) / (freedom + difference * difference / Variance(j, axis)) : 1.0;
  }

  double
  LogDensity(const std::vector<EdgeSums> & sums) const;
  /** The M-step for the variances and degrees of freedom. */
  void
  Fit(const std::vector<EdgeSums> & sums);

private:
  itk::MixtureSpatialPrior m_Kind{ itk::MixtureSpatialPrior::Single };
  Numbers                  m_AxisWeights;
  Numbers                  m_Variances;
  Numbers                  m_Freedoms;
};
} // namespace varseg::mixture
