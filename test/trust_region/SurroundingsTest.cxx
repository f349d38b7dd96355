// SPDX-License-Identifier: Apache-2.0
#include "itkFastTrustRegionImageFilter.h"
#include "support/Phantoms.h"

namespace varseg::test
{
namespace
{
auto
ClickedAtTheOrigin(const itk::Image<float, 2>::Pointer & image)
{
  auto filter = itk::FastTrustRegionImageFilter<itk::Image<float, 2>>::New();
  filter->SetInput(image);
  filter->AddSeedPoint(itk::Point<double, 2>(0.0));
  return filter;
}

TEST(TrustRegionSurroundings, WhatLiesFarAwayChangesNothing)
{
  const auto grid = Grid<2>({ 300, 280 });
  const auto image = Noisy(Ball(grid, 14.0), 100.0, 25.0);
  const auto labels = Segment(ClickedAtTheOrigin(image));
  EXPECT_GT(Dice(labels, Voxels(Ball(grid, 14.0))), 0.97);
  std::generate_n(image->GetBufferPointer(), 300 * 40, [sign = 1.0F]() mutable { return 5000.0F * (sign = -sign); });
  EXPECT_EQ(Segment(ClickedAtTheOrigin(image)), labels);
}

TEST(TrustRegionSurroundings, WidenUntilALongObjectFits)
{
  const auto rod = Paint<unsigned char>(Grid<2>({ 400, 380 }), [](const auto & point) {
    return point[0] > -10.0 && point[0] < 150.0 && std::abs(point[1]) < 9.0;
  });
  const auto filter = ClickedAtTheOrigin(Noisy(rod, 100.0, 10.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(rod)), 0.97);
  EXPECT_THAT(filter->GetWarnings(), testing::IsEmpty());
}
} // namespace
} // namespace varseg::test
