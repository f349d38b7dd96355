// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Scene.h"

#include <rapidcheck.h>

#include <set>

namespace varseg::test
{
namespace
{
using Prior = itk::NormalizedCutPrior;
using Reason = itk::SegmentationStopReason;
using testing::Contains;
using testing::HasSubstr;

const auto plane = Grid<2>({ 48, 40 });

double
Count(const std::vector<double> & labels, double label = 1.0)
{
  return static_cast<double>(std::count(labels.begin(), labels.end(), label));
}

/** An image that is 0 but for a few voxels. */
auto
Marks(const std::map<int, float> & values)
{
  auto image = Paint<float>(plane, [](const auto &) { return 0; });
  for (const auto & [offset, value] : values)
  {
    image->GetBufferPointer()[offset] = value;
  }
  return image;
}
constexpr int center = 20 * 48 + 24;

template <typename TGridPointer>
void
ExpectBall(const TGridPointer & grid, double radius)
{
  for (const auto weights : { itk::NormalizedCutWeights::Faces, itk::NormalizedCutWeights::Contours })
  {
    const auto filter = SeededBall(grid, radius);
    filter->SetWeights(weights);
    filter->SetContourRadius(2.0);
    EXPECT_GT(Dice(Segment(filter), Voxels(Ball(grid, radius))),
              weights == itk::NormalizedCutWeights::Faces ? 0.98 : 0.85);
    EXPECT_EQ(filter->GetSummary().stopReason, Reason::Converged);
    EXPECT_LE(filter->GetSummary().history.Column("lambda").front(), Figure(filter, "convexity-bound"));
  }
}

TEST(NormalizedCutFilter, FindsABallInTwoThreeAndFourDimensions)
{
  ExpectBall(plane, 12.0);
  ExpectBall(Grid<3>({ 24, 22, 20 }), 7.0);
  ExpectBall(Grid<3>({ 40, 40, 10 }, { 1.0, 1.0, 4.0 }), 13.0);
  ExpectBall(Grid<4>({ 12, 11, 10, 10 }), 4.0);
}

TEST(NormalizedCutFilter, OneSliceIsTwoDimensional)
{
  EXPECT_EQ(Relaxed(SeededBall(Grid<3>({ 48, 40, 1 }), 12.0)), Relaxed(SeededBall(plane, 12.0)));
}

TEST(NormalizedCutFilter, ThreadsAgreeToTheBitAndIterationsHardlyGrow)
{
  const auto                small = SeededBall(plane, 12.0);
  const auto                large = SeededBall(Grid<2>({ 300, 240 }), 70.0);
  const std::vector<double> labels = SegmentOnThreads(large, 1);
  const std::vector<double> relaxed = Relaxed(large);
  large->ReleaseGraph();
  EXPECT_TRUE(SegmentOnThreads(large, 5) == labels);
  EXPECT_TRUE(Relaxed(large) == relaxed);
  small->Update();
  EXPECT_LT(Figure(large, "solver-iterations"), 2.0 * Figure(small, "solver-iterations"));
}

TEST(NormalizedCutFilter, OneSeedVoxelALabelIsEnough)
{
  const auto grid = Grid<3>({ 25, 25, 25 });
  const auto filter = SeededBall(grid, 8.0);
  filter->SetSeedImage(nullptr);
  filter->SetSeedRadius(0.1);
  filter->AddSeedPoint(itk::Point<double, 3>(0.0));
  filter->AddBackgroundSeedPoint(itk::Point<double, 3>(10.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(Ball(grid, 8.0))), 0.97);
}

TEST(NormalizedCutFilter, EveryPriorAndThePaperFindTheBall)
{
  const std::vector<double> truth = Voxels(Ball(plane, 12.0));
  for (const Prior prior : { Prior::Uniform, Prior::NearestNeighbor, Prior::Mixture })
  {
    const auto filter = SeededBall(plane, 12.0, 5.0);
    filter->SetPriorModel(prior);
    EXPECT_GT(Dice(Segment(filter), truth), 0.97);
    EXPECT_EQ(filter->GetSummary().stopReason, itk::SegmentationStopReason::Converged);
  }
  const auto filter = SeededBall(plane, 12.0, 5.0);
  filter->PaperOn();
  EXPECT_GT(Dice(Segment(filter), truth), 0.9);
  EXPECT_EQ(filter->GetSummary().stopReason, itk::SegmentationStopReason::Converged);
  EXPECT_EQ(filter->GetWeights(), itk::NormalizedCutWeights::Contours);
  EXPECT_EQ(filter->GetPriorModel(), Prior::NearestNeighbor);

  filter->SetSeedImage(nullptr);
  EXPECT_GT(Count(Segment(filter)) * Count(Segment(filter), 2.0), 0.0);
  filter->PaperOff();
  filter->SetPriorImage(
    Paint<float>(plane, [](const auto & point) { return point.GetVectorFromOrigin().GetNorm() < 10.5 ? 0.9 : 0.1; }));
  filter->SetPriorWeight(0.01);
  EXPECT_GT(Dice(Segment(filter), truth), 0.97);
}

TEST(NormalizedCutFilter, ThePaperStepsEvenWhereItsPriorIsZero)
{
  // A faint, marked disc. The bright side is cut off from every stroke, and so makes a step concave.
  const auto grid = Grid<2>({ 90, 50 });
  const auto filter = NormalizedCut<2>::New();
  const auto shade = [](const auto & at) { return at[0] > 5 ? 200 : 30 * (std::hypot(at[0] + 22, at[1]) < 12); };
  filter->SetInput(Noisy(Paint<int>(grid, shade), 1.0, 5.0));
  filter->SetSeedImage(Paint<unsigned char>(grid, [](const auto & at) {
    return std::hypot(at[0] + 22, at[1]) < 8 ? 1 : 2 * (std::hypot(at[0] + 40, at[1]) < 3);
  }));
  filter->PaperOn();
  const std::vector<double> found = Segment(filter);
  EXPECT_EQ(filter->GetSummary().stopReason, itk::SegmentationStopReason::Converged);
  const std::vector<double> lambdas = filter->GetSummary().history.Column("lambda");
  EXPECT_TRUE(std::is_sorted(lambdas.rbegin(), lambdas.rend()));
  EXPECT_LT(lambdas.back(), lambdas.front());
  EXPECT_EQ(found[25 * 90 + 32], 1.0);
  EXPECT_EQ(found[25 * 90 + 8], 2.0);
}

TEST(NormalizedCutFilter, KeepsManyLabelsAndFindsThemWithoutSeeds)
{
  const auto bands =
    Paint<unsigned char>(plane, [](const auto & point) { return 1 + (point[0] > -10) + (point[0] > 6); });
  const auto filter = itk::DinkelbachNormalizedCutImageFilter<itk::Image<float, 2>, itk::Image<short, 2>>::New();
  filter->SetInput(Noisy(bands, 100.0, 5.0));
  filter->SetNumberOfClasses(3);
  EXPECT_EQ(Segment(filter), Voxels(bands));
  filter->SetSeedImage(Marks({ { center - 20, 300 }, { center, 2 }, { center + 20, 7 } }));
  std::vector<double> expected = Voxels(bands);
  for (double & label : expected)
  {
    label = std::array{ 0, 300, 2, 7 }[static_cast<int>(label)];
  }
  EXPECT_EQ(Segment(filter), expected);
  filter->SetVolumeRange(700.0, 720.0);
  EXPECT_EQ(Count(Segment(filter), 2.0), 700.0);
}

TEST(NormalizedCutFilter, WithoutSeedsTheDarkerRegionComesFirst)
{
  const auto filter = SeededBall(plane, 12.0);
  filter->SetSeedImage(nullptr);
  std::vector<double> truth = Voxels(Ball(plane, 12.0));
  for (double & label : truth)
  {
    ++label;
  }
  EXPECT_GT(Dice(Segment(filter), truth, 2.0), 0.98);
}

TEST(NormalizedCutFilter, ReusesTheGraphOnlyWhileItHolds)
{
  const auto filter = SeededBall(plane, 12.0);
  const auto fresh = SeededBall(plane, 12.0);
  const auto seeds = Marks({ { center, 1 }, { center + 3, 1 }, { 0, 2 } });
  filter->Update();
  EXPECT_EQ(Figure(filter, "graph-reused"), 0.0);
  filter->SetSeedImage(seeds);
  fresh->SetSeedImage(seeds);
  EXPECT_EQ(Relaxed(filter), Relaxed(fresh));
  EXPECT_EQ(Figure(filter, "graph-reused"), 1.0);

  filter->WarmStartOn();
  filter->Update();
  filter->Modified();
  EXPECT_THAT(Relaxed(filter), testing::Pointwise(testing::DoubleNear(1e-2), Relaxed(fresh)));
  EXPECT_LT(Figure(filter, "solver-iterations"), 0.5 * Figure(fresh, "solver-iterations"));

  const_cast<float *>(filter->GetInput()->GetBufferPointer())[100] += 1.0F;
  filter->Modified();
  filter->Update();
  EXPECT_EQ(Figure(filter, "graph-reused"), 0.0);
  filter->SetContrast(2.0);
  filter->Update();
  EXPECT_EQ(Figure(filter, "graph-reused"), 0.0);
}

TEST(NormalizedCutFilter, IslandsOfTheMaskAndSharpEdges)
{
  const auto filter = SeededBall(plane, 12.0, 0.0);
  const auto mask = Ball(plane, 16.0);
  for (const int offset : { 0, 2, 46, 47 })
  {
    mask->GetBufferPointer()[offset] = 1;
  }
  filter->SetMaskImage(mask);
  filter->SetContrast(1000.0);
  filter->SetSeedImage(Marks({ { 0, 1 }, { center, 1 }, { center + 14, 2 } }));
  std::vector<double> labels = Segment(filter);
  EXPECT_THAT((std::array{ labels[0], labels[1], labels[2], labels[46] }), testing::ElementsAre(1, 0, 2, 2));
  EXPECT_EQ(Count(labels), Count(Voxels(Ball(plane, 12.0))) + 1);
  EXPECT_THAT(Relaxed(filter), testing::Each(testing::AllOf(testing::Ge(0.0), testing::Le(1.0))));
  EXPECT_THAT(filter->GetSummary().warnings, Contains(HasSubstr("3 voxels lie in pieces")));
}

TEST(NormalizedCutFilter, SaysWhyItStopped)
{
  const auto                filter = SeededBall(plane, 12.0);
  const std::vector<double> converged = Segment(filter);
  filter->SetMaximumIterations(5000);
  EXPECT_EQ(Segment(filter), converged);
  filter->SetMaximumIterations(2);
  filter->Update();
  EXPECT_EQ(filter->GetSummary().stopReason, Reason::IterationLimit);
  EXPECT_THAT(filter->GetSummary().warnings, Contains(HasSubstr("did not converge")));

  const auto everywhere = Paint<unsigned char>(plane, [](const auto & point) { return point[1] > 3 ? 4 : 9; });
  filter->SetSeedImage(everywhere);
  EXPECT_EQ(Segment(filter), Voxels(everywhere));
  EXPECT_EQ(filter->GetSummary().stopReason, Reason::NothingToSolve);
}

TEST(NormalizedCutFilter, RefusesBadInput)
{
  using Filter = NormalizedCut<2>;
  const auto row = [](Filter & filter, std::vector<std::int64_t> index, double lower, double upper) {
    filter.AddLinearConstraint({ { { std::move(index), 1.0 } }, lower, upper });
  };
  const std::pair<const char *, std::function<void(Filter &)>> cases[] = {
    { "one label only",
      [](Filter & f) {
        f.SetSeedImage(Marks({ { 5, 3 } }));
      } },
    { "has no seeds", [](Filter & f) { f.SetSeedImage(Marks({})); } },
    { "label 300",
      [](Filter & f) {
        f.SetSeedImage(Marks({ { 5, 3 }, { 9, 300 } }));
      } },
    { "seeds have 2 labels", [](Filter & f) { f.SetNumberOfClasses(3); } },
    { "constant",
      [](Filter & f) {
        f.SetInput(Marks({}));
        f.SetSeedImage(nullptr);
      } },
    { "need each other", [](Filter & f) { f.SetPriorModel(Prior::Image); } },
    { "prior weight", [](Filter & f) { f.SetPriorWeight(-1.0); } },
    { "reversed", [](Filter & f) { f.SetVolumeRange(500.0, 400.0); } },
    { "leaves only", [](Filter & f) { f.SetVolumeRange(1900.0, 2000.0); } },
    { "contradicts the object's seeds", [](Filter & f) { f.SetVolumeRange(1.0, 5.0); } },
    { "group 4 contradicts the seeds",
      [](Filter & f) {
        f.SetGroupImage(Marks({ { 0, 4 }, { center, 4 } }));
      } },
    { "(48, 3) of linear constraint 1 is outside the image",
      [&](Filter & f) {
        row(f, { 48, 3 }, 0, 1);
      } },
    { "has 3 entries",
      [&](Filter & f) {
        row(f, { 1, 3, 0 }, 0, 1);
      } },
    { "contradicts the seeds",
      [&](Filter & f) {
        row(f, { 24, 20 }, 0, 0.5);
      } },
    { "out of reach",
      [&](Filter & f) {
        row(f, { 9, 20 }, 2, 3);
        f.BoxConstraintOn();
      } },
    { "contradict each other",
      [&](Filter & f) {
        row(f, { 9, 20 }, 0, 0.2);
        row(f, { 9, 20 }, 0.3, 1);
      } },
    { "contradict each other",
      [&](Filter & f) {
        row(f, { 9, 20 }, 0, 0);
        row(f, { 20, 9 }, 1, 1);
        f.SetGroupImage(Marks({ { 20 * 48 + 9, 1 }, { 9 * 48 + 20, 1 } }));
      } },
    { "contradict each other",
      [&](Filter & f) {
        row(f, { 9, 20 }, 1, 1);
        f.BallConstraintOn();
        f.SetBallRadius(0.005);
      } },
    { "convex constraint 1", [](Filter & f) { f.AddConvexConstraint(std::make_shared<QuarticBound>(1.0)); } },
    { "in memory",
      [](Filter & f) {
        f.SetInput(Noisy(Ball(Grid<2>({ 510, 510 }), 9.0), 1.0, 0.0));
        f.SetSeedImage(nullptr);
        f.PaperOn();
        f.SetContourRadius(600.0);
      } },
  };
  for (const auto & [expected, spoil] : cases)
  {
    const auto filter = SeededBall(plane, 12.0);
    spoil(*filter);
    EXPECT_THAT(Refusal(filter), HasSubstr(expected));
  }
}

TEST(NormalizedCutFilter, RandomConstraintsAreMetAndLambdaNeverRises)
{
  const auto grid = Grid<2>({ 16, 14 });
  EXPECT_TRUE(rc::check([&](unsigned int seed, bool isBoxed, bool isConnected) {
    std::mt19937 random(seed);
    const auto   filter = SeededBall(grid, 4.5, 10.0 + random() % 50, seed);
    const double least = 30.0 + random() % 120;
    const auto   groups = Paint<unsigned char>(
      grid, [&](const auto & point) { return std::abs(point[1]) > 3 && std::abs(point[0]) < 4 && random() % 8 == 0; });
    const double difference = static_cast<double>(random() % 100) / 200;
    filter->SetVolumeRange(least, least + 10.0);
    filter->SetGroupImage(groups);
    filter->SetBoxConstraint(isBoxed);
    filter->SetConnected(isConnected);
    filter->AddLinearConstraint({ { { { 1, 7 }, 1.0 }, { { 13, 6 }, -1.0 } }, difference, difference });
    const std::vector<double> labels = Segment(filter);
    const std::vector<double> x = Relaxed(filter);
    RC_LOG(filter->GetSummary().stopDetail);
    RC_ASSERT(filter->GetSummary().stopReason == Reason::Converged);
    RC_ASSERT(Count(labels) >= least && Count(labels) <= least + 10.0);
    RC_ASSERT(std::abs(x[7 * 16 + 1] - x[6 * 16 + 13] - difference) <= 2 * filter->GetSolverTolerance());
    RC_ASSERT(!isBoxed || std::all_of(x.begin(), x.end(), [](double value) { return value >= 0.0 && value <= 1.0; }));
    std::set<double> grouped;
    for (std::size_t i = 0; i < labels.size(); ++i)
    {
      if (groups->GetBufferPointer()[i] != 0)
      {
        grouped.insert(labels[i]);
      }
    }
    RC_ASSERT(grouped.size() <= 1U);
    const std::vector<double> lambdas = filter->GetSummary().history.Column("lambda");
    RC_ASSERT(std::is_sorted(lambdas.rbegin(), lambdas.rend()));
  }));
}
} // namespace
} // namespace varseg::test
