// SPDX-License-Identifier: Apache-2.0
// Constraints on coarse levels, and the window that they are solved in.

#include "normalized_cut/Scene.h"

#include <numeric>
#include <queue>

namespace varseg::test
{
namespace
{
using testing::Contains;
using testing::HasSubstr;

class NormalizedCutConstrainedOnLevels : public testing::Test
{
protected:
  static constexpr std::ptrdiff_t width = 57;
  static constexpr std::ptrdiff_t area = width * 51;
  static constexpr std::ptrdiff_t voxels = area * 45;

  /** Of the voxel so far from the ball's centre along the first axis. */
  static std::ptrdiff_t
  OffsetOf(std::ptrdiff_t x)
  {
    return voxels / 2 + x;
  }

  void
  AddRow(const std::map<std::ptrdiff_t, double> & terms, double lower, double upper)
  {
    itk::NormalizedCutLinearConstraint row{ {}, lower, upper };
    for (const auto & [at, coefficient] : terms)
    {
      row.terms.push_back({ { at % width, at % area / width, at / area }, coefficient });
    }
    filter->AddLinearConstraint(row);
  }

  /** Also checks that it was solved on a coarse level, and that the threads do not matter. */
  std::vector<double>
  SegmentCoarsely()
  {
    std::vector<double>       labels = SegmentOnThreads(filter, 1);
    const std::vector<double> relaxed = Relaxed(filter);
    EXPECT_LT(Figure(filter, "solved-voxels"), voxels / 4);
    EXPECT_TRUE(SegmentOnThreads(filter, 3) == labels);
    EXPECT_TRUE(Relaxed(filter) == relaxed);
    return labels;
  }

  itk::ImageBase<3>::Pointer grid{ Grid<3>({ 57, 51, 45 }) };
  NormalizedCut<3>::Pointer  filter{ SeededBall(grid, 15.0) };
  std::vector<double>        truth{ Voxels(Ball(grid, 15.0)) };
  double                     volume{ std::accumulate(truth.begin(), truth.end(), 0.0) };
};

TEST_F(NormalizedCutConstrainedOnLevels, ARangeThatHoldsChangesNothing)
{
  const std::vector<double> plain = Segment(filter);
  filter->SetVolumeRange(0.9 * volume, 1.1 * volume);
  EXPECT_TRUE(SegmentCoarsely() == plain);
}

TEST_F(NormalizedCutConstrainedOnLevels, ARangeFindsTheShellThatHasItsVolume)
{
  // Three balls in each other, each darker than the last.
  const auto shells = Paint<float>(grid, [](const auto & at) {
    const double radius = at.GetVectorFromOrigin().GetNorm();
    return (radius < 10.0) + (radius < 15.0) + (radius < 20.0);
  });
  filter->SetInput(Noisy(shells, 100.0, 10.0));
  for (const double radius : { 10.0, 15.0, 20.0 })
  {
    const std::vector<double> ball = Voxels(Ball(grid, radius));
    const double              wanted = std::accumulate(ball.begin(), ball.end(), 0.0);
    filter->SetVolumeRange(wanted, wanted);
    const std::vector<double> labels = SegmentCoarsely();
    EXPECT_EQ(std::count(labels.begin(), labels.end(), 1.0), wanted);
    EXPECT_GT(Dice(labels, ball), 0.95) << radius;
  }
}

TEST_F(NormalizedCutConstrainedOnLevels, TheRangeIsFilledInTheOrderOfTheSolution)
{
  for (const auto & [share, isConnected] : { std::pair(0.7, true), { 1.4, true }, { 0.7, false }, { 1.4, false } })
  {
    const double wanted = std::round(share * volume);
    filter->SetVolumeRange(wanted, wanted);
    filter->SetConnected(isConnected);
    const std::vector<double> labels = Segment(filter);
    const std::vector<double> x = Relaxed(filter);
    const std::vector<double> seeds = Voxels(static_cast<const itk::Image<unsigned char, 3> *>(filter->GetSeedImage()));
    // One voxel at a time, with the seeds first.
    std::priority_queue<std::pair<double, std::ptrdiff_t>> queue;
    std::vector<double>                                    expected(voxels, 2.0);
    for (std::ptrdiff_t at = 0; at < voxels; ++at)
    {
      if (seeds[at] == 1.0 || !isConnected)
      {
        queue.emplace(seeds[at] == 1.0 ? 2.0 : x[at], at);
      }
    }
    for (std::ptrdiff_t taken = 0; taken < static_cast<std::ptrdiff_t>(wanted);)
    {
      const std::ptrdiff_t at = queue.top().second;
      queue.pop();
      if (std::exchange(expected.at(at), 1.0) == 2.0)
      {
        ++taken;
        for (const auto & [stride, size] : { std::pair(std::ptrdiff_t{ 1 }, width), { width, 51 }, { area, 45 } })
        {
          for (const std::ptrdiff_t step : { -1, 1 })
          {
            if (const std::ptrdiff_t place = at / stride % size + step; place >= 0 && place < size)
            {
              queue.emplace(x[at + step * stride], at + step * stride);
            }
          }
        }
      }
    }
    EXPECT_TRUE(labels == expected) << share << ' ' << isConnected;
    EXPECT_GT(Dice(labels, Voxels(Ball(grid, 15.0 * std::cbrt(share)))), 0.85) << share << ' ' << isConnected;
  }
}

TEST_F(NormalizedCutConstrainedOnLevels, AMapKeepsAnIslandTooSmallForThem)
{
  const auto shapes = Paint<unsigned char>(grid, [](const auto & at) {
    return at.GetVectorFromOrigin().GetNorm() < 15.0 ||
           std::hypot(std::abs(at[0]) - 23.0, std::abs(at[1]) - 20.0, std::abs(at[2]) - 17.0) < 1.1;
  });
  filter->SetInput(Noisy(shapes, 100.0, 5.0));
  filter->SetSeedImage(nullptr);
  filter->SetPriorImage(Paint<float>(
    grid, [value = shapes->GetBufferPointer()](const auto &) mutable { return *value++ != 0 ? 0.9 : 0.1; }));
  const std::vector<double> labels = SegmentCoarsely();
  EXPECT_GT(Dice(labels, Voxels(shapes)), 0.995);
  EXPECT_EQ(labels[OffsetOf(23) + 20 * width + 17 * area], 1.0);
}

TEST_F(NormalizedCutConstrainedOnLevels, ARangeReachesWhatAMapOnlyHintsAt)
{
  const auto isInRod = [](const auto & at) { return std::hypot(at[1], at[2]) < 6.0; };
  const auto rod = Voxels(Paint<unsigned char>(grid, isInRod));
  filter->SetInput(Noisy(Paint<unsigned char>(grid, isInRod), 100.0, 5.0));
  filter->SetSeedImage(nullptr);
  filter->SetPriorImage(
    Paint<float>(grid, [&](const auto & at) { return !isInRod(at) ? 0.05 : (at[0] < -20.0 ? 0.9 : 0.4); }));
  filter->SetVolumeRange(std::accumulate(rod.begin(), rod.end(), 0.0), 1e5);
  EXPECT_GT(Dice(SegmentCoarsely(), rod), 0.93);
}

TEST_F(NormalizedCutConstrainedOnLevels, AGroupCarriesALabelAcrossAGap)
{
  const auto isInTwin = [](const auto & at) { return std::hypot(at[0] - 22.0, at[1], at[2]) < 4.5; };
  filter->SetInput(Noisy(
    Paint<float>(grid, [&](const auto & at) { return at.GetVectorFromOrigin().GetNorm() < 15.0 || isInTwin(at); }),
    100.0,
    5.0));
  EXPECT_EQ(Segment(filter)[OffsetOf(22)], 2.0);
  filter->SetGroupImage(Paint<unsigned char>(grid, [](const auto & at) {
    return std::abs(std::abs(at[0] - 16.0) - 6.0) < 1.5 && std::hypot(at[1], at[2]) < 2.5;
  }));
  const std::vector<double> labels = SegmentCoarsely();
  const std::vector<double> x = Relaxed(filter);
  EXPECT_EQ(x[OffsetOf(10)], x[OffsetOf(22)]);
  EXPECT_EQ(labels[OffsetOf(22)], 1.0);
  EXPECT_EQ(labels[OffsetOf(22) + 3 * width], 1.0);
}

TEST_F(NormalizedCutConstrainedOnLevels, RowsHoldAtFullResolutionAndGiveWhatTheWholeSolveDoes)
{
  std::map<std::ptrdiff_t, double> cap;
  for (std::ptrdiff_t at = 0; at < voxels; ++at)
  {
    if (truth[at] == 1.0 && at % width >= width / 2 + 10)
    {
      cap[at] = 1.0;
    }
  }
  const auto size = static_cast<double>(cap.size());
  AddRow(cap, 0.0, 0.05 * size);
  AddRow({ { OffsetOf(-20), 1.0 } }, 0.8, 0.8);
  // These two share a coarse voxel.
  AddRow({ { OffsetOf(-12), 1.0 }, { OffsetOf(-11), -1.0 } }, 0.3, 0.3);
  filter->BoxConstraintOn();
  const std::vector<double> labels = SegmentCoarsely();
  const std::vector<double> x = Relaxed(filter);
  const auto                add = [&](double sum, const auto & term) { return sum + x[term.first]; };
  EXPECT_LT(std::accumulate(cap.begin(), cap.end(), 0.0, add) / size, 0.05 + filter->GetSolverTolerance());
  EXPECT_NEAR(x[OffsetOf(-20)], 0.8, filter->GetSolverTolerance());
  EXPECT_NEAR(x[OffsetOf(-12)] - x[OffsetOf(-11)], 0.3, 2.0 * filter->GetSolverTolerance());
  EXPECT_GE(*std::min_element(x.begin(), x.end()), 0.0);
  filter->SetCoarseToFine(false);
  const std::vector<double> whole = Segment(filter);
  EXPECT_GT(Dice(labels, whole), 0.96);
  EXPECT_GT(Dice(labels, whole), Dice(truth, whole));
}

TEST_F(NormalizedCutConstrainedOnLevels, RowsThatOnlyTheVoxelsCanMeetAreSolvedWhole)
{
  AddRow({ { OffsetOf(-12), 1.0 } }, 0.9, 0.9);
  AddRow({ { OffsetOf(-11), 1.0 } }, 0.1, 0.1);
  const std::vector<double> x = Relaxed(filter);
  EXPECT_NEAR(x[OffsetOf(-12)], 0.9, 1e-3);
  EXPECT_NEAR(x[OffsetOf(-11)], 0.1, 1e-3);
  EXPECT_EQ(Figure(filter, "solved-voxels"), voxels);
  EXPECT_THAT(filter->GetSummary().notices, Contains(HasSubstr("solved whole")));
}

TEST(NormalizedCutWindow, GivesASmallObjectInALargeImageEveryVoxel)
{
  const auto grid = Grid<3>({ 75, 71, 67 });
  const auto filter = NormalizedCut<3>::New();
  filter->SetInput(Noisy(Ball(grid, 4.0), 100.0, 10.0));
  filter->SetSeedRadius(1.0);
  filter->AddSeedPoint(itk::Point<double, 3>(0.0));
  filter->AddBackgroundSeedPoint(itk::Point<double, 3>(5.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(Ball(grid, 4.0))), 0.99);
  EXPECT_LT(Figure(filter, "solved-voxels"), 30 * 30 * 30);
}

TEST(NormalizedCutStrokes, AtOneEndOfAClearVesselFindAllOfIt)
{
  // In the larger image, the window has to grow far beyond the marks.
  for (const auto & grid : { Grid<3>({ 33, 33, 81 }), Grid<3>({ 61, 61, 81 }) })
  {
    const auto vessel = Paint<unsigned char>(
      grid, [](const auto & at) { return std::hypot(at[0], at[1]) < 3.5 && std::abs(at[2]) < 36.0; });
    const auto filter = NormalizedCut<3>::New();
    filter->SetInput(Noisy(vessel, 100.0, 10.0));
    filter->SetSeedImage(Paint<unsigned char>(grid, [](const auto & at) {
      const double radius = std::hypot(at[0], at[1]);
      return std::abs(at[2] + 25.0) > 2.0 ? 0 : (radius < 2.0) + 2 * (std::abs(radius - 9.0) < 0.6);
    }));
    EXPECT_GT(Dice(Segment(filter), Voxels(vessel)), 0.99);
  }
}

TEST(NormalizedCutStrokes, FindAnOrganBetweenUnlikeNeighboursHoweverCloseTheyAreDrawn)
{
  // The organ is shaded, so that what surrounds one end looks like its other end.
  const auto grid = Grid<3>({ 47, 45, 43 });
  const auto filter = NormalizedCut<3>::New();
  const auto shade = [](const auto & at) {
    return at.GetVectorFromOrigin().GetNorm() < 12.0 ? at[0] / 12.0 : (at[0] > 0.0 ? -0.7 : 0.7);
  };
  filter->SetInput(Noisy(Paint<float>(grid, shade), 100.0, 10.0));
  for (const double ring : { 14.0, 20.0 })
  {
    filter->SetSeedImage(Paint<unsigned char>(grid, [ring](const auto & at) {
      const double radius = at.GetVectorFromOrigin().GetNorm();
      return at[0] * at[1] * at[2] != 0.0 ? 0 : (radius < 5.0) + 2 * (std::abs(radius - ring) < 0.6);
    }));
    EXPECT_GT(Dice(Segment(filter), Voxels(Ball(grid, 12.0))), 0.975) << ring;
  }
}
} // namespace
} // namespace varseg::test
