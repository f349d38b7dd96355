// SPDX-License-Identifier: Apache-2.0
// Each kind of mark, on shapes with known answers.

#include "interactive/Scene.h"

#include "itkRGBPixel.h"

namespace varseg::test
{
namespace
{
using Marks = OnABall;

TEST(OneClick, FindsTheSizeFromANoduleToAnOrgan)
{
  for (const double radius : { 2.5, 8.0, 30.0 })
  {
    const auto truth = Ball(Grid<3>({ 101, 101, 45 }, { 0.8, 0.8, radius < 5 ? 1.0 : 2.0 }), radius);
    auto       filter = FilterOn(Noisy(truth, 60.0, 8.0));
    filter->AddSeedPoint(At(0.3 * radius, -0.2 * radius));
    EXPECT_GT(Dice(Segment(filter), Voxels(truth)), radius < 5 ? 0.75 : 0.9) << radius;
    EXPECT_THAT(filter->GetWarnings(), IsEmpty()) << radius;
  }
}

template <unsigned int VDimension>
double
DiceOfOneClick(itk::SizeValueType side, double radius, itk::SegmentationProposal expected, bool asksForRules)
{
  std::array<itk::SizeValueType, VDimension> size;
  size.fill(side);
  const auto truth = Ball(Grid<VDimension>(size), radius);
  auto       filter = FilterOn(Noisy(truth, 100.0, 8.0));
  filter->AddSeedPoint(itk::Point<double, VDimension>(1.0));
  if (asksForRules)
  {
    filter->SetProposal(itk::SegmentationProposal::Rules);
  }
  const double dice = Dice(Segment(filter), Voxels(truth));
  EXPECT_EQ(filter->GetProposal(), expected);
  return dice;
}

TEST(OneClick, WorksInEveryDimensionAndWithNothingTrained)
{
  using Proposal = itk::SegmentationProposal;
  EXPECT_GT(DiceOfOneClick<2>(121, 25.0, Proposal::Network, false), 0.95);
  EXPECT_GT(DiceOfOneClick<2>(121, 25.0, Proposal::Rules, true), 0.95);
  EXPECT_GT(DiceOfOneClick<3>(35, 9.0, Proposal::Rules, true), 0.9);
  EXPECT_GT(DiceOfOneClick<4>(19, 6.0, Proposal::Rules, false), 0.85);
}

TEST(OneClick, PrefersWhatWasClickedToASurerThingAroundIt)
{
  const auto grid = Grid<3>({ 121, 121, 121 });
  const auto isCleft = [](const Point3 & at) {
    return std::hypot(at[0] / 3.5, at[1] / 20, (at[2] + at[1] * at[1] / 50) / 6) < 1;
  };
  const auto organ = Paint<unsigned char>(
    grid, [&](const Point3 & at) { return at.GetVectorFromOrigin().GetNorm() < 45 && !isCleft(at); });
  auto filter = FilterOn(Noisy(organ, 100.0, 15.0));
  filter->AddSeedPoint(At(0.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(Paint<int>(grid, isCleft))), 0.7);
}

TEST(OneClick, BesideAGoodMaskDoesNotRedrawItAllRound)
{
  // The edge is so soft that the mask, though two voxels within it, is as good as any.
  const auto grid = Grid<3>({ 71, 71, 71 });
  const auto soft =
    Paint<float>(grid, [](const Point3 & at) { return std::tanh((22.0 - at.GetVectorFromOrigin().GetNorm()) / 5.0); });
  const auto given = Ball(grid, 19.0);
  auto       filter = FilterOn(Noisy(soft, 30.0, 25.0));
  filter->SetInitialImage(given);
  filter->AddSeedPoint(At(20.0));
  const auto farSide = Voxels(
    Paint<int>(grid, [](const Point3 & at) { return at[0] < -5.0 && at.GetVectorFromOrigin().GetNorm() > 19.0; }));
  EXPECT_EQ(Dice(Segment(filter), farSide), 0.0);
}

TEST(TwoOutsideClicks, InTheMiddleOfAFarTooLargeMaskLeaveWhatWasClickedInside)
{
  const auto grid = Grid<3>({ 101, 101, 101 });
  const auto small = Ball(grid, 8.0, 28.0);
  const auto large = Ball(grid, 40.0);
  const auto shades = Paint<float>(grid, [](const Point3 & at) {
    return at.GetVectorFromOrigin().GetNorm() > 40.0 ? 0.0 : at.EuclideanDistanceTo(At(28.0)) > 8.0 ? 1.0 : 0.85;
  });
  auto       filter = FilterOn(Noisy(shades, 100.0, 10.0));
  filter->SetInitialImage(large);
  filter->AddSeedPoint(At(28.0));
  filter->AddBackgroundSeedPoint(At(-45.0));
  filter->AddBackgroundSeedPoint(At(0.0, 15.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(small)), 0.8);
  EXPECT_THAT(filter->GetSummary().notices, testing::Contains(testing::HasSubstr("smaller object")));
}

TEST(OneClick, TellsColoursOfEqualBrightnessApart)
{
  const auto truth = Ball(Grid<2>({ 121, 101 }), 22.0);
  const auto noise = Noisy(truth, 0.0, 4.0);
  const auto photo = Paint<itk::RGBPixel<unsigned char>>(truth, [&, i = 0](const auto &) mutable {
    const int                    shift = truth->GetBufferPointer()[i] * 50;
    const int                    grey = 120 + static_cast<int>(noise->GetBufferPointer()[i++]);
    itk::RGBPixel<unsigned char> pixel;
    pixel.Set(grey + shift, grey - shift, grey);
    return pixel;
  });
  auto       filter = FilterOn(photo);
  filter->AddSeedPoint(itk::Point<double, 2>(5.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(truth)), 0.95);
}

TEST_F(Marks, TheResultIgnoresThreadsScaleAndFarPadding)
{
  auto filter = FilterOn(m_Scan);
  filter->AddSeedPoint(At(2.0));
  filter->AddBackgroundSeedPoint(At(7.0));
  const auto expected = SegmentOnThreads(filter, 1);
  EXPECT_EQ(SegmentOnThreads(filter, 3), expected);
  filter->SetInput(Paint<float>(
    m_Scan, [value = m_Scan->GetBufferPointer()](const auto &) mutable { return 3e-7 * *value++ - 1e-4; }));
  EXPECT_GT(Dice(Segment(filter), expected), 0.995);

  const auto truth = Ball(Grid<3>({ 301, 41, 41 }), 9.0, -120.0);
  const auto scan = Noisy(truth, 30.0, 5.0);
  auto       distant = FilterOn(scan);
  distant->AddSeedPoint(At(-120.0));
  const auto plain = Segment(distant);
  distant->SetInput(Paint<float>(scan, [value = scan->GetBufferPointer() - 1](const Point3 & point) mutable {
    return ++value, point[0] > 100.0 ? -3024.0F : *value;
  }));
  EXPECT_EQ(Segment(distant), plain);
}

TEST_F(Marks, ABoxHoldsTheObjectUntilAClickPassesIt)
{
  auto filter = FilterOn(m_Scan);
  filter->SetBox(At(-11, -12, -10), At(12, 10, 11));
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), 0.92);
  filter->SetBox(At(-11, -12, -10), At(4.5, 10, 11));
  const auto cut = Segment(filter);
  const auto beyond = Voxels(Paint<int>(m_Grid, [](const Point3 & point) { return point[0] > 4.5; }));
  EXPECT_EQ(Dice(cut, beyond), 0.0);
  EXPECT_GT(Dice(cut, Voxels(m_Truth)), 0.8);
  filter->AddSeedPoint(At(7.0));
  EXPECT_GT(Count(Segment(filter)), Count(cut) + 30);
  EXPECT_EQ(LabelAt(Segment(filter), m_Scan, At(7.0)), 1.0);
}

TEST_F(Marks, ATurnedBoxIsKeptAsItLies)
{
  const double                        half = std::sqrt(0.5);
  itk::InteractiveSegmentationOptions options;
  options.start.box = { 0, -8, -11, 0, 8, 11, half, -half, 0, half, half, 0, 0, 0, 1 };
  auto filter = FilterOn(m_Scan);
  filter->SetOptions(options);
  const auto within =
    Voxels(Paint<int>(m_Grid, [](const Point3 & point) { return std::abs(point[0]) + std::abs(point[1]) <= 8; }));
  const auto found = Segment(filter);
  EXPECT_TRUE(std::equal(found.begin(), found.end(), within.begin(), std::less_equal<>()));
  // The box lies mostly within the ball, and holds the ellipsoid of 1474 mm^3. Each face may be a tenth too far out.
  EXPECT_GT(Count(found) * 1.5, 1474 * std::pow(0.8, 3));
  EXPECT_GT(Dice(found, Voxels(m_Truth)) * (Count(found) + Count(Voxels(m_Truth))) / 2, 0.95 * Count(found));
}

TEST_F(Marks, ABoxOnOneSliceOrOnAFlatImageStillGivesAnObject)
{
  auto filter = FilterOn(m_Scan);
  filter->SetBox(At(-11, -11, 0), At(11, 11, 0));
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), 0.9);
  EXPECT_THAT(filter->GetSummary().notices, Contains(HasSubstr("flat")));
  filter->SetInput(Noisy(m_Truth, 0.0, 0.0));
  filter->SetBox(At(-10, -10, -10), At(10, 10, 10));
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), 0.6);
  EXPECT_THAT(filter->GetWarnings(), Contains(HasSubstr("constant")));
}

TEST_F(Marks, ADiameterGivesItsBall)
{
  auto filter = FilterOn(m_Scan);
  filter->SetDiameter(At(-6.5, -6.0), At(6.0, 6.5));
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), 0.92);
}

TEST_F(Marks, OutlinesAreKeptExactlyAndFilledBetweenAndBeyond)
{
  using Slices = std::function<bool(const Point3 &)>;
  for (const Slices & isDrawn :
       std::vector<Slices>{ [](const Point3 & point) { return point[2] == 0.0; },
                            [](const Point3 & point) { return std::abs(point[2]) == 4.5; },
                            [](const Point3 & point) { return point[2] == 0.0 || point[2] == 1.5; },
                            [](const Point3 & point) { return point[0] == 2.0; },
                            [](const Point3 & point) { return point[1] == 0.0 || point[2] == 0.0; } })
  {
    // A little too large, so that the image alone would not give it.
    const auto outline = Paint<int>(
      m_Grid, [&](const Point3 & point) { return isDrawn(point) && point.GetVectorFromOrigin().GetNorm() < 9.7; });
    auto filter = FilterOn(m_Scan);
    filter->SetOutlineImage(outline);
    const auto found = Segment(filter);
    EXPECT_GT(Dice(found, Voxels(m_Truth)), 0.88);
    EXPECT_EQ(Voxels(Paint<int>(
                m_Grid, [&](const Point3 & point) { return isDrawn(point) && LabelAt(found, m_Scan, point) == 1.0; })),
              Voxels(outline));
  }
}

TEST_F(Marks, ARoughMaskImprovesAndAGoodOneStaysAsGood)
{
  auto       filter = FilterOn(m_Scan);
  const auto rough = Ball(m_Grid, 8.0, 3.0);
  filter->SetInitialImage(rough);
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), Dice(Voxels(rough), Voxels(m_Truth)) + 0.1);
  for (const double contrast : { 100.0, 10.0, 0.0 })
  {
    filter->SetInput(Noisy(m_Truth, contrast, 10.0));
    filter->SetInitialImage(m_Truth);
    EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), contrast > 50 ? 0.99 : 0.95) << contrast;
  }
}

TEST_F(Marks, ARangeIsMetOrWarnedOf)
{
  auto filter = FilterOn(m_Scan);
  filter->AddSeedPoint(At(0.0));
  for (const auto & [least, most] : { std::pair(900.0, 1200.0), std::pair(5000.0, 6000.0), std::pair(2000.0, 4000.0) })
  {
    filter->SetVolumeRange(least, most);
    EXPECT_EQ(LabelAt(Segment(filter), m_Scan, At(0.0)), 1.0);
    EXPECT_THAT(filter->GetSummary().volumes.at(1), testing::AllOf(testing::Ge(least), testing::Le(most)));
  }
  for (const auto & [least, most] : { std::pair(1e6, 2e6), std::pair(0.1, 0.2) })
  {
    filter->SetVolumeRange(least, most);
    EXPECT_EQ(LabelAt(Segment(filter), m_Scan, At(0.0)), 1.0);
    EXPECT_THAT(filter->GetWarnings(), Contains(HasSubstr("cannot be met")));
  }
}

TEST_F(Marks, TheSummaryPointsAtTheSideWithoutAnEdge)
{
  // Beyond x = -3 the surroundings are as bright as the ball.
  const auto bright = Paint<int>(
    m_Grid, [](const Point3 & point) { return point[0] > -3.0 || point.GetVectorFromOrigin().GetNorm() <= 9.0; });
  auto filter = FilterOn(Noisy(bright, 100.0, 10.0));
  filter->SetInitialImage(m_Truth);
  filter->AddSeedPoint(At(0.0));
  EXPECT_EQ(Segment(filter), Voxels(m_Truth));
  EXPECT_THAT(filter->GetWarnings(), Contains(HasSubstr("next click")));
  const std::vector<double> next = filter->GetSummary().figures.at("next_click");
  EXPECT_GT(next[0], -1.0);
  EXPECT_NEAR(std::hypot(next[0], next[1], next[2]), 9.0, 2.0);
  EXPECT_NEAR(filter->GetSummary().figures.at("support")[0], 0.36, 0.12); // The cap is a third of the sphere.
}

TEST_F(Marks, BadOnesAreRefusedByName)
{
  const auto refusal = [&](const itk::SegmentationMark & mark) {
    auto filter = FilterOn(m_Scan);
    filter->SetSteps({ { mark } });
    return Refusal(filter);
  };
  EXPECT_THAT(Refusal(FilterOn(m_Scan)), HasSubstr("no mark"));
  EXPECT_THAT(refusal(Click({ 1, 1, 1 }, false)), HasSubstr("Click inside"));
  EXPECT_THAT(refusal(Click({ 30, 30, 20 })),
              HasSubstr("seed (30, 30, 20) is outside the image. It would fit as voxel indices"));
  EXPECT_THAT(refusal(Click({ 0, NAN, 0 }, false)), HasSubstr("background seed"));
  EXPECT_THAT(refusal(Click({ 0, 0 })), HasSubstr("2 coordinates"));
  EXPECT_THAT(refusal(Click({ 0, 0, 0 }, true, 0)), HasSubstr("label"));
  EXPECT_THAT(refusal(Click({ 0, 0, 0 }, true, 300)), HasSubstr("does not fit"));
  EXPECT_THAT(refusal({ Kind::Box, 1, { { 50, 50, 50 }, { 60, 60, 60 } } }), HasSubstr("box"));
  EXPECT_THAT(refusal({ Kind::Diameter, 1, { { 1, 1, 1 }, { 1, 1, 1 } } }), HasSubstr("diameter's ends"));
  EXPECT_THAT(refusal({ Kind::Outline }), HasSubstr("outline is empty"));
  EXPECT_THAT(refusal({ Kind::Mask, 1, {}, {}, { 39000, 9000 } }), HasSubstr("passes the image"));
  EXPECT_THAT(refusal({ Kind::VolumeRange, 1, {}, {}, {}, -1, { 5, 4 } }), HasSubstr("reversed"));
}
} // namespace
} // namespace varseg::test
