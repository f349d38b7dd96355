// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "support/Phantoms.h"

namespace varseg::test
{
template <unsigned int VDimension>
using NormalizedCut = itk::DinkelbachNormalizedCutImageFilter<itk::Image<float, VDimension>>;

/** A filter on a noisy ball, with a small object seed at the centre and the far corners as background. */
template <typename TGridPointer>
auto
SeededBall(const TGridPointer & grid, double radius, double noise = 15.0, unsigned int seed = 1)
{
  auto         filter = NormalizedCut<std::remove_reference_t<decltype(*grid)>::ImageDimension>::New();
  const double corner = grid->GetOrigin().GetVectorFromOrigin().GetNorm();
  filter->SetInput(Noisy(Ball(grid, radius), 100.0, noise, seed));
  filter->SetSeedImage(Paint<unsigned char>(grid, [=](const auto & point) {
    const double distance = point.GetVectorFromOrigin().GetNorm();
    return distance < 0.45 * radius ? 1 : 2 * static_cast<int>(distance > 0.85 * corner);
  }));
  filter->ComputeRelaxedImageOn();
  return filter;
}

template <typename TFilterPointer>
double
Figure(const TFilterPointer & filter, const std::string & name)
{
  return filter->GetSummary().figures.at(name).at(0);
}

template <typename TFilterPointer>
std::vector<double>
Relaxed(const TFilterPointer & filter)
{
  filter->Update();
  return Voxels(filter->GetRelaxedImage());
}

/** g(x) = sum of x^4 - bound */
class QuarticBound : public itk::NormalizedCutConvexConstraint
{
public:
  explicit QuarticBound(double bound)
    : m_Bound(bound)
  {}

  double
  Evaluate(const Voxels &, const std::vector<double> & x, std::vector<double> & gradient) const override
  {
    double sum = -m_Bound;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
      sum += std::pow(x[i], 4);
      gradient[i] = 4.0 * std::pow(x[i], 3);
    }
    return sum;
  }

private:
  double m_Bound;
};
} // namespace varseg::test
