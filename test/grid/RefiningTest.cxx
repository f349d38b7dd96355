// SPDX-License-Identifier: Apache-2.0
// What the two methods that refine a mask owe to a good one.

#include "itkFastTrustRegionImageFilter.h"
#include "itkSobolevLevelSetImageFilter.h"
#include "support/Phantoms.h"

namespace varseg::test
{
namespace
{
template <typename TFilter>
class Refining : public testing::Test
{};
using Refiners = testing::Types<itk::FastTrustRegionImageFilter<itk::Image<float, 3>>,
                                itk::SobolevLevelSetImageFilter<itk::Image<float, 3>>>;
TYPED_TEST_SUITE(Refining, Refiners);

TYPED_TEST(Refining, StaysNearAGoodStartWhereTheImageHoldsOnlyTextureAndSaysSo)
{
  const auto grid = Grid<3>({ 48, 48, 48 });
  const auto start = Ball(grid, 15.0);
  const auto texture = Paint<float>(grid, [](const auto & at) {
    return std::sin(at[0] / 2.1 + 1) * std::sin(at[1] / 2.6) + std::sin(at[2] / 2.3 + at[0] / 5);
  });
  const auto filter = TypeParam::New();
  filter->SetInput(Noisy(texture, 50.0, 5.0));
  filter->SetInitialImage(start);
  if constexpr (std::is_same_v<TypeParam, itk::FastTrustRegionImageFilter<itk::Image<float, 3>>>)
  {
    filter->SetVolumeRange(10000, 16000);
  }
  const double kept = Dice(Segment(filter), Voxels(start));
  EXPECT_THAT(filter->GetWarnings(), testing::Contains(testing::HasSubstr("says little")));
  filter->SetRestrain(false);
  const double lost = 1.0 - Dice(Segment(filter), Voxels(start));
  EXPECT_GT(lost, 0.02);
  EXPECT_LT(1.0 - kept, 0.5 * lost);
}

TYPED_TEST(Refining, GoesAllTheWayToAClearEdge)
{
  const auto truth = Ball(Grid<3>({ 48, 48, 48 }), 15.0);
  const auto filter = TypeParam::New();
  filter->SetInput(Noisy(truth, 100.0, 15.0));
  filter->SetInitialImage(Ball(truth, 14.0, 2.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.97);
  EXPECT_EQ(filter->GetSummary().figures.at("trust")[0], 1.0);
}

TYPED_TEST(Refining, HoldsBackWhereItMeetsTissueThatLooksAlike)
{
  // A slab of the same brightness touches the ball.
  const auto grid = Grid<3>({ 56, 48, 48 });
  const auto tissue = Paint<std::uint8_t>(
    grid, [](const auto & at) { return at.GetVectorFromOrigin().GetNorm() < 15.0 || at[0] > 13.0; });
  const auto filter = TypeParam::New();
  filter->SetInput(Noisy(tissue, 100.0, 15.0));
  filter->SetInitialImage(Ball(grid, 12.5));
  EXPECT_GT(Dice(Segment(filter), Voxels(Ball(grid, 15.0))), 0.95);
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 50, 24, 24 }), 0);
}

TYPED_TEST(Refining, TellsAnObjectFromABrighterNeighborAndADarkerOne)
{
  // Half of the ball's own shade is also its neighbor's on the far side, so one histogram cannot place both boundaries.
  const auto grid = Grid<3>({ 56, 56, 56 });
  const auto truth = Ball(grid, 18.0);
  const auto shades = Paint<float>(
    grid, [](const auto & at) { return (at.GetVectorFromOrigin().GetNorm() <= 18.0) == (at[1] > 0.0) ? 1.0 : 0.0; });
  const auto start = Ball(grid, 18.0, 2.5);
  const auto filter = TypeParam::New();
  filter->SetInput(Noisy(shades, 100.0, 20.0));
  filter->SetInitialImage(start);
  EXPECT_LT(Dice(Voxels(start), Voxels(truth)), 0.9);
  EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.96);
}

TYPED_TEST(Refining, ReachesAPlainStrongEdgeFromAnyStartAndWarnsIfThatIsFar)
{
  const auto truth = Ball(Grid<3>({ 64, 56, 56 }), 18.0);
  const auto filter = TypeParam::New();
  filter->SetInput(Noisy(truth, 100.0, 10.0));
  for (const auto & [radius, shift] : { std::pair(6.0, 0.0),
                                        { 10.0, 4.0 },
                                        { 13.0, 0.0 },
                                        { 15.0, 2.0 },
                                        { 18.0, 5.0 },
                                        { 21.0, 0.0 },
                                        { 24.0, 2.0 } })
  {
    const auto start = Ball(truth, radius, shift);
    filter->SetInitialImage(start);
    EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.97) << radius << ", " << shift;
    const bool isFar = Dice(Voxels(start), Voxels(truth)) < 0.7;
    EXPECT_EQ(testing::Value(filter->GetWarnings(), testing::Contains(testing::HasSubstr("far from its start"))),
              isFar);
  }
}

TYPED_TEST(Refining, KeepsAWallThatItsStartHolds)
{
  // The bright middle is a plain object too, but the start says that the wall belongs to it.
  const auto grid = Grid<3>({ 56, 56, 56 });
  const auto shades = Paint<float>(grid, [](const auto & at) {
    const double radius = at.GetVectorFromOrigin().GetNorm();
    return radius < 12.0 ? 3.0 : (radius <= 19.0 ? 1.0 : 0.0);
  });
  const auto filter = TypeParam::New();
  filter->SetInput(Noisy(shades, 100.0, 15.0));
  filter->SetInitialImage(Ball(grid, 19.0, 2.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(Ball(grid, 19.0))), 0.96);
}

TYPED_TEST(Refining, FindsThatAStartIsTooSmallAllRound)
{
  const auto truth = Ball(Grid<3>({ 56, 56, 56 }), 20.0);
  const auto filter = TypeParam::New();
  const auto shades = Paint<float>(truth, [](const auto & at) {
    return at.GetVectorFromOrigin().GetNorm() <= 20.0 ? 1.0 : (at[1] > 0.0 ? 0.0 : 2.5);
  });
  filter->SetInput(Noisy(shades, 100.0, 20.0));
  filter->SetInitialImage(Ball(truth, 17.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.97);
  EXPECT_NEAR(filter->GetSummary().figures.at("start-offset")[0], -3.0, 0.7);
}
} // namespace
} // namespace varseg::test
