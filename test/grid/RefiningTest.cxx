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

TEST(RefiningFront, HoldsBackWhereItGrowsTowardsTissueThatLooksAlike)
{
  // A slab of the same brightness covers about (1 - 13 / 17) / 2 of the ball's surroundings, or an eighth.
  const auto grid = Grid<3>({ 48, 48, 48 });
  const auto trustWith = [&](double capFrom) {
    const auto tissue = Paint<std::uint8_t>(
      grid, [capFrom](const auto & at) { return at.GetVectorFromOrigin().GetNorm() < 15.0 || at[0] > capFrom; });
    const auto filter = itk::SobolevLevelSetImageFilter<itk::Image<float, 3>>::New();
    filter->SetInput(Noisy(tissue, 100.0, 15.0));
    filter->SetInitialImage(Ball(grid, 12.5));
    filter->Update();
    return filter->GetSummary().figures.at("trust")[0];
  };
  EXPECT_EQ(trustWith(24.0), 1.0);
  EXPECT_LT(trustWith(13.0), 0.8);
}
} // namespace
} // namespace varseg::test
