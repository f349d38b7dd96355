// SPDX-License-Identifier: Apache-2.0
// What keeps a large image cheap, and the warning of a leak.

#include "normalized_cut/Scene.h"

namespace varseg::test
{
namespace
{
using Point3 = itk::Point<double, 3>;

TEST(NormalizedCutOnLevels, FindsWhatTheWholeSolveDoesOnAnyThreads)
{
  for (const auto & grid : { Grid<3>({ 57, 51, 45 }), Grid<3>({ 81, 75, 19 }, { 1.0, 1.0, 3.0 }) })
  {
    const auto filter = SeededBall(grid, 15.0);
    const auto labels = SegmentOnThreads(filter, 1);
    EXPECT_GT(Dice(labels, Voxels(Ball(grid, 15.0))), 0.985);
    EXPECT_EQ(SegmentOnThreads(filter, 3), labels);
    EXPECT_THAT(filter->GetWarnings(), testing::IsEmpty());
    const std::vector<double> seeds = Voxels(static_cast<const itk::Image<unsigned char, 3> *>(filter->GetSeedImage()));
    EXPECT_TRUE(std::equal(seeds.begin(), seeds.end(), labels.begin(), [](double seed, double label) {
      return seed == 0.0 || seed == label;
    }));
  }
}

TEST(NormalizedCutOnLevels, TheFinestGoesByIntensityWhereTheEdgeIsSoft)
{
  // A blurred ball, whose half height is the truth. Its faces weigh alike across the slope, so they cannot place it.
  const auto grid = Grid<3>({ 57, 51, 45 });
  const auto depth = [](const auto & at) {
    return 15.0 - at.GetVectorFromOrigin().GetNorm() + std::sin(at[0] * 1.5) * std::sin(at[1] * 1.5);
  };
  const auto truth = Voxels(Paint<unsigned char>(grid, [&](const auto & at) { return depth(at) > 0.0; }));
  const auto filter = SeededBall(grid, 15.0);
  filter->SetInput(Noisy(Paint<float>(grid, [&](const auto & at) { return std::tanh(depth(at) / 2.0); }), 50.0, 2.0));
  // A ball's Dice falls by 3 / (2 radius) for each voxel of shift, so this is a fifth of a voxel.
  EXPECT_GT(Dice(Segment(filter), truth), 0.98);
}

TEST(NormalizedCutOnLevels, IsRefusedWhereEveryVoxelCounts)
{
  const auto filter = SeededBall(Grid<2>({ 48, 40 }), 12.0);
  filter->SetCoarseToFine(true);
  filter->BallConstraintOn();
  EXPECT_THAT(Refusal(filter), testing::HasSubstr("Coarse to fine"));
}

TEST(NormalizedCutInABox, LeavesTheRestAtZeroAndTakesItsSidesAsBackground)
{
  const auto grid = Grid<3>({ 45, 41, 37 });
  const auto filter = NormalizedCut<3>::New();
  filter->SetInput(Noisy(Ball(grid, 8.0), 100.0, 10.0));
  filter->AddSeedPoint(Point3(0.0));
  filter->SetBox(Point3(-12.0), Point3(12.0));
  const auto labels = Segment(filter);
  EXPECT_GT(Dice(labels, Voxels(Ball(grid, 8.0))), 0.98);
  EXPECT_EQ(std::count(labels.begin(), labels.end(), 0.0), 45 * 41 * 37 - 25 * 25 * 25);
}

TEST(NormalizedCutLeak, OverANarrowBridgeIsHeldBackOrWarnedOf)
{
  const auto grid = Grid<2>({ 120, 70 });
  const auto shapes = Paint<unsigned char>(grid, [](const auto & point) {
    return std::hypot(std::abs(point[0]) - 26.0, point[1]) < 18.0 ||
           (std::abs(point[0]) < 26.0 && std::abs(point[1]) < 3.0);
  });
  const auto filter = NormalizedCut<2>::New();
  filter->SetInput(Noisy(shapes, 100.0, 8.0));
  filter->SetSeedImage(Paint<unsigned char>(grid, [](const auto & point) {
    return std::hypot(point[0] + 26.0, point[1]) < 6.0 ? 1 : 2 * static_cast<int>(std::abs(point[1]) > 30.0);
  }));
  const bool isHeldBack = Dice(Segment(filter), Voxels(Ball(grid, 18.0, -26.0))) > 0.9;
  const auto warnings = filter->GetWarnings();
  EXPECT_NE(isHeldBack, !warnings.empty() && warnings[0].find("narrow bridge") != std::string::npos);

  filter->AddSeedPoint(itk::Point<double, 2>(std::array{ 26.0, 0.0 }));
  EXPECT_GT(Dice(Segment(filter), Voxels(shapes)), 0.98);
  EXPECT_THAT(filter->GetWarnings(), testing::IsEmpty());
}
} // namespace
} // namespace varseg::test
