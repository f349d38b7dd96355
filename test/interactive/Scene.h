// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkInteractiveSegmentationImageFilter.h"
#include "itkSegmentationEditor.h"
#include "support/Phantoms.h"

namespace varseg::test
{
using Kind = itk::SegmentationMarkKind;
using Scan3 = itk::Image<float, 3>;
using Labels3 = itk::Image<unsigned char, 3>;
using Point3 = Scan3::PointType;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

inline Point3
At(double x, double y = 0.0, double z = 0.0)
{
  return Point3(std::array{ x, y, z });
}

inline itk::SegmentationMark
Click(const itk::SegmentationPoint & point, bool isInside = true, std::int64_t label = 1)
{
  return { isInside ? Kind::Inside : Kind::Outside, label, { point } };
}

template <typename TImagePointer>
auto
FilterOn(const TImagePointer & image)
{
  auto filter = itk::InteractiveSegmentationImageFilter<typename TImagePointer::ObjectType>::New();
  filter->SetInput(image);
  return filter;
}

template <typename TImagePointer>
std::vector<double>
LabelsOf(const itk::SegmentationEditor & editor, const TImagePointer & image)
{
  const auto &       whole = image->GetBufferedRegion();
  itk::ImageIORegion region(whole.GetImageDimension());
  region.SetIndex({ whole.GetIndex().begin(), whole.GetIndex().end() });
  region.SetSize({ whole.GetSize().begin(), whole.GetSize().end() });
  std::vector<std::uint16_t> labels(region.GetNumberOfPixels());
  editor.CopyLabels(region, labels.data());
  return { labels.begin(), labels.end() };
}

template <typename TImagePointer>
double
LabelAt(const std::vector<double> & labels, const TImagePointer & image, const Point3 & point)
{
  Scan3::IndexType index;
  EXPECT_TRUE(image->TransformPhysicalPointToIndex(point, index));
  return labels.at(image->ComputeOffset(index));
}

inline double
Count(const std::vector<double> & labels, double label = 1.0)
{
  return static_cast<double>(std::count(labels.begin(), labels.end(), label));
}

/** A bright ball of radius 9 round the origin. */
class OnABall : public testing::Test
{
protected:
  itk::ImageBase<3>::Pointer m_Grid = Grid<3>({ 41, 39, 25 }, { 1.0, 1.0, 1.5 });
  Labels3::Pointer           m_Truth = Ball(m_Grid, 9.0);
  Scan3::Pointer             m_Scan = Noisy(m_Truth, 100.0, 10.0);
};
} // namespace varseg::test
