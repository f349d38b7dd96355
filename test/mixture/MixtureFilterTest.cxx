// SPDX-License-Identifier: Apache-2.0
#include "itkSpatiallyVaryingMixtureImageFilter.h"
#include "support/Phantoms.h"

#include <numeric>

namespace varseg::test
{
namespace
{
using namespace itk;
using testing::Contains;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

template <typename TImagePointer>
auto
MixtureOf(const TImagePointer & image)
{
  auto filter = SpatiallyVaryingMixtureImageFilter<typename TImagePointer::ObjectType>::New();
  filter->SetInput(image);
  return filter;
}

/** A core labelled 3, in a shell labelled 2, in a background labelled 1. */
template <typename TGridPointer>
auto
Shells(const TGridPointer & grid, double radius)
{
  return Paint<unsigned char>(grid, [=](const auto & point) {
    const double distance = point.GetVectorFromOrigin().GetNorm() / radius;
    return 1 + static_cast<int>(distance < 1.0) + static_cast<int>(distance < 0.7);
  });
}

double
Agreement(const std::vector<double> & one, const std::vector<double> & other)
{
  return std::inner_product(one.begin(), one.end(), other.begin(), 0.0, std::plus<>(), std::equal_to<>()) /
         static_cast<double>(one.size());
}

class Mixture : public testing::Test
{
protected:
  template <typename Value>
  Image<float, 2>::Pointer
  FromTruth(Value value) const
  {
    const unsigned char * label = truth->GetBufferPointer();
    return Paint<float>(truth, [&](const auto & point) { return value(*label++, point); });
  }
  double
  Accuracy() const
  {
    return Agreement(Segment(filter), Voxels(truth));
  }
  const std::vector<double> &
  Figure(const std::string & name) const
  {
    return filter->GetSummary().figures.at(name);
  }

  Image<unsigned char, 2>::Pointer                             truth = Shells(Grid<2>({ 70, 61 }), 27);
  Image<float, 2>::Pointer                                     image = Noisy(truth, 100, 20);
  SpatiallyVaryingMixtureImageFilter<Image<float, 2>>::Pointer filter = MixtureOf(image);
};

TEST_F(Mixture, RecoversKnownParameters)
{
  EXPECT_GT(Accuracy(), 0.995);
  EXPECT_THAT(Figure("means"), Pointwise(DoubleNear(2), { 100, 200, 300 }));
  EXPECT_NEAR(std::sqrt(Figure("covariances")[0]), 20, 1);
  EXPECT_NEAR(Figure("noise")[0], 20, 2);
  EXPECT_EQ(filter->GetSummary().stopReason, SegmentationStopReason::Converged);
  EXPECT_THAT(filter->GetSummary().warnings, IsEmpty());
}

TEST_F(Mixture, RecoversEachClassesCovarianceOverTwoChannels)
{
  // The first channel cannot tell classes 2 and 3 apart, and the second shares its noise.
  std::mt19937                     random(3);
  std::normal_distribution<double> normal;
  const auto                       noise = FromTruth([&](int label, auto) { return 2.0 * label * normal(random); });
  const float *                    first = noise->GetBufferPointer();
  const float *                    second = first;
  filter->SetInput(FromTruth([&](int label, auto) { return (label == 1 ? 0 : 50 + 2 * label) + *first++; }));
  filter->AddChannelImage(
    FromTruth([&](int label, auto) { return 1000 * (label == 3 ? 60 : 0) + 1000 * (*second++ + 3 * normal(random)); }));
  filter->SetCovariance(MixtureCovariance::Full);
  EXPECT_GT(Accuracy(), 0.995);
  for (std::size_t j = 0; j < 3; ++j)
  {
    const double variance = 4.0 * std::pow(j + 1, 2);
    EXPECT_NEAR(Figure("covariances")[4 * j] / variance, 1, 0.15);
    EXPECT_NEAR(Figure("covariances")[4 * j + 1] / 1e3 / variance, 1, 0.15);
    EXPECT_NEAR(Figure("covariances")[4 * j + 3] / 1e6 / (variance + 9), 1, 0.15);
  }
}

TEST_F(Mixture, RecoversAKnownBiasFieldInEachChannel)
{
  const auto one = FromTruth([](int, auto p) { return 1 + p[0] / 140 + p[0] * p[1] / 9000; });
  const auto two = FromTruth([](int, auto p) { return 1 - p[1] / 150; });
  const auto scan = [&](const auto & field, bool isInverted, unsigned int seed) {
    const float * value = field->GetBufferPointer();
    return Noisy(FromTruth([&](int label, auto) { return *value++ * (isInverted ? 4 - label : label); }), 100, 8, seed);
  };
  filter->SetInput(scan(one, false, 1));
  filter->AddChannelImage(scan(two, true, 2));
  filter->SetBiasDegree(2);
  filter->SetTolerance(1e-6);
  filter->ComputeBiasFieldImageOn();
  filter->ComputeCorrectedImageOn();
  EXPECT_GT(Accuracy(), 0.999);
  const std::vector<double> field = Voxels(filter->GetBiasFieldImage());
  const std::vector<double> corrected = Voxels(filter->GetCorrectedImage());
  for (std::size_t i = 0; i < field.size() / 2; ++i)
  {
    ASSERT_NEAR(field[2 * i], one->GetBufferPointer()[i], 0.03);
    ASSERT_NEAR(field[2 * i + 1], two->GetBufferPointer()[i], 0.03);
    ASSERT_NEAR(corrected[2 * i] * field[2 * i], filter->GetInput()->GetBufferPointer()[i], 1e-3);
  }
  EXPECT_THAT(Figure("means"), Pointwise(DoubleNear(3), { 100, 300, 200, 200, 300, 100 }));
}

TEST_F(Mixture, TheObjectiveNeverFalls)
{
  filter->SetInput(Noisy(Shells(Grid<2>({ 33, 30 }, { 1, 1.5 }), 15), 100, 35));
  filter->SetTolerance(0);
  filter->SetMaximumIterations(10);
  for (const auto prior :
       { MixtureSpatialPrior::Single, MixtureSpatialPrior::ClassAdaptive, MixtureSpatialPrior::EdgePreserving })
  {
    for (int variant = 0; variant < 6; ++variant)
    {
      // Only the tested grid scan makes a projection safe.
      const auto scan = static_cast<MixtureScan>(variant % 3);
      filter->SetSpatialPrior(prior);
      filter->SetScan(scan);
      filter->SetSiteSolver(scan == MixtureScan::Grid ? MixtureSiteSolver::WeightedProjection
                                                      : MixtureSiteSolver::Exact);
      filter->SetEstimateSmoothing(variant >= 3);
      filter->SetBlockTest(variant >= 3 ? MixtureBlockTest::Boundary : MixtureBlockTest::Full);
      filter->SetCovariance(variant % 2 == 0 ? MixtureCovariance::Shared : MixtureCovariance::Full);
      filter->SetBiasDegree(variant % 2);
      filter->Update();
      const std::vector<double> objective = filter->GetSummary().history.Column("objective");
      for (std::size_t i = 1; i < objective.size(); ++i)
      {
        ASSERT_GT(objective[i], objective[i - 1] - 1e-5)
          << "prior " << static_cast<int>(prior) << ", variant " << variant;
      }
      EXPECT_GT(objective.back(), objective.front() + 1e-3);
    }
  }
}

TEST_F(Mixture, TheObjectiveMatchesItsDefinition)
{
  filter->SetSmoothing(2);
  filter->SetTolerance(0);
  filter->SetMaximumIterations(3);
  filter->ComputeProbabilityImageOn();
  filter->Update();
  const std::vector<double> pi = Voxels(filter->GetProbabilityImage());
  const auto                logNormal = [](double x, double variance) {
    return -(x * x / variance + std::log(2 * Math::pi * variance)) / 2;
  };
  const std::size_t count = pi.size() / 3;
  const std::size_t width = 70;
  double            sum = 0.0;
  for (std::size_t n = 0; n < count; ++n)
  {
    double likelihood = 0.0;
    for (std::size_t j = 0; j < 3; ++j)
    {
      likelihood += pi[3 * n + j] *
                    std::exp(logNormal(image->GetBufferPointer()[n] - Figure("means")[j], Figure("covariances")[j]));
      sum += n % width > 0 ? logNormal(pi[3 * n + j] - pi[3 * (n - 1) + j], 2.0 / 3) : 0.0;
      sum += n >= width ? logNormal(pi[3 * n + j] - pi[3 * (n - width) + j], 2.0 / 3) : 0.0;
    }
    sum += std::log(likelihood);
  }
  filter->SetMaximumIterations(4);
  filter->Update();
  EXPECT_NEAR(filter->GetSummary().history.Column("objective")[3], sum / static_cast<double>(count), 1e-4);
}

TEST_F(Mixture, ThePapersGridScanReachesAHigherObjectiveThanTheRasterScan)
{
  filter->PaperOn();
  // Noise of a fifth of the contrast takes 0.6% of the voxels past each midpoint.
  EXPECT_GT(Accuracy(), 0.98);
  EXPECT_EQ(filter->GetScan(), MixtureScan::Grid);
  EXPECT_EQ(filter->GetBlockTest(), MixtureBlockTest::None);
  const double ofGrid = filter->GetSummary().history.Column("objective").back();
  filter->SetScan(MixtureScan::Raster);
  filter->Update();
  EXPECT_GT(ofGrid, filter->GetSummary().history.Column("objective").back());
}

TEST_F(Mixture, TestedCubesKeepDetailAndTheLineProcessMarksTheBoundaries)
{
  filter->PaperOn();
  filter->SetMaximumIterations(12);
  filter->SetLabelSource(MixtureLabelSource::Proportions);
  EXPECT_LT(Accuracy(), 0.97) << "untested cubes erase detail";
  filter->SetBlockTest(MixtureBlockTest::Boundary);
  filter->ComputeLineProcessImageOn();
  EXPECT_GT(Accuracy(), 0.99);
  EXPECT_LT(filter->GetLineProcessImage()->GetPixel({ 8, 30 }), 0.05);
  const std::vector<double> lines = Voxels(filter->GetLineProcessImage());
  EXPECT_GT(*std::max_element(lines.begin(), lines.end()), 0.9);
}

TEST_F(Mixture, AnatomyIsNotTakenForABiasField)
{
  // Noise blurs the classes into each other, and the brighter ones lie towards the middle.
  filter->SetInput(Noisy(FromTruth([](int label, auto) { return label + 2; }), 100, 30));
  filter->SetBiasDegree(2);
  filter->ComputeBiasFieldImageOn();
  filter->Update();
  EXPECT_THAT(Voxels(filter->GetBiasFieldImage()), testing::Each(DoubleNear(1, 0.04)));
}

TEST_F(Mixture, FollowsHeavyNoise)
{
  filter->Update();
  const double light = filter->GetSmoothing();
  filter->SetInput(Noisy(truth, 100, 90));
  EXPECT_GT(Accuracy(), 0.94);
  EXPECT_GT(filter->GetSmoothing(), 2 * light);
  EXPECT_TRUE(filter->GetSmoothStart());
}

TEST_F(Mixture, OutliersClaimNoClass)
{
  for (std::ptrdiff_t i = 0; i < 40; ++i)
  {
    image->GetBufferPointer()[101 * i] = i % 2 == 0 ? 3e3F : 1e12F;
  }
  EXPECT_GT(Accuracy(), 0.99);
  EXPECT_EQ(Figure("outliers")[0], 40);
  EXPECT_THAT(Figure("means"), Pointwise(DoubleNear(2), { 100, 200, 300 }));
  filter->SetOutlierFraction(0);
  EXPECT_LT(Accuracy(), 0.8);
}

TEST_F(Mixture, ASmallClassIsNoOutlier)
{
  for (const double noise : { 0.0, 2.0 })
  {
    const auto spot = Ball(truth, 4.5);
    filter->SetInput(Noisy(spot, 100, noise));
    filter->SetNumberOfClasses(2);
    std::vector<double> found = Segment(filter);
    std::transform(found.begin(), found.end(), found.begin(), [](double label) { return label - 1; });
    EXPECT_GT(Dice(found, Voxels(spot)), 0.95) << noise;
  }
}

TEST_F(Mixture, PriorsFixTheOrderAndSeparateEqualIntensities)
{
  filter->SetInput(Noisy(FromTruth([](int label, auto) { return label == 2; }), 100, 10));
  for (const int label : { 3, 1, 2 })
  {
    filter->AddPriorImage(FromTruth([=](int value, auto) { return value == label ? 0.6 : 0.2; }));
  }
  EXPECT_GT(Agreement(Segment(filter), Voxels(FromTruth([](int label, auto) { return label % 3 + 1; }))), 0.995);
  filter->AddPriorImage(FromTruth([](int, auto) { return 0.001; }));
  filter->Update();
  EXPECT_THAT(filter->GetSummary().warnings, Contains(HasSubstr("Class 4 is empty")));
  filter->SetNumberOfClasses(3);
  EXPECT_THAT(Refusal(filter), HasSubstr("4 prior images for 3 classes"));
}

TEST_F(Mixture, StartsFromSparseLabels)
{
  const auto start = FromTruth([](int label, auto point) { return point[1] == 0 ? label : 0; });
  filter->SetInitialImage(start);
  EXPECT_GT(Accuracy(), 0.995);
  start->GetBufferPointer()[0] = 7;
  start->Modified();
  EXPECT_THAT(Refusal(filter), HasSubstr("label 7"));
  filter->SetInitialImage(Ball(truth, 5));
  EXPECT_THAT(Refusal(filter), HasSubstr("Mark some voxels of each class"));
}

TEST_F(Mixture, ProbabilitiesAddUpInsideTheMaskEvenWithoutNoise)
{
  const auto mask = Ball(truth, 29);
  mask->SetPixel({ 0, 0 }, 1);
  filter->SetInput(Noisy(truth, 1e20, 0));
  filter->SetMaskImage(mask);
  filter->ComputeProbabilityImageOn();
  for (const bool paper : { false, true })
  {
    filter->SetPaper(paper);
    filter->SetMaximumIterations(8);
    const std::vector<double> labels = Segment(filter);
    const std::vector<double> values = Voxels(filter->GetProbabilityImage());
    for (std::size_t i = 0; i < labels.size(); ++i)
    {
      const double * p = &values[3 * i];
      const int      inside = mask->GetBufferPointer()[i];
      ASSERT_NEAR(p[0] + p[1] + p[2], inside, 1e-6);
      ASSERT_GE(*std::min_element(p, p + 3), 0);
      ASSERT_EQ(labels[i], inside * (1 + std::max_element(p, p + 3) - p));
      ASSERT_EQ(labels[i], inside * truth->GetBufferPointer()[i]);
    }
  }
}

TEST_F(Mixture, ReportsTheIterationLimit)
{
  filter->SetMaximumIterations(2);
  filter->Update();
  EXPECT_EQ(filter->GetSummary().stopReason, SegmentationStopReason::IterationLimit);
  filter->SetMaximumIterations(500);
  const std::vector<double> labels = Segment(filter);
  filter->SetMaximumIterations(5000);
  EXPECT_EQ(Segment(filter), labels);
}

TEST_F(Mixture, RefusesBadInput)
{
  filter->SetNumberOfClasses(1);
  EXPECT_THAT(Refusal(filter), HasSubstr("number of classes is 1"));
  filter->SetNumberOfClasses(3);
  filter->SetInput(Noisy(Ball(truth, 9), 1, 0));
  EXPECT_THAT(Refusal(filter), HasSubstr("only 2 distinct values"));
  filter->SetInput(Noisy(truth, 0, 0));
  EXPECT_THAT(Refusal(filter), HasSubstr("constant"));
  filter->SetInput(Noisy(truth, -100, 1));
  filter->SetBiasDegree(2);
  EXPECT_THAT(Refusal(filter), HasSubstr("negative"));
  image->SetPixel({ 3, 4 }, std::nanf(""));
  filter->SetInput(image);
  EXPECT_THAT(Refusal(filter), HasSubstr("(3, 4)"));
  filter->SetMaskImage(Ball(truth, -1));
  EXPECT_THAT(Refusal(filter), HasSubstr("MaskImage is empty"));
}

TEST(MixtureIn3D, ThreadsAgreeToTheBit)
{
  const auto truth = Shells(Grid<3>({ 45, 44, 40 }, { 1, 1, 1.5 }), 20);
  const auto filter = MixtureOf(Noisy(truth, 100, 20));
  filter->SetBiasDegree(2);
  filter->ComputeProbabilityImageOn();
  for (const auto scan : { MixtureScan::Checkerboard, MixtureScan::Grid })
  {
    filter->SetScan(scan);
    filter->SetMaximumIterations(scan == MixtureScan::Grid ? 1 : 6);
    EXPECT_GT(Agreement(SegmentOnThreads(filter, 1), Voxels(truth)), 0.98);
    const std::vector<double> probabilities = Voxels(filter->GetProbabilityImage());
    const auto                rows = filter->GetSummary().history.rows;
    SegmentOnThreads(filter, 5);
    EXPECT_TRUE(Voxels(filter->GetProbabilityImage()) == probabilities);
    EXPECT_EQ(filter->GetSummary().history.rows, rows);
  }
}

TEST(MixtureIn3D, PartialVolumesMatchKnownFractions)
{
  // Two balls of like radius make a thin shell, most of whose voxels are mixed.
  const auto grid = Grid<3>({ 36, 36, 36 });
  const auto within = [&](double radius) {
    return Voxels(Paint<float>(
      grid, [=](const auto & at) { return std::clamp(radius + 0.5 - at.GetVectorFromOrigin().GetNorm(), 0.0, 1.0); }));
  };
  const std::vector<double> outer = within(13.0);
  const std::vector<double> inner = within(10.0);
  const auto                filter = MixtureOf(
    Noisy(Paint<float>(grid, [&, i = -1](const auto &) mutable { return ++i, 1 + outer[i] + inner[i]; }), 100, 6));
  filter->ComputePartialVolumeImageOn();
  const std::vector<double> labels = Segment(filter);
  const std::vector<double> found = Voxels(filter->GetPartialVolumeImage());
  std::vector<double>       volumes(3, 0.0);
  double                    error = 0.0;
  double                    errorOfLabels = 0.0;
  for (std::size_t i = 0; i < labels.size(); ++i)
  {
    ASSERT_NEAR(found[3 * i] + found[3 * i + 1] + found[3 * i + 2], 1.0, 1e-5);
    const std::array<double, 3> known{ 1 - outer[i], outer[i] - inner[i], inner[i] };
    for (std::size_t j = 0; j < 3; ++j)
    {
      volumes[j] += known[j];
      error += std::pow(found[3 * i + j] - known[j], 2);
      errorOfLabels += std::pow((labels[i] == static_cast<double>(j + 1)) - known[j], 2);
    }
  }
  // A label is off by 0.29 in a mixed voxel, and the noise leaves 0.06 there and in its neighbours.
  EXPECT_LT(error, 0.15 * errorOfLabels);
  const auto & figures = filter->GetSummary().figures;
  EXPECT_THAT(figures.at("pure-means"), Pointwise(DoubleNear(1), { 100, 200, 300 }));
  EXPECT_THAT(figures.at("tissue-volumes"), Pointwise(DoubleNear(0.01 * volumes[2]), volumes));
}

TEST(MixtureIn3D, ThePlainKernelAgreesWithTheGeneralOne)
{
  const auto truth = Shells(Grid<3>({ 27, 22, 20 }, { 1, 1, 1.5 }), 11);
  const auto filter = MixtureOf(Noisy(truth, 100, 25));
  filter->SetMaskImage(Ball(truth, 13.5));
  filter->SetMaximumIterations(4);
  filter->SetEstimateSmoothing(false);
  filter->ComputeProbabilityImageOn();
  for (const unsigned int classes : { 2, 3, 4 })
  {
    filter->SetNumberOfClasses(classes);
    filter->SetSpatialPrior(MixtureSpatialPrior::Single);
    filter->Update();
    const std::vector<double> plain = Voxels(filter->GetProbabilityImage());
    const std::vector<double> objective = filter->GetSummary().history.Column("objective");
    // Unless it is fitted, this is the same prior.
    filter->SetSpatialPrior(MixtureSpatialPrior::ClassAdaptive);
    filter->Update();
    EXPECT_THAT(Voxels(filter->GetProbabilityImage()), Pointwise(DoubleNear(1e-3), plain));
    EXPECT_THAT(filter->GetSummary().history.Column("objective"), Pointwise(DoubleNear(1e-4), objective));
  }
}

TEST(MixtureIn3D, ThickSlicesDoNotSmoothEachOtherAway)
{
  const auto truth = Paint<unsigned char>(Grid<3>({ 20, 9, 20 }, { 1, 8, 1 }),
                                          [](auto point) { return 1 + (std::lround(point[1] / 8) & 1); });
  const auto filter = MixtureOf(Noisy(truth, 100, 30));
  filter->SetNumberOfClasses(2);
  filter->SetSmoothing(8);
  EXPECT_GT(Agreement(Segment(filter), Voxels(truth)), 0.999);
}

TEST(MixtureIn4D, FindsTheShells)
{
  const auto truth = Shells(Grid<4>({ 12, 11, 11, 10 }), 6.5);
  EXPECT_GT(Agreement(Segment(MixtureOf(Noisy(truth, 100, 15))), Voxels(truth)), 0.99);
}
} // namespace
} // namespace varseg::test
