// SPDX-License-Identifier: Apache-2.0
// The public way in. test/python/test_measure.py holds each measure against SimpleITK and brute force.
#include "itkImageRegionIteratorWithIndex.h"
#include "itkSegmentationMeasures.h"

#include <gmock/gmock.h>

namespace
{
using Labels = itk::Image<std::uint8_t, 3>;
using Scan = itk::Image<float, 3>;

/** A cube of 40 mm whose region does not start at index 0. */
template <typename TImage, typename Value>
typename TImage::Pointer
Drawn(double spacing, Value && valueAt)
{
  const auto                  count = static_cast<itk::SizeValueType>(40 / spacing);
  typename TImage::RegionType region({ { -3, 4, 5 } }, { { count, count, count } });
  auto                        image = TImage::New();
  image->SetRegions(region);
  image->SetSpacing(spacing);
  const double origin[]{ 3.5 * spacing, -3.5 * spacing, -4.5 * spacing };
  image->SetOrigin(origin);
  image->Allocate();
  for (itk::ImageRegionIteratorWithIndex<TImage> voxel(image, region); !voxel.IsAtEnd(); ++voxel)
  {
    voxel.Set(valueAt(image->template TransformIndexToPhysicalPoint<double>(voxel.GetIndex())));
  }
  return image;
}

Labels::Pointer
Brick(double spacing, double left)
{
  return Drawn<Labels>(spacing, [&](const auto & at) {
    return at[0] > left && at[0] < left + 20 && at[1] > 10 && at[1] < 20 && at[2] > 4 && at[2] < 10 ? 7 : 0;
  });
}

TEST(MeasureSegmentation, MeasuresOnThreeGrids)
{
  const auto ramp = Drawn<Scan>(0.5, [](const auto & at) { return static_cast<float>(at[0]); });
  const auto table = itk::MeasureSegmentation(ramp.GetPointer(), Brick(2, 10).GetPointer(), Brick(1, 14));
  ASSERT_EQ(table.rows.size(), 1U);
  EXPECT_THAT(table.warnings, testing::IsEmpty());
  const itk::SegmentationMeasures & row = table.rows[0];
  EXPECT_EQ(row.label, 7);
  EXPECT_DOUBLE_EQ(row.volume, 20 * 10 * 6);
  EXPECT_THAT(row.centroid, testing::Pointwise(testing::DoubleNear(1e-9), { 20.0, 15.0, 7.0 }));
  EXPECT_DOUBLE_EQ(row.longestDiameter, std::hypot(18.0, 8.0, 4.0));
  EXPECT_DOUBLE_EQ(row.longAxis, std::hypot(18.0, 8.0));
  EXPECT_NEAR(row.shortAxis, 2 * 18 * 8 / row.longAxis, 1e-9);
  EXPECT_DOUBLE_EQ(row.mean, 20);
  EXPECT_DOUBLE_EQ(row.maximum, 29.75);
  EXPECT_DOUBLE_EQ(row.dice, 0.8);
  EXPECT_DOUBLE_EQ(row.hausdorff, 4);
}

TEST(MeasureSegmentation, TakesSlicesAcrossTheAxisThatIsNamed)
{
  const Labels::Pointer           brick = Brick(2, 10);
  itk::SegmentationMeasureOptions options;
  options.sliceAxis = 0;
  const auto table = itk::MeasureSegmentation(brick.GetPointer(), brick.GetPointer(), nullptr, options);
  EXPECT_DOUBLE_EQ(table.rows.at(0).longAxis, std::hypot(8.0, 4.0));
  EXPECT_TRUE(std::isnan(table.rows.at(0).dice));
}

TEST(MeasureSegmentation, NamesBadInput)
{
  const Labels::Pointer brick = Brick(2, 10);
  const auto            refusal = [&](const Labels * labels) {
    try
    {
      itk::MeasureSegmentation(brick.GetPointer(), labels);
    }
    catch (const itk::ExceptionObject & error)
    {
      return std::string(error.GetDescription());
    }
    return std::string();
  };
  EXPECT_THAT(refusal(nullptr), testing::HasSubstr("null"));
  EXPECT_THAT(refusal(Brick(2, 100)), testing::HasSubstr("no object in the label image"));
  EXPECT_THAT(refusal(Labels::New()), testing::HasSubstr("up to date"));
}
} // namespace
