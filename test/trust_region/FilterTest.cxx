// SPDX-License-Identifier: Apache-2.0
#include "itkFastTrustRegionImageFilter.h"
#include "support/Phantoms.h"

#include "itkRGBPixel.h"

#include <numeric>

namespace varseg::test
{
namespace
{
using testing::HasSubstr;
using Optimizer = itk::TrustRegionOptimizer;

template <typename TImagePointer>
auto
FilterOn(const TImagePointer & image)
{
  auto filter = itk::FastTrustRegionImageFilter<typename TImagePointer::ObjectType>::New();
  filter->SetInput(image);
  return filter;
}

double
Count(const std::vector<double> & labels)
{
  return std::accumulate(labels.begin(), labels.end(), 0.0);
}

template <typename TGridPointer>
void
ExpectBallFromOneClick(const TGridPointer & grid, double radius, double leastDice)
{
  const auto   truth = Ball(grid, radius);
  const auto & spacing = grid->GetSpacing();
  const double volume = std::accumulate(spacing.Begin(), spacing.End(), Count(Voxels(truth)), std::multiplies<>());
  auto         filter = FilterOn(Noisy(truth, 100.0, 25.0));
  filter->AddSeedPoint(typename TGridPointer::ObjectType::PointType(0.0));
  filter->SetSeedRadius(radius / 2);
  filter->SetVolumeRange(0.85 * volume, 1.15 * volume);
  EXPECT_GT(Dice(Segment(filter), Voxels(truth)), leastDice);
  EXPECT_NEAR(filter->GetSummary().volumes.at(1), volume, 0.1 * volume);
  EXPECT_THAT(filter->GetSummary().warnings, testing::IsEmpty());
}

TEST(TrustRegion, FindsABallInAnyDimensionAndSpacing)
{
  ExpectBallFromOneClick(Grid<2>({ 64, 50 }), 15.0, 0.97);
  ExpectBallFromOneClick(Grid<3>({ 36, 32, 30 }), 10.0, 0.97);
  ExpectBallFromOneClick(Grid<3>({ 40, 10, 40 }, { 1.0, 4.0, 1.0 }), 13.0, 0.96);
  ExpectBallFromOneClick(Grid<4>({ 15, 15, 15, 15 }), 5.0, 0.95);
}

TEST(TrustRegion, FindsABallInAnObliqueImage)
{
  const auto                grid = Grid<3>({ 40, 36, 20 }, { 1.0, 1.0, 2.0 });
  itk::Matrix<double, 3, 3> turn;
  turn.SetIdentity();
  turn(0, 0) = turn(2, 2) = 0.8;
  turn(0, 2) = -(turn(2, 0) = 0.6);
  grid->SetDirection(turn);
  grid->SetOrigin(turn * grid->GetOrigin() + itk::Vector<double, 3>(3.0));
  ExpectBallFromOneClick(grid, 10.0, 0.96);
}

auto
Blob(unsigned int side = 64)
{
  return Paint<unsigned char>(Grid<2>({ side, side }), [side](const auto & point) {
    const double angle = std::atan2(point[1], point[0]);
    return std::hypot(point[0], point[1]) < 0.25 * side * (1 + 0.35 * std::cos(3 * angle) + 0.2 * std::sin(5 * angle));
  });
}

/** Dice with the disc of the same centre and area. */
template <typename TImagePointer>
double
Roundness(const TImagePointer & labels)
{
  const std::vector<double> object = Voxels(labels);
  const auto                mean = [&](int axis) {
    const std::vector<double> positions = Voxels(Paint<float>(labels, [=](const auto & point) { return point[axis]; }));
    return std::inner_product(object.begin(), object.end(), positions.begin(), 0.0) / Count(object);
  };
  return Dice(object,
              Voxels(Paint<unsigned char>(
                labels, [x = mean(0), y = mean(1), radius = std::sqrt(Count(object) / M_PI)](const auto & point) {
                  return std::hypot(point[0] - x, point[1] - y) < radius;
                })));
}

TEST(TrustRegion, EveryOptimizerTurnsABlobIntoADiscAndOnlyLowersTheEnergy)
{
  const auto blob = Blob(52);
  ASSERT_LT(Roundness(blob), 0.9);
  std::map<Optimizer, double> cuts;
  for (const Optimizer optimizer :
       { Optimizer::Bracket, Optimizer::Paper, Optimizer::GradientDescent, Optimizer::LineSearch })
  {
    auto filter = FilterOn(Noisy(blob, 0.0, 0.0));
    filter->SetInitialImage(blob);
    filter->SetTargetVolume(Count(Voxels(blob)));
    filter->SetNeighbors(16);
    filter->SetOptimizer(optimizer);
    // The baselines would spend all their cuts on pushing the volume.
    filter->SetEnforceVolume(optimizer == Optimizer::Bracket);
    filter->SetMaximumCuts(2000);
    EXPECT_NEAR(Count(Segment(filter)) / Count(Voxels(blob)), 1.0, optimizer == Optimizer::Bracket ? 0.0 : 0.07);
    EXPECT_GT(Roundness(filter->GetOutput()), optimizer == Optimizer::GradientDescent ? 0.9 : 0.95);
    const itk::SegmentationHistory & history = filter->GetSummary().history;
    const auto                       stage = history.Column("stage");
    const auto                       energy = history.Column("energy");
    const auto                       accepted = history.Column("accepted");
    for (std::size_t row = 1; row < energy.size(); ++row)
    {
      EXPECT_TRUE(stage[row] != stage[row - 1] ||
                  (accepted[row] != 0 ? energy[row] < energy[row - 1] : energy[row] == energy[row - 1]));
    }
    cuts[optimizer] = filter->GetSummary().figures.at("cuts")[0];
  }
  EXPECT_LT(cuts[Optimizer::Bracket], cuts[Optimizer::GradientDescent]);
  EXPECT_LT(cuts[Optimizer::Paper], cuts[Optimizer::LineSearch]);
}

TEST(TrustRegion, PaperModeRoundsTheBlobAndAGivenOptionBeatsIt)
{
  // The paper's weight can hold a blob only above some 1700 pixels.
  const auto blob = Paint<unsigned char>(Grid<2>({ 100, 100 }), [](const auto & at) {
    return std::hypot(at[0], at[1]) < 28.0 * (1.0 + 0.35 * std::cos(3.0 * std::atan2(at[1], at[0])));
  });
  auto       filter = FilterOn(Noisy(blob, 0.0, 0.0));
  filter->SetInitialImage(blob);
  filter->SetTargetVolume(Count(Voxels(blob)));
  filter->PaperOn();
  // The pull of the volume balances the rim's where 1e-4 (V0 - V) = 1 / r.
  const double volume = Count(Segment(filter));
  EXPECT_NEAR(Count(Voxels(blob)) - volume, 1e4 / std::sqrt(volume / itk::Math::pi), 0.03 * volume);
  EXPECT_GT(Roundness(filter->GetOutput()), 0.96);
  filter->SetVolumeWeight(1e-3);
  EXPECT_GT(Count(Segment(filter)), 0.97 * Count(Voxels(blob)));
  EXPECT_EQ(filter->GetOptimizer(), Optimizer::Paper);
  EXPECT_EQ(filter->GetNeighbors(), 16U);
  EXPECT_EQ(filter->GetResolvedOptions().volumeWeight.Get(), 1e-3);
}

TEST(TrustRegion, ThePapersMomentsMoveTowardsAnEllipseAndKeepOutItsNeighbour)
{
  const auto grid = Grid<2>({ 120, 120 });
  const auto isIn = [](const auto & point, double shift) {
    return std::hypot((point[0] - shift) / 34, point[1] / 20) < 1;
  };
  const auto truth = Voxels(Paint<int>(grid, [&](const auto & point) { return isIn(point, 0.0); }));
  const auto start = Paint<unsigned char>(grid, [&](const auto & point) { return isIn(point, 8.0); });
  const auto bright = Paint<unsigned char>(
    grid, [&](const auto & point) { return isIn(point, 0.0) || std::hypot(point[0], point[1] - 44) < 14; });
  auto filter = FilterOn(Noisy(bright, 100.0, 25.0));
  filter->SetInitialImage(start);
  filter->PaperOn();
  constexpr std::size_t inDisc = 103 * 120 + 60;
  EXPECT_EQ(Segment(filter)[inDisc], 1.0);
  filter->KeepShapeOn();
  // The moments hold the centre back, so the image draws it only part of the way.
  const std::vector<double> found = Segment(filter);
  EXPECT_GT(Dice(found, truth), Dice(Voxels(start), truth) + 0.01);
  EXPECT_EQ(found[inDisc], 0.0);
  EXPECT_EQ(filter->GetSummary().stopReason, itk::SegmentationStopReason::Converged);
}

TEST(TrustRegion, MeetsAVolumeRangeThatTheImageOpposes)
{
  const auto grid = Grid<2>({ 90, 90 });
  const auto cone =
    Paint<float>(grid, [](const auto & point) { return std::max(std::hypot(point[0], point[1]), 20.0); });
  for (const double least : { 500.0, 2600.0 })
  {
    auto filter = FilterOn(cone);
    filter->SetInitialImage(Ball(grid, 20.0));
    filter->SetVolumeRange(least, 1.1 * least);
    EXPECT_THAT(Count(Segment(filter)), testing::AllOf(testing::Ge(0.98 * least), testing::Le(1.02 * 1.1 * least)));
    filter->SetEnforceVolume(false);
    filter->Update();
    EXPECT_THAT(filter->GetSummary().warnings, testing::Contains(HasSubstr("outside the range")));
  }
}

TEST(TrustRegion, MomentsHoldAnEllipseThatLengthAloneWouldRound)
{
  const auto ellipse = Paint<unsigned char>(
    Grid<2>({ 70, 70 }), [](const auto & p) { return std::hypot((p[0] + p[1]) / 36, (p[0] - p[1]) / 14) < 1; });
  auto filter = FilterOn(Noisy(ellipse, 0.0, 0.0));
  filter->SetInitialImage(ellipse);
  filter->SetTargetVolume(Count(Voxels(ellipse)));
  EXPECT_LT(Dice(Segment(filter), Voxels(ellipse)), 0.9);
  filter->KeepShapeOn();
  for (const unsigned int order : { 2, 4 })
  {
    filter->SetMomentOrder(order);
    EXPECT_GT(Dice(Segment(filter), Voxels(ellipse)), 0.93);
  }
}

TEST(TrustRegion, MatchesColourHistogramsFromABox)
{
  const auto            truth = Blob();
  std::mt19937          random(2);
  const unsigned char * label = truth->GetBufferPointer();
  const auto            image = Paint<itk::RGBPixel<unsigned char>>(truth, [&](const auto &) {
    itk::RGBPixel<unsigned char> colour;
    colour.Set(random() % 100, random() % 100 + 90 * *label++, random() % 100);
    return colour;
  });
  for (const auto distance : { itk::HistogramDistance::KullbackLeibler, itk::HistogramDistance::Bhattacharyya })
  {
    auto filter = FilterOn(image);
    filter->SetBox(itk::Point<double, 2>(-22.0), itk::Point<double, 2>(22.0));
    filter->SetHistogramMaskImage(truth);
    filter->SetMatchHistogram(distance);
    EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.96);
  }
}

TEST(TrustRegion, CleansAProbabilityMapAndObeysSeeds)
{
  const auto    grid = Grid<2>({ 61, 61 });
  const auto    truth = Ball(grid, 18.0);
  const auto    noisy = Noisy(truth, 3.0, 1.5);
  const float * evidence = noisy->GetBufferPointer();
  auto          filter = FilterOn(Noisy(truth, 0.0, 1.0, 9));
  filter->SetPriorImage(Paint<float>(grid, [&](const auto &) { return 1 / (1 + std::exp(1.5 - *evidence++)); }));
  EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.96);
  filter->AddBackgroundSeedPoint(itk::Point<double, 2>(0.0));
  filter->AddSeedPoint(itk::Point<double, 2>(25.0));
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 30, 30 }), 0);
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 55, 55 }), 1);
}

/** Pulls the object's mean column to 44. */
struct ColumnTerm : itk::RegionalTerm
{
  static double
  Mean(const Voxels & object)
  {
    return std::accumulate(object.begin(),
                           object.end(),
                           0.0,
                           [](double sum, std::ptrdiff_t voxel) { return sum + static_cast<double>(voxel % 64); }) /
           static_cast<double>(object.size());
  }

  double
  Value(const Voxels & object) const override
  {
    return 0.05 * std::pow(Mean(object) - 44.0, 2);
  }

  std::vector<double>
  Gradient(const Voxels & object, const Voxels & voxels) const override
  {
    std::vector<double> gradient(voxels.size());
    std::transform(voxels.begin(), voxels.end(), gradient.begin(), [&, mean = Mean(object)](std::ptrdiff_t voxel) {
      return 0.1 * (mean - 44.0) * (static_cast<double>(voxel % 64) - mean) / static_cast<double>(object.size());
    });
    return gradient;
  }
};

TEST(TrustRegion, FollowsAUsersTermInsideAMask)
{
  const auto grid = Grid<2>({ 64, 64 });
  const auto start = Ball(grid, 9.0);
  auto       filter = FilterOn(Noisy(start, 0.0, 0.0));
  filter->SetInitialImage(start);
  filter->SetMaskImage(Ball(grid, 26.0, 5.0));
  filter->SetTargetVolume(Count(Voxels(start)));
  filter->AddRegionalTerm(std::make_shared<ColumnTerm>());
  const std::vector<double> labels = Segment(filter);
  itk::RegionalTerm::Voxels object;
  for (std::ptrdiff_t voxel = 0; voxel < static_cast<std::ptrdiff_t>(labels.size()); ++voxel)
  {
    if (labels[voxel] != 0)
    {
      object.push_back(voxel);
    }
  }
  EXPECT_NEAR(ColumnTerm::Mean(object), 44.0, 1.5);
}

TEST(TrustRegion, ALargeObjectGoesCoarseToFineAndAgreesOnAnyThreads)
{
  const auto grid = Grid<3>({ 75, 66, 66 });
  const auto truth = Ball(grid, 26.0, 3.0);
  auto       filter = FilterOn(Noisy(truth, 100.0, 60.0));
  filter->SetInitialImage(Ball(grid, 25.0));
  const std::vector<double> labels = SegmentOnThreads(filter, 1);
  const auto                history = filter->GetSummary().history.rows;
  EXPECT_GT(filter->GetSummary().history.Column("stage").back(), 0.0);
  EXPECT_GT(Dice(labels, Voxels(truth)), 0.97);
  EXPECT_EQ(SegmentOnThreads(filter, 5), labels);
  EXPECT_EQ(filter->GetSummary().history.rows, history);
}

TEST(TrustRegion, OnCoarseGridsALargeObjectStillObeysThinSeedsItsMaskAndItsRange)
{
  const auto grid = Grid<3>({ 101, 83, 77 }, { 1.0, 1.0, 1.2 });
  const auto truth = Ball(grid, 34.0, 3.0);
  const auto mask = Paint<unsigned char>(grid, [](const auto & at) { return at[1] < 27.5; });
  // One plane of background, which no coarse cell has in its middle.
  const auto   seeds = Paint<unsigned char>(grid, [](const auto & at) {
    return at[0] == -22.0 ? 2 : static_cast<int>(at.GetVectorFromOrigin().GetNorm() < 21.5);
  });
  const auto   wanted = Paint<unsigned char>(grid, [](auto at) {
    at[0] -= 3.0;
    return at.GetVectorFromOrigin().GetNorm() <= 34.0 && at[1] < 27.5 && at[0] > -25.0;
  });
  const double volume = 1.2 * Count(Voxels(wanted));
  auto         filter = FilterOn(Noisy(truth, 100.0, 30.0));
  filter->SetMaskImage(mask);
  filter->SetSeedImage(seeds);
  filter->SetVolumeRange(0.97 * volume, 1.03 * volume);
  const std::vector<double> labels = Segment(filter);
  EXPECT_GT(Dice(labels, Voxels(wanted)), 0.985);
  EXPECT_NEAR(filter->GetSummary().volumes.at(1), volume, 0.03 * volume);
  EXPECT_EQ(filter->GetNeighbors(), 6U);
  for (std::size_t i = 0; i < labels.size(); ++i)
  {
    ASSERT_TRUE(labels[i] == 0.0 || (seeds->GetBufferPointer()[i] != 2 && mask->GetBufferPointer()[i] != 0));
  }
}

TEST(TrustRegion, RefusesBadInputWithItsCause)
{
  const auto grid = Grid<2>({ 30, 30 });
  auto       filter = FilterOn(Noisy(Ball(grid, 8.0), 100.0, 5.0));
  EXPECT_THAT(Refusal(filter), HasSubstr("no start"));
  filter->AddSeedPoint(itk::Point<double, 2>(40.0));
  EXPECT_THAT(Refusal(filter), HasSubstr("outside the image"));
  filter->ClearSeedPoints();
  filter->SetInitialImage(Ball(grid, 99.0));
  EXPECT_THAT(Refusal(filter), HasSubstr("start is full"));
  filter->SetInitialImage(Ball(grid, 0.1));
  EXPECT_THAT(Refusal(filter), HasSubstr("start is empty"));
  filter->SetInitialImage(Ball(grid, 5.0));
  for (const auto & [least, most, cause] :
       { std::tuple(300.0, 200.0, "reversed"), { -5.0, 200.0, "negative" }, { 901.0, 999.0, "leaves only 900" } })
  {
    filter->SetVolumeRange(least, most);
    EXPECT_THAT(Refusal(filter), HasSubstr(cause));
  }
  filter->ClearVolumeRange();
  filter->SetNeighbors(26);
  EXPECT_THAT(Refusal(filter), HasSubstr("(4, 8, 16)"));
  filter->SetNeighborsToAuto();
  filter->SetSeedImage(Paint<short>(grid, [](const auto & point) { return point[0] < 0 ? 7 : 300; }));
  EXPECT_EQ(Count(Segment(filter)), 450.0);
  EXPECT_EQ(filter->GetSummary().stopReason, itk::SegmentationStopReason::NothingToSolve);
}
} // namespace
} // namespace varseg::test
