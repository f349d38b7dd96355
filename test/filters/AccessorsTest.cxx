// SPDX-License-Identifier: Apache-2.0
// Getters that mirror their setters, printing, and one filter's soft output as another's input.

#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "itkFastTrustRegionImageFilter.h"
#include "itkSpatiallyVaryingMixtureImageFilter.h"
#include "support/Phantoms.h"

namespace varseg::test
{
namespace
{
class Accessors : public testing::Test
{
protected:
  using Picture = itk::Image<float, 2>;
  itk::Image<unsigned char, 2>::Pointer m_Disc = Ball(Grid<2>({ 40, 36 }), 10.0);
  Picture::Pointer                      m_Picture = Noisy(m_Disc, 100.0, 10.0);
};

TEST_F(Accessors, SettingWhatWasGotChangesNothing)
{
  const auto filter = itk::FastTrustRegionImageFilter<Picture>::New();
  filter->SetInput(m_Picture);
  filter->AddSeedPoint(Picture::PointType(0.0));
  filter->SetTrustWeight(filter->GetTrustWeight());
  filter->SetBins(filter->GetBins());
  filter->SetOptimizer(filter->GetOptimizer());
  filter->SetBand(filter->GetBand());
  EXPECT_TRUE(filter->IsTrustWeightAuto() && filter->IsBinsAuto() && filter->IsOptimizerAuto() && filter->GetBand());
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Disc)), 0.97);
  EXPECT_EQ(filter->GetBins(), 64U);
  EXPECT_TRUE(filter->IsBinsAuto());
  filter->SetDataWeight(0.0);
  EXPECT_FALSE(filter->IsDataWeightAuto());
}

TEST_F(Accessors, OptionsAndMarksAreGotAndPrinted)
{
  const auto filter = itk::DinkelbachNormalizedCutImageFilter<Picture>::New();
  filter->AddBackgroundSeedPoint(Picture::PointType(3.0));
  filter->SetBox(Picture::PointType(-1.0), Picture::PointType(2.0));
  filter->SetThreshold(itk::NormalizedCutThreshold::BestCut);
  EXPECT_EQ(filter->GetBackgroundSeedPoints(), (std::vector<itk::SegmentationPoint>{ { 3.0, 3.0 } }));
  EXPECT_EQ(filter->GetBox(), (std::vector{ -1.0, -1.0, 2.0, 2.0 }));
  std::ostringstream printed;
  filter->Print(printed);
  for (const char * line :
       { "Threshold: BestCut", "PriorWeight: Automatic", "BackgroundSeedPoints: [[3, 3]]", "Contrast: 3" })
  {
    EXPECT_TRUE(Mentions(printed.str(), { line }));
  }
}

TEST_F(Accessors, TheMixturesProbabilitiesServeAsAPrior)
{
  const auto mixture = itk::SpatiallyVaryingMixtureImageFilter<Picture>::New();
  mixture->SetInput(m_Picture);
  mixture->SetNumberOfClasses(2);
  mixture->ComputeProbabilityImageOn();
  const auto filter = itk::FastTrustRegionImageFilter<Picture>::New();
  filter->SetInput(m_Picture);
  filter->SetPriorImage(mixture->GetProbabilityImage());
  filter->SetPriorChannel(1);
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Disc)), 0.97);
  filter->SetPriorChannel(2);
  EXPECT_TRUE(Mentions(Refusal(filter), { "channel is 2" }));

  const auto second = itk::SpatiallyVaryingMixtureImageFilter<Picture>::New();
  second->SetInput(Noisy(m_Disc, -100.0, 10.0));
  second->AddPriorImage(mixture->GetProbabilityImage());
  EXPECT_GT(Dice(Segment(second), Segment(mixture), 2.0), 0.97);
}
} // namespace
} // namespace varseg::test
