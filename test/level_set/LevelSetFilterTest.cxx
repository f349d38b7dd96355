// SPDX-License-Identifier: Apache-2.0
#include "itkRGBPixel.h"
#include "itkSobolevLevelSetImageFilter.h"
#include "support/Phantoms.h"

#include <numeric>

namespace varseg::test
{
namespace
{
using namespace itk;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using Point2 = Point<double, 2>;

template <typename TImagePointer>
auto
LevelSetOf(const TImagePointer & image)
{
  auto filter = SobolevLevelSetImageFilter<typename TImagePointer::ObjectType>::New();
  filter->SetInput(image);
  return filter;
}

template <unsigned int VDimension>
Point<double, VDimension>
OnFirstAxis(double x)
{
  Point<double, VDimension> point;
  point.Fill(0.0);
  point[0] = x;
  return point;
}

template <typename TFilterPointer>
double
VolumeOf(const TFilterPointer & filter)
{
  filter->Update();
  return filter->GetSummary().volumes.at(1);
}

class LevelSet : public testing::Test
{
protected:
  double
  Overlap() const
  {
    return Dice(Segment(filter), Voxels(truth));
  }
  const SegmentationSummary &
  Summary() const
  {
    return filter->GetSummary();
  }
  void
  StartFromBox() const
  {
    filter->SetBox(Point2(std::array{ -40.0, -30.0 }.data()), Point2(std::array{ 40.0, 30.0 }.data()));
  }
  void
  UseTwoDiscs()
  {
    truth = Paint<unsigned char>(truth, [](auto point) { return std::hypot(std::abs(point[0]) - 21, point[1]) < 13; });
    filter->SetInput(Noisy(truth, 150, 2));
  }

  Image<unsigned char, 2>::Pointer                     truth = Ball(Grid<2>({ 96, 75 }), 22);
  SobolevLevelSetImageFilter<Image<float, 2>>::Pointer filter = LevelSetOf(Noisy(truth, 100, 15));
};

TEST_F(LevelSet, FindsABrightDiscAndADarkOneFromEveryKindOfStart)
{
  for (const double contrast : { 100.0, -100.0 })
  {
    for (int start = 0; start < 4; ++start)
    {
      filter = LevelSetOf(Noisy(truth, contrast, 15));
      if (start < 2)
      {
        filter->SetInitialImage(Ball(truth, start == 0 ? 18 : 25, 1));
      }
      else if (start == 2)
      {
        filter->AddSeedPoint(OnFirstAxis<2>(5));
      }
      else
      {
        StartFromBox();
      }
      EXPECT_GT(Overlap(), 0.97) << contrast << ", start " << start;
      EXPECT_EQ(filter->GetMotion(), static_cast<LevelSetMotion>(std::max(start - 1, 0)));
      EXPECT_EQ(Summary().stopReason, SegmentationStopReason::Converged);
      EXPECT_THAT(Summary().warnings, IsEmpty());
    }
  }
}

TEST_F(LevelSet, OneContourSplitsInTwoUnderEachPublishedMethod)
{
  UseTwoDiscs();
  StartFromBox();
  EXPECT_GT(Overlap(), 0.95);
  filter->PaperOn();
  for (const bool isFullGrid : { false, true })
  {
    std::vector<unsigned int> iterations;
    for (const auto gradient : { LevelSetGradient::Sobolev, LevelSetGradient::L2 })
    {
      filter->SetFullGrid(isFullGrid);
      filter->SetGradient(gradient);
      EXPECT_GT(Overlap(), 0.8) << "K = 1 stops the front at the foot of an edge";
      for (IndexValueType y = 0; y < 75; ++y)
      {
        ASSERT_EQ(filter->GetOutput()->GetPixel({ 48, y }), 0);
      }
      iterations.push_back(Summary().iterations);
    }
    EXPECT_LT(3 * iterations[0], iterations[1]);
  }
}

TEST_F(LevelSet, TwoContoursMerge)
{
  filter->AddSeedPoint(OnFirstAxis<2>(-12));
  filter->AddSeedPoint(OnFirstAxis<2>(12));
  EXPECT_GT(Overlap(), 0.975);
}

TEST_F(LevelSet, GrowsFarBeyondItsFirstWindowEvenWithoutNoise)
{
  truth = Paint<unsigned char>(Grid<2>({ 330, 150 }),
                               [](auto point) { return std::hypot(point[0] / 150, point[1] / 50) < 1; });
  for (const double noise : { 0.0, 10.0 })
  {
    filter = LevelSetOf(Noisy(truth, 100, noise));
    filter->AddSeedPoint(OnFirstAxis<2>(20));
    EXPECT_GT(Overlap(), 0.98) << noise;
  }
}

TEST_F(LevelSet, StopsAtABrighterNeighbor)
{
  filter->SetInput(Noisy(
    Paint<float>(
      truth, [](auto point) { return point.GetVectorFromOrigin().GetNorm() <= 22 ? 1 : (point[0] > 15 ? 2.5 : 0); }),
    100,
    5));
  filter->AddSeedPoint(OnFirstAxis<2>(0));
  EXPECT_GT(Overlap(), 0.95);
}

TEST_F(LevelSet, SeesEdgesOfColorAlone)
{
  const auto colors = Image<RGBPixel<unsigned char>, 2>::New();
  colors->CopyInformation(truth);
  colors->SetRegions(truth->GetBufferedRegion());
  colors->Allocate();
  for (std::size_t i = 0; i < truth->GetPixelContainer()->Size(); ++i)
  {
    colors->GetBufferPointer()[i].Set(
      90, 60 + 80 * truth->GetBufferPointer()[i], 140 - 80 * truth->GetBufferPointer()[i]);
  }
  const auto colored = LevelSetOf(colors);
  colored->AddSeedPoint(OnFirstAxis<2>(0));
  EXPECT_GT(Dice(Segment(colored), Voxels(truth)), 0.975);
  colored->SetRegionWeight(0);
  EXPECT_GT(Dice(Segment(colored), Voxels(truth)), 0.9);
}

TEST_F(LevelSet, FollowsTheUsersEdges)
{
  filter->SetInput(Noisy(truth, 0, 0));
  filter->SetEdgeImage(Paint<float>(
    truth, [](auto point) { return 7 * std::exp(-std::pow(point.GetVectorFromOrigin().GetNorm() - 22, 2) / 4); }));
  filter->AddSeedPoint(OnFirstAxis<2>(0));
  EXPECT_GT(Overlap(), 0.9);
  filter->SetEdgeImage(Noisy(truth, -1, 0));
  EXPECT_THAT(Refusal(filter), HasSubstr("Give an edge strength"));
}

TEST_F(LevelSet, TheSignedDistanceIsPhysicalAndFinerThanAVoxel)
{
  const auto grid = Grid<2>({ 80, 70 }, { 0.5, 0.5 });
  for (const double radius : { 11.0, 11.2 })
  {
    const auto exact = Paint<float>(grid, [=](auto point) { return point.GetVectorFromOrigin().GetNorm() - radius; });
    filter = LevelSetOf(
      Paint<float>(grid, [=](auto point) { return std::tanh(2 * (radius - point.GetVectorFromOrigin().GetNorm())); }));
    filter->SetInitialImage(Ball(grid, 10));
    filter->ComputeSignedDistanceImageOn();
    filter->ComputeLevelSetImageOn();
    const std::vector<double> labels = Segment(filter);
    const std::vector<double> distance = Voxels(filter->GetSignedDistanceImage());
    const std::vector<double> function = Voxels(filter->GetLevelSetImage());
    double                    squares = 0.0;
    double                    count = 0.0;
    for (std::size_t i = 0; i < labels.size(); ++i)
    {
      const double expected = exact->GetBufferPointer()[i];
      ASSERT_EQ(distance[i] < 0, labels[i] == 1);
      ASSERT_EQ(function[i] < 0, labels[i] == 1);
      ASSERT_NEAR(distance[i], expected, 0.45);
      squares += std::abs(expected) < 0.25 ? std::pow(distance[i] - expected, 2) : 0.0;
      count += std::abs(expected) < 0.25 ? 1.0 : 0.0;
    }
    EXPECT_LT(std::sqrt(squares / count), 0.1) << "a voxel is 0.5 wide, and rounding to voxels would give 0.14";
  }
}

TEST_F(LevelSet, WithoutEvidenceAMaskStaysAboutWhereItWas)
{
  filter->SetInput(Noisy(truth, 0, 15));
  filter->SetInitialImage(truth);
  EXPECT_GT(Overlap(), 0.93);
}

TEST_F(LevelSet, KeepsToTheMaskAndRunsAlongItsRim)
{
  const auto mask = Paint<unsigned char>(truth, [](auto point) { return point[0] + point[1] < 8; });
  filter->SetMaskImage(mask);
  filter->AddSeedPoint(OnFirstAxis<2>(-5));
  truth = Paint<unsigned char>(
    truth, [](auto point) { return point[0] + point[1] < 8 && point.GetVectorFromOrigin().GetNorm() <= 22; });
  EXPECT_GT(Overlap(), 0.975);
  filter->FullGridOn();
  EXPECT_GT(Overlap(), 0.975);
  filter->SetSolver(LevelSetSolver::CosineTransform);
  EXPECT_THAT(Refusal(filter), HasSubstr("cosine transform needs"));
}

TEST_F(LevelSet, ReportsALeakAndObeysTheCap)
{
  // A disc that a narrow neck joins to a larger one.
  const auto joined = Paint<unsigned char>(Grid<2>({ 190, 130 }), [](auto point) {
    return std::hypot(point[0] + 60, point[1]) < 18 || std::hypot(point[0] - 25, point[1]) < 40 ||
           (std::abs(point[1]) < 5 && std::abs(point[0] + 30) < 30);
  });
  filter->SetInput(Noisy(joined, 100, 5));
  filter->AddSeedPoint(OnFirstAxis<2>(-60));
  EXPECT_GT(VolumeOf(filter), 5000);
  EXPECT_THAT(Summary().warnings, Contains(HasSubstr("may have leaked")));
  filter->SetMaximumVolume(1100);
  EXPECT_THAT(VolumeOf(filter), testing::AllOf(testing::Le(1100), testing::Gt(1050)));
  EXPECT_EQ(Summary().stopReason, SegmentationStopReason::VolumeLimit);
  filter->SetMaximumVolume(5);
  EXPECT_THAT(Refusal(filter), HasSubstr("already above"));
}

TEST_F(LevelSet, ATinySeedIsWidenedOrReportedAsVanished)
{
  filter->AddSeedPoint(OnFirstAxis<2>(0));
  filter->SetSeedRadius(0);
  EXPECT_GT(Overlap(), 0.975);
  EXPECT_THAT(Summary().notices, Contains(HasSubstr("widened")));
  filter->SetMotion(LevelSetMotion::Shrink);
  EXPECT_EQ(VolumeOf(filter), 0);
  EXPECT_EQ(Summary().stopReason, SegmentationStopReason::Vanished);
  EXPECT_THAT(Summary().warnings, Contains(HasSubstr("too small")));
}

TEST_F(LevelSet, ReportsTheIterationLimit)
{
  filter->AddSeedPoint(OnFirstAxis<2>(0));
  filter->SetMaximumIterations(2);
  filter->Update();
  EXPECT_EQ(Summary().stopReason, SegmentationStopReason::IterationLimit);
  filter->SetMaximumIterations(500);
  const std::vector<double> labels = Segment(filter);
  filter->SetMaximumIterations(5000);
  EXPECT_EQ(Segment(filter), labels);
}

TEST_F(LevelSet, RefusesBadInput)
{
  EXPECT_THAT(Refusal(filter), HasSubstr("no start"));
  filter->SetInitialImage(Ball(truth, -1));
  EXPECT_THAT(Refusal(filter), HasSubstr("start is empty"));
  filter->SetInitialImage(Ball(truth, 1000));
  EXPECT_THAT(Refusal(filter), HasSubstr("start is full"));
  filter->SetInitialImage(Ball(truth, 6));
  filter->SetTimeStep(57);
  EXPECT_THAT(Refusal(filter), HasSubstr("below 56.25"));
  filter->SetGradient(LevelSetGradient::L2);
  filter->SetTimeStep(7);
  EXPECT_THAT(Refusal(filter), HasSubstr("below 6.25"));
  filter->SetTimeStepToAuto();
  filter->SetInput(Noisy(truth, 0, 0));
  EXPECT_THAT(Refusal(filter), HasSubstr("constant"));
}

TEST(LevelSetIn3D, FindsANoisyEllipsoidFromItsFlatInteriorOnAnyThreads)
{
  const auto ellipsoid = [grid = Grid<3>({ 70, 60, 52 })](double scale) {
    return Paint<unsigned char>(
      grid, [=](auto point) { return std::hypot(point[0] / 27, point[1] / 21, point[2] / 17) < scale; });
  };
  const auto truth = ellipsoid(1);
  const auto filter = LevelSetOf(Noisy(truth, 100, 25));
  filter->ComputeLevelSetImageOn();
  for (const double scale : { 0.88, 0.65, 0.3 })
  {
    filter->SetInitialImage(ellipsoid(scale));
    filter->SetMotion(scale < 0.5 ? LevelSetMotion::Grow : LevelSetMotion::Refine);
    EXPECT_GT(Dice(SegmentOnThreads(filter, 1), Voxels(truth)), 0.97) << scale;
    // A refinement that triples its start has to say so.
    EXPECT_EQ(filter->GetSummary().warnings.size(), scale == 0.65 ? 1U : 0U);
    EXPECT_THAT(filter->GetSummary().warnings, testing::Each(HasSubstr("far from its start")));
  }
  for (const bool isFullGrid : { false, true })
  {
    for (const auto solver : { LevelSetSolver::ConjugateGradient,
                               isFullGrid ? LevelSetSolver::CosineTransform : LevelSetSolver::Chebyshev })
    {
      filter->SetInitialImage(truth);
      filter->SetFullGrid(isFullGrid);
      filter->SetSolver(solver);
      filter->SetMaximumIterations(3);
      SegmentOnThreads(filter, 1);
      const std::vector<double> function = Voxels(filter->GetLevelSetImage());
      SegmentOnThreads(filter, 5);
      EXPECT_TRUE(Voxels(filter->GetLevelSetImage()) == function);
    }
  }
}

TEST(LevelSetIn3D, GrowsThroughThickSlicesOnAnyAxis)
{
  for (const double thickness : { 1.0, 4.0, 7.0 })
  {
    for (std::size_t axis = 0; axis < (thickness > 1 ? 3U : 1U); ++axis)
    {
      std::array<SizeValueType, 3> size{ 48, 48, 48 };
      std::array<double, 3>        spacing{ 1, 1, 1 };
      size[axis] = static_cast<SizeValueType>(48 / thickness) | 1;
      spacing[axis] = thickness;
      const auto truth = Ball(Grid<3>(size, spacing), 17);
      const auto filter = LevelSetOf(Noisy(truth, 100, 15));
      filter->AddSeedPoint(OnFirstAxis<3>(0));
      EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.96) << thickness << " on axis " << axis;
      EXPECT_NEAR(VolumeOf(filter) / (4 * Math::pi / 3 * 17 * 17 * 17), 1, 0.07);
    }
  }
}

TEST(LevelSetIn4D, RefinesABall)
{
  const auto truth = Ball(Grid<4>({ 22, 21, 21, 21 }), 7.5);
  const auto filter = LevelSetOf(Noisy(truth, 100, 15));
  filter->SetInitialImage(Ball(truth, 6));
  EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.87) << "the start has 0.58, and in 4-D the blur alone costs 0.1";
}
} // namespace
} // namespace varseg::test
