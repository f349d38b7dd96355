// SPDX-License-Identifier: Apache-2.0
// What every filter promises, tried on all five.

#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "itkFastTrustRegionImageFilter.h"
#include "itkInteractiveSegmentationImageFilter.h"
#include "itkSobolevLevelSetImageFilter.h"
#include "itkSpatiallyVaryingMixtureImageFilter.h"
#include "support/Phantoms.h"

#include "itkExtractImageFilter.h"
#include "itkStreamingImageFilter.h"

#include <numeric>

namespace varseg::test
{
namespace
{
using Reason = itk::SegmentationStopReason;
using Scan = itk::Image<float, 3>;
using Labels = itk::Image<unsigned char, 3>;
using Point = Scan::PointType;

// How each method is told to find a ball around the origin, and how its iterations are limited.
struct TrustRegion
{
  template <typename TImage>
  using Filter = itk::FastTrustRegionImageFilter<TImage>;
  static constexpr bool takesSeeds = true;
  template <typename TFilter>
  static void
  Limit(TFilter & filter, unsigned int count)
  {
    filter.SetMaximumCuts(count);
  }
};

struct Iterative
{
  static constexpr bool takesSeeds = true;
  template <typename TFilter>
  static void
  Limit(TFilter & filter, unsigned int count)
  {
    filter.SetMaximumIterations(count);
  }
};

struct NormalizedCut : Iterative
{
  template <typename TImage>
  using Filter = itk::DinkelbachNormalizedCutImageFilter<TImage>;
};

struct LevelSet : Iterative
{
  template <typename TImage>
  using Filter = itk::SobolevLevelSetImageFilter<TImage>;
};

struct Mixture : Iterative
{
  template <typename TImage>
  using Filter = itk::SpatiallyVaryingMixtureImageFilter<TImage>;
  static constexpr bool takesSeeds = false;
};

struct Interactive
{
  template <typename TImage>
  using Filter = itk::InteractiveSegmentationImageFilter<TImage>;
  static constexpr bool takesSeeds = true;
};

template <typename TMethod>
class Promises : public testing::Test
{
protected:
  /** The ball is dark, so that it is the mixture's class 1 too. */
  template <typename TImage>
  static auto
  FilterOn(TImage * image)
  {
    auto filter = TMethod::template Filter<TImage>::New();
    filter->SetInput(image);
    typename TImage::PointType point(0.0);
    if constexpr (TMethod::takesSeeds)
    {
      filter->AddSeedPoint(point);
    }
    else
    {
      filter->SetNumberOfClasses(2);
    }
    if constexpr (std::is_same_v<TMethod, NormalizedCut>)
    {
      point[0] = point[1] = 11.5;
      filter->AddBackgroundSeedPoint(point);
    }
    return filter;
  }

  itk::ImageBase<3>::Pointer m_Grid = Grid<3>({ 29, 29, 25 });
  Labels::Pointer            m_Truth = Ball(m_Grid, 8.5);
  Scan::Pointer              m_Scan = Noisy(m_Truth, -100.0, 10.0);
};

using Methods = testing::Types<TrustRegion, NormalizedCut, Mixture, LevelSet, Interactive>;
TYPED_TEST_SUITE(Promises, Methods, );

TYPED_TEST(Promises, RoundedHeadersAgreeAndOtherGridsAreRefused)
{
  const auto mask = Ball(this->m_Grid, 17.0);
  auto       filter = this->FilterOn(this->m_Scan.GetPointer());
  filter->SetMaskImage(mask);
  const auto expected = Segment(filter);
  EXPECT_GT(Dice(expected, Voxels(this->m_Truth)), 0.9);
  const auto scaled =
    Paint<double>(mask, [label = mask->GetBufferPointer()](const auto &) mutable { return 255.0 * *label++; });
  scaled->SetOrigin(mask->GetOrigin() + itk::Vector<double, 3>(1.6e-5));
  filter->SetMaskImage(scaled);
  EXPECT_EQ(Segment(filter), expected);
  scaled->SetOrigin(mask->GetOrigin() + itk::Vector<double, 3>(0.5));
  EXPECT_TRUE(Mentions(Refusal(filter), { "MaskImage", "input image", "origin" }));
  filter->SetMaskImage(Ball(Grid<3>({ 29, 29, 24 }), 17.0));
  EXPECT_TRUE(Mentions(Refusal(filter), { "size is (29, 29, 24)" }));
  filter->SetMaskImage(Ball(this->m_Grid, -1.0));
  EXPECT_TRUE(Mentions(Refusal(filter), { "MaskImage is empty" }));
}

TYPED_TEST(Promises, AMaskMayCoverMoreThanTheImage)
{
  auto filter = this->FilterOn(this->m_Scan.GetPointer());
  filter->SetMaskImage(Ball(this->m_Grid, 16.5, 2.0));
  const auto expected = Segment(filter);
  filter->SetMaskImage(Ball(Grid<3>({ 35, 31, 33 }), 16.5, 2.0));
  EXPECT_EQ(Segment(filter), expected);
  // Its voxels lie between the image's.
  filter->SetMaskImage(Ball(Grid<3>({ 34, 31, 33 }), 16.5, 2.0));
  EXPECT_TRUE(Mentions(Refusal(filter), { "not on the input image's grid" }));
}

TYPED_TEST(Promises, MaskLabelsPickValues)
{
  auto filter = this->FilterOn(this->m_Scan.GetPointer());
  filter->SetMaskImage(Paint<short>(this->m_Grid, [](const Point & point) { return point[2] > -5; }));
  const auto expected = Segment(filter);
  filter->SetMaskImage(
    Paint<short>(this->m_Grid, [](const Point & point) { return point[2] > 0 ? 300 : (point[2] > -5 ? 2 : 7); }));
  filter->AddMaskLabel(300);
  filter->AddMaskLabel(2);
  EXPECT_EQ(Segment(filter), expected);
}

TYPED_TEST(Promises, VolumesArePhysical)
{
  const auto thick = Noisy(Ball(Grid<3>({ 29, 29, 7 }, { 1.0, 1.0, 4.0 }), 8.5), -100.0, 10.0);
  for (const Scan::Pointer & scan : { this->m_Scan, thick })
  {
    auto filter = this->FilterOn(scan.GetPointer());
    filter->Update();
    EXPECT_NEAR(filter->GetSummary().volumes.at(1) / (4.0 / 3.0 * M_PI * std::pow(8.5, 3)), 1.0, 0.12);
  }
}

TYPED_TEST(Promises, OneSliceIsAPlane)
{
  const auto plane = Noisy(Ball(Grid<2>({ 64, 64 }), 8.5), -100.0, 10.0);
  const auto slice = Noisy(Ball(Grid<3>({ 64, 64, 1 }, { 1.0, 1.0, 0.2 }), 8.5), -100.0, 10.0);
  EXPECT_EQ(Segment(this->FilterOn(slice.GetPointer())), Segment(this->FilterOn(plane.GetPointer())));
}

TYPED_TEST(Promises, NaNIsRefusedInsideTheMaskAndHarmlessOutside)
{
  auto filter = this->FilterOn(this->m_Scan.GetPointer());
  filter->SetMaskImage(Ball(this->m_Grid, 17.0));
  const auto expected = Segment(filter);
  this->m_Scan->SetPixel({ 1, 0, 2 }, std::numeric_limits<float>::quiet_NaN());
  this->m_Scan->SetPixel({ 0, 1, 3 }, std::numeric_limits<float>::infinity());
  this->m_Scan->Modified();
  EXPECT_EQ(Segment(filter), expected);
  filter->SetMaskImage(nullptr);
  EXPECT_TRUE(Mentions(Refusal(filter), { "2 NaN or infinite", "(1, 0, 2)" }));
}

TYPED_TEST(Promises, TheObjectIsTheSideThatWasMarkedHoweverSharpItsEdge)
{
  for (const double contrast : { -1e30, -1e-20, 100.0 })
  {
    const auto          scan = Noisy(this->m_Truth, contrast, 0.0);
    auto                filter = this->FilterOn(scan.GetPointer());
    std::vector<double> found = Segment(filter);
    if (!TypeParam::takesSeeds && contrast > 0)
    {
      std::transform(found.begin(), found.end(), found.begin(), [](double label) { return 3 - label; });
    }
    EXPECT_GT(Dice(found, Voxels(this->m_Truth)), 0.9) << contrast;
  }
}

TYPED_TEST(Promises, OneSeedVoxelFindsTheBallOrIsRefused)
{
  if constexpr (TypeParam::takesSeeds)
  {
    auto filter = this->FilterOn(this->m_Scan.GetPointer());
    if constexpr (!std::is_same_v<TypeParam, Interactive>) // Its clicks have no radius.
    {
      filter->SetSeedRadius(0.0);
    }
    if (const std::string refusal = Refusal(filter); std::is_same_v<TypeParam, LevelSet> && refusal != "(accepted)")
    {
      EXPECT_TRUE(Mentions(refusal, { "seed" }));
    }
    else
    {
      EXPECT_GT(Dice(Segment(filter), Voxels(this->m_Truth)), 0.9);
    }
  }
  else
  {
    GTEST_SKIP() << "the mixture takes no seeds";
  }
}

TYPED_TEST(Promises, AConstantImageIsRefusedOrWarnedOf)
{
  const auto        flat = Noisy(this->m_Truth, 0.0, 0.0);
  auto              filter = this->FilterOn(flat.GetPointer());
  const std::string refusal = Refusal(filter);
  const auto &      warnings = filter->GetSummary().warnings;
  const std::string said = std::accumulate(warnings.begin(), warnings.end(), refusal);
  EXPECT_TRUE(Mentions(said, { "constant" }) || Mentions(said, { "distinct" }) || Mentions(said, { "same value" }))
    << said;
}

TYPED_TEST(Promises, IslandsOfTheMaskDoNoHarm)
{
  auto mask = Ball(this->m_Grid, 17.0);
  mask->SetPixel({ 0, 0, 0 }, 1);
  mask->SetPixel({ 28, 0, 0 }, 1);
  auto filter = this->FilterOn(this->m_Scan.GetPointer());
  filter->SetMaskImage(mask);
  if constexpr (std::is_same_v<TypeParam, TrustRegion> || std::is_same_v<TypeParam, NormalizedCut>)
  {
    filter->SetSeedImage(Paint<float>(mask, [](const Point & point) { return point[0] + point[1] + point[2] == -40; }));
  }
  EXPECT_GT(Dice(Segment(filter), Voxels(this->m_Truth)), 0.9);
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 0, 0, 0 }) == 1,
            (std::is_same_v<TypeParam, TrustRegion> || std::is_same_v<TypeParam, NormalizedCut>));
  EXPECT_NE(filter->GetOutput()->GetPixel({ 28, 0, 0 }), 1);
}

template <typename TMethod>
using Limits = Promises<TMethod>;
using IterativeMethods = testing::Types<TrustRegion, NormalizedCut, Mixture, LevelSet>;
TYPED_TEST_SUITE(Limits, IterativeMethods, );

TYPED_TEST(Limits, ALimitIsReportedAndAmpleLimitsAgree)
{
  const auto scan = Noisy(this->m_Truth, -100.0, 25.0);
  auto       filter = this->FilterOn(scan.GetPointer());
  TypeParam::Limit(*filter, 500);
  const auto expected = Segment(filter);
  EXPECT_EQ(filter->GetSummary().stopReason, Reason::Converged);
  // Dinkelbach's iteration may need no more than two steps.
  TypeParam::Limit(*filter, std::is_same_v<TypeParam, NormalizedCut> ? 1 : 2);
  filter->Update();
  EXPECT_EQ(filter->GetSummary().stopReason, Reason::IterationLimit);
  const auto & warnings = filter->GetSummary().warnings;
  EXPECT_TRUE(Mentions(std::accumulate(warnings.begin(), warnings.end(), std::string()), { "limit" }));
  TypeParam::Limit(*filter, 5000);
  EXPECT_EQ(Segment(filter), expected);
}

TYPED_TEST(Promises, AnAbortLeavesNoTraceAndEventsAreSent)
{
  const auto before = Voxels(this->m_Scan);
  auto       filter = this->FilterOn(this->m_Scan.GetPointer());
  const auto tag =
    filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject &) { filter->AbortGenerateDataOn(); });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  filter->RemoveObserver(tag);

  std::vector<float>  progress;
  unsigned int        iterations = 0;
  std::vector<double> latest;
  filter->AddObserver(itk::ProgressEvent(),
                      [&](const itk::EventObject &) { progress.push_back(filter->GetProgress()); });
  filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject &) {
    ++iterations;
    latest = Voxels(filter->GetIntermediateLabels());
  });
  EXPECT_EQ(Segment(filter), Segment(this->FilterOn(this->m_Scan.GetPointer())));
  EXPECT_EQ(iterations, filter->GetSummary().iterations);
  EXPECT_GT(Dice(latest, Voxels(filter->GetOutput())), 0.9);
  EXPECT_TRUE(progress.size() >= 2 && std::is_sorted(progress.begin(), progress.end()) && progress.back() == 1.0F);
  EXPECT_EQ(Voxels(this->m_Scan), before);
}

TYPED_TEST(Promises, WorksBetweenARegionOfInterestAndAStreamer)
{
  const Scan::RegionType region({ 2, 1, 1 }, { 27, 28, 22 });
  auto                   extract = itk::ExtractImageFilter<Scan, Scan>::New();
  extract->SetInput(this->m_Scan);
  extract->SetExtractionRegion(region);
  extract->SetDirectionCollapseToSubmatrix();
  auto filter = this->FilterOn(extract->GetOutput());
  int  runs = 0;
  filter->AddObserver(itk::StartEvent(), [&](const itk::EventObject &) { ++runs; });
  auto streamer = itk::StreamingImageFilter<Labels, Labels>::New();
  streamer->SetInput(filter->GetOutput());
  streamer->SetNumberOfStreamDivisions(4);
  const auto found = Segment(streamer);
  EXPECT_EQ(runs, 1);
  EXPECT_EQ(streamer->GetOutput()->GetBufferedRegion(), region);
  EXPECT_GT(Dice(found, Voxels(Ball(extract->GetOutput(), 8.5))), 0.9);
}

TYPED_TEST(Promises, ASmallMaskInALargeImageIsThatSmallImage)
{
  const auto grid = Grid<3>({ 61, 55, 45 });
  const auto isWithin = [](const Point & point) {
    return std::abs(point[0]) <= 14 && std::abs(point[1]) <= 14 && std::abs(point[2]) <= 12;
  };
  // Nothing outside the mask may be used.
  const auto large = Paint<float>(grid, [&, value = this->m_Scan->GetBufferPointer()](const Point & point) mutable {
    return isWithin(point) ? *value++ : NAN;
  });
  auto       filter = this->FilterOn(large.GetPointer());
  filter->SetMaskImage(Paint<unsigned char>(grid, isWithin));
  auto small = this->FilterOn(this->m_Scan.GetPointer());
  small->SetMaskImage(Ball(this->m_Grid, 99.0));
  const auto labels = Segment(small);
  EXPECT_EQ(Segment(filter),
            Voxels(Paint<unsigned char>(grid, [&, label = labels.begin()](const Point & point) mutable {
              return isWithin(point) ? *label++ : 0;
            })));
  EXPECT_EQ(filter->GetSummary().history.rows, small->GetSummary().history.rows);
}
} // namespace
} // namespace varseg::test
