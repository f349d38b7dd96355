// SPDX-License-Identifier: Apache-2.0
// Each of Highway's instruction sets that this processor has, against its plain code.

#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "itkFastTrustRegionImageFilter.h"
#include "itkInteractiveSegmentationImageFilter.h"
#include "itkSobolevLevelSetImageFilter.h"
#include "itkSpatiallyVaryingMixtureImageFilter.h"
#include "support/Phantoms.h"

#include <hwy/targets.h>

namespace varseg::test
{
namespace
{
using Scan = itk::Image<float, 3>;

template <typename TFilter>
class Targets : public testing::Test
{
protected:
  void
  TearDown() override
  {
    hwy::DisableTargets(0);
  }
};
using Methods = testing::Types<itk::FastTrustRegionImageFilter<Scan>,
                               itk::DinkelbachNormalizedCutImageFilter<Scan>,
                               itk::SpatiallyVaryingMixtureImageFilter<Scan>,
                               itk::SobolevLevelSetImageFilter<Scan>,
                               itk::InteractiveSegmentationImageFilter<Scan>>;
TYPED_TEST_SUITE(Targets, Methods);

template <typename TFilter>
std::vector<double>
LabelsOfBall()
{
  // Rows of 37 end within a packet.
  const auto truth = Ball(Grid<3>({ 37, 30, 22 }, { 1.0, 1.0, 1.5 }), 11.0);
  const auto filter = TFilter::New();
  filter->SetInput(Noisy(truth, 100.0, 20.0));
  if constexpr (std::is_same_v<TFilter, itk::SpatiallyVaryingMixtureImageFilter<Scan>>)
  {
    filter->SetNumberOfClasses(2);
  }
  else if constexpr (std::is_same_v<TFilter, itk::DinkelbachNormalizedCutImageFilter<Scan>>)
  {
    filter->SetSeedImage(Paint<unsigned char>(
      truth, [](const auto & at) { return std::abs(at[0]) > 16 ? 2 : std::hypot(at[0], at[1], at[2]) < 5; }));
  }
  else
  {
    filter->SetInitialImage(Ball(truth, 10.0, 1.0));
  }
  return Segment(filter);
}

TYPED_TEST(Targets, AgreeWithThePlainCode)
{
  const std::int64_t plain = HWY_SCALAR | HWY_EMU128;
  const std::int64_t supported = hwy::SupportedTargets();
  hwy::DisableTargets(~plain);
  const std::vector<double> expected = LabelsOfBall<TypeParam>();
  for (std::int64_t left = supported & ~plain; left != 0; left &= left - 1)
  {
    const std::int64_t target = left & -left;
    hwy::DisableTargets(~(target | plain));
    // Rounding may move a few voxels, of some 1500 on the boundary; a wrong lane would move one in sixteen.
    EXPECT_GT(Dice(LabelsOfBall<TypeParam>(), expected), 0.998) << hwy::TargetName(target);
  }
}
} // namespace
} // namespace varseg::test
