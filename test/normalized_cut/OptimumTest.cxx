// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/DenseModel.h"
#include "normalized_cut/Scene.h"

#include <numeric>

namespace varseg::test
{
namespace
{
using Projection = std::function<void(Column &)>;
constexpr int    width = 6;
constexpr double priorWeight = 0.2;
constexpr double infinity = std::numeric_limits<double>::infinity();

/** A 6 x 5 image with two seeds of each label and a random prior. */
class Optimum : public testing::Test
{
protected:
  Optimum()
  {
    std::mt19937 random(7);
    prior.resize(image.size());
    std::generate(prior.begin(), prior.end(), [&] { return static_cast<double>(random() % 64 + 1) / 66; });
    seeds[14] = seeds[15] = 1;
    seeds[0] = seeds[29] = 2;
    filter->SetInput(ImageOf(image));
    filter->SetSeedImage(ImageOf(seeds));
    filter->SetPriorImage(ImageOf(prior));
    filter->SetPriorWeight(priorWeight);
    filter->SetTerminalWeight(1.0);
    filter->SetTolerance(1e-6);
    filter->SetSolverTolerance(1e-5);
    filter->ComputeRelaxedImageOn();
  }

  itk::Image<float, 2>::Pointer
  ImageOf(const std::vector<double> & values) const
  {
    return Paint<float>(grid, [value = values.begin()](const auto &) mutable { return *value++; });
  }

  DenseModel
  Model(const std::vector<double> & groups = {}) const
  {
    return { weights, seeds, prior, priorWeight, 1.0, groups };
  }

  /** Gives the filter a row, and returns the projection onto it. */
  Projection
  AddRow(const DenseModel & model, const std::map<int, double> & terms, double lower, double upper)
  {
    itk::NormalizedCutLinearConstraint row{ {}, lower, upper };
    Column                             normal = Column::Zero(model.unknowns + 2);
    for (const auto & [voxel, coefficient] : terms)
    {
      row.terms.push_back({ { voxel % width, voxel / width }, coefficient });
      normal[model.nodeOf[voxel]] += coefficient;
    }
    filter->AddLinearConstraint(row);
    return [=, seeded = normal[model.unknowns], free = Column(normal.head(model.unknowns))](Column & x) {
      const double value = free.dot(x) + seeded;
      x += (std::clamp(value, lower, upper) - value) / free.squaredNorm() * free;
    };
  }

  /** Also checks that the constraints changed the answer, so that agreement means something. */
  void
  ExpectOptimum(const DenseModel & model, const std::vector<Projection> & projections)
  {
    const Column              expected = model.Minimize(projections);
    const std::vector<double> found = Relaxed(filter);
    EXPECT_EQ(filter->GetSummary().stopReason, itk::SegmentationStopReason::Converged);
    Column nodes = expected;
    for (std::size_t i = 0; i < found.size(); ++i)
    {
      EXPECT_NEAR(found[i], expected[model.nodeOf[i]], 1e-3) << i;
      nodes[model.nodeOf[i]] = found[i];
    }
    for (const Projection & project : projections)
    {
      Column x = nodes.head(model.unknowns);
      project(x);
      EXPECT_LT((x - nodes.head(model.unknowns)).cwiseAbs().maxCoeff(), 5e-5);
    }
    EXPECT_NEAR(Figure(filter, "lambda"), model.Ratio(nodes), 1e-5 * model.Ratio(nodes));
    EXPECT_GT(Figure(filter, "lambda"), 1.002 * SecondEigenvalue(Model()));
    const std::vector<double> lambdas = filter->GetSummary().history.Column("lambda");
    EXPECT_TRUE(std::is_sorted(lambdas.rbegin(), lambdas.rend()));
  }

  static double
  SecondEigenvalue(const DenseModel & model)
  {
    return Eigen::GeneralizedSelfAdjointEigenSolver<Matrix>(
             model.numerator, model.degree.asDiagonal(), Eigen::EigenvaluesOnly)
      .eigenvalues()[1];
  }

  static void
  ProjectOntoBox(Column & x)
  {
    x = x.cwiseMax(0.0).cwiseMin(1.0);
  }

  itk::ImageBase<2>::Pointer grid{ Grid<2>({ width, 5 }) };
  std::vector<double>        image{ Voxels(Noisy(Ball(grid, 1.7), 100.0, 30.0)) };
  Matrix                     weights{ FaceWeights(image, width) };
  std::vector<double>        seeds = std::vector<double>(image.size(), 0.0);
  std::vector<double>        prior;
  NormalizedCut<2>::Pointer  filter{ NormalizedCut<2>::New() };
};

TEST_F(Optimum, IsTheSecondGeneralizedEigenvalue)
{
  // Without terminal mass and with a weak prior, the first lambda is past the bound of convexity.
  for (const auto & [gamma, terminal] : { std::pair(0.2, 1.0), { 0.2, 0.0 }, { 0.0, 0.0 }, { 0.01, 10.0 } })
  {
    filter->SetPriorWeight(gamma);
    filter->SetTerminalWeight(terminal);
    filter->Update();
    const double expected = SecondEigenvalue({ weights, seeds, prior, gamma, terminal });
    EXPECT_NEAR(Figure(filter, "lambda"), expected, 2e-5 * expected) << gamma << ' ' << terminal;
  }
}

TEST_F(Optimum, ReportsTheNormalizedCutOfItsLabels)
{
  const std::vector<double> labels = Segment(filter);
  const Column              inside = 2.0 - Eigen::Map<const Column>(labels.data(), weights.rows()).array();
  const Column              outside = 1.0 - inside.array();
  const double              cut = inside.dot(weights * outside);
  EXPECT_NEAR(Figure(filter, "ncut"), cut / (weights * inside).sum() + cut / (weights * outside).sum(), 1e-5);
}

TEST_F(Optimum, UnderGroups)
{
  std::vector<double> groups(image.size(), 0.0);
  groups[1] = groups[20] = groups[28] = 5;
  filter->SetGroupImage(ImageOf(groups));
  ExpectOptimum(Model(groups), {});
  const std::vector<double> x = Relaxed(filter);
  EXPECT_EQ(x[1], x[20]);
}

TEST_F(Optimum, UnderEqualitiesAndInequalities)
{
  const DenseModel model = Model();
  ExpectOptimum(model,
                { AddRow(model, { { 3, 1.0 }, { 20, -2.0 }, { 14, 1.0 } }, 0.9, 0.9),
                  AddRow(model, { { 5, 1.0 }, { 11, 1.0 } }, 1.6, infinity),
                  AddRow(model, { { 8, 1.0 } }, -infinity, 3.0) });
}

TEST_F(Optimum, UnderTheBoxAndALongRow)
{
  const DenseModel      model = Model();
  std::map<int, double> all;
  for (int voxel = 0; voxel < 30; ++voxel)
  {
    all[voxel] = 1.0;
  }
  const Projection          row = AddRow(model, all, 25.0, infinity);
  const std::vector<double> unboxed = Relaxed(filter);
  ASSERT_GT(*std::max_element(unboxed.begin(), unboxed.end()), 1.05);
  filter->BoxConstraintOn();
  ExpectOptimum(model, { row, ProjectOntoBox });
}

TEST_F(Optimum, UnderTheBallAndARow)
{
  const DenseModel model = Model();
  filter->BallConstraintOn();
  filter->SetBallRadius(0.1);
  const auto ball = [](Column & x) {
    const Column offset = x.array() - 0.5;
    x = 0.5 + offset.array() * std::min(1.0, 0.1 * std::sqrt(x.size()) / offset.norm());
  };
  ExpectOptimum(model, { ball, AddRow(model, { { 5, 1.0 } }, 0.8, 0.8) });
}

TEST_F(Optimum, UnderAConstraintOfTheUser)
{
  filter->AddConvexConstraint(std::make_shared<QuarticBound>(2.3));
  // The nearest point solves y + m y^3 = x, for the m at which the sum of y^4 meets what the two seeds leave.
  const auto project = [](Column & x) {
    const std::vector<double> given(x.data(), x.data() + x.size());
    double *                  y = x.data();
    double                    m = 0.0;
    for (int step = 0; step < 8; ++step)
    {
      double excess = -0.3;
      double slope = 0.0;
      for (std::size_t i = 0; i < given.size(); ++i)
      {
        for (int k = 0; k < 3; ++k)
        {
          y[i] -= (y[i] + m * y[i] * y[i] * y[i] - given[i]) / (1.0 + 3.0 * m * y[i] * y[i]);
        }
        excess += std::pow(y[i], 4);
        slope += 4.0 * std::pow(y[i], 6) / (1.0 + 3.0 * m * y[i] * y[i]);
      }
      m = std::max(0.0, m + excess / std::max(slope, 1e-12));
    }
  };
  ExpectOptimum(Model(), { project });
}

TEST_F(Optimum, UnderAVolumeRangeIsThatOfAFixedSum)
{
  filter->SetVolumeRange(4.0, 4.0);
  const std::vector<double> labels = Segment(filter);
  EXPECT_EQ(std::count(labels.begin(), labels.end(), 1.0), 4);
  const std::vector<double> x = Relaxed(filter);
  const double              sum = std::accumulate(x.begin(), x.end(), -2.0);
  ExpectOptimum(Model(), { [=](Column & y) { y.array() += (sum - y.sum()) / static_cast<double>(y.size()); } });
}

TEST_F(Optimum, AsPublishedMatchesThePapersMatrices)
{
  seeds[5] = 2;
  filter->SetSeedImage(ImageOf(seeds));
  filter->SetFormulation(itk::NormalizedCutFormulation::Paper);
  const std::vector<double> x = Relaxed(filter);

  // Section 2.2's W on the voxels themselves, at first without K.
  Matrix augmented = weights;
  Column sums = Column::Zero(3);
  for (int i = 0; i < 30; ++i)
  {
    for (int j = 0; j < 30 && seeds[i] != 0; ++j)
    {
      const double likelihood = seeds[i] == 1 ? prior[j] : 1.0 - prior[j];
      sums[static_cast<int>(seeds[i])] += augmented(i, j) = augmented(j, i) = seeds[j] == 0 ? likelihood : 0.0;
    }
  }
  const double b = (9.0 * sums[1] <= 4.0 * sums[2] ? 0.999 : 1.001) * 4.0 / 9.0;
  const Column y = (1.0 + b) * Eigen::Map<const Column>(x.data(), 30).array() - b;
  // The balance y'D1 = 0 gives K.
  const double k = -(augmented * y).sum() / (4.0 - 9.0 * b);
  ASSERT_GT(k, 0.0);
  const double numerator = y.dot(augmented.rowwise().sum().cwiseProduct(y) - augmented * y);
  const double denominator = y.dot(augmented.rowwise().sum().cwiseProduct(y)) + k * (4.0 + 9.0 * b * b);
  EXPECT_NEAR(Figure(filter, "lambda"), numerator / denominator, 1e-3 * numerator / denominator);
  EXPECT_LE(filter->GetSummary().history.Column("lambda").front(), Figure(filter, "convexity-bound"));
}
} // namespace
} // namespace varseg::test
