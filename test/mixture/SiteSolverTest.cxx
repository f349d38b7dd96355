// SPDX-License-Identifier: Apache-2.0
#include "mixture/Kernels.h"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <numeric>
#include <random>

namespace varseg::mixture
{
namespace
{
using itk::MixtureSiteSolver;
using testing::DoubleNear;
using testing::Pointwise;

struct Site
{
  Numbers a;
  Numbers b;
  Numbers z;
};

Numbers
Solve(MixtureSiteSolver solver, const Site & site)
{
  const auto       classes = static_cast<int>(site.a.size());
  const PlaneStore a(classes, packetSize), b(classes, packetSize), z(classes, packetSize), y(classes, packetSize);
  const PlaneStore work(2L * classes, packetSize), inside(1, packetSize);
  *inside[0] = 1.0F;
  for (int j = 0; j < classes; ++j)
  {
    *a[j] = static_cast<float>(site.a[j]);
    *b[j] = static_cast<float>(site.b[j]);
    *z[j] = static_cast<float>(site.z[j]);
    *y[j] = 1.0F / static_cast<float>(classes);
  }
  SolveSites(solver, { classes, 1, a.From(0), b.From(0), z.From(0), work.From(0), inside[0] }, y);
  Numbers result(classes);
  for (int j = 0; j < classes; ++j)
  {
    result[j] = *y[j];
  }
  return result;
}

/** Maximises a separable concave function on the simplex by moving mass between pairs of classes. */
Numbers
MaximizeByExchanges(std::size_t classes, const std::function<double(std::size_t, double)> & derivative)
{
  Numbers y(classes, 1.0 / static_cast<double>(classes));
  for (int sweep = 0; sweep < 40; ++sweep)
  {
    for (std::size_t j = 0; j < classes; ++j)
    {
      for (std::size_t k = 0; k < j; ++k)
      {
        const double mass = y[j] + y[k];
        double       low = 0.0;
        double       high = mass;
        while (high - low > 1e-9)
        {
          const double middle = (low + high) / 2;
          (derivative(j, middle) > derivative(k, mass - middle) ? low : high) = middle;
        }
        y[j] = (low + high) / 2;
        y[k] = mass - y[j];
      }
    }
  }
  return y;
}

Site
RandomSite()
{
  std::mt19937                           random(*rc::gen::resize(100, rc::gen::arbitrary<unsigned int>()));
  std::uniform_real_distribution<double> uniform;
  const double                           scale = std::pow(10.0, 3.0 * uniform(random));
  Site                                   site;
  for (auto classes = 2 + random() % 5; classes > 0; --classes)
  {
    site.a.push_back(scale * (1.0 + 4.0 * uniform(random)));
    site.b.push_back(site.a.back() * std::pow(uniform(random), 2));
    site.z.push_back(std::pow(uniform(random), 4));
  }
  return site;
}

double
LargestDifference(const Numbers & one, const Numbers & other)
{
  return std::inner_product(
    one.begin(),
    one.end(),
    other.begin(),
    0.0,
    [](double a, double b) { return std::max(a, b); },
    [](double a, double b) { return std::abs(a - b); });
}

RC_GTEST_PROP(SiteSolver, ExactMatchesAnIndependentOptimizer, ())
{
  const Site    site = RandomSite();
  const Numbers best = MaximizeByExchanges(
    site.a.size(), [&](std::size_t j, double y) { return site.z[j] / y + site.b[j] - site.a[j] * y; });
  RC_ASSERT(LargestDifference(Solve(MixtureSiteSolver::Exact, site), best) < 1e-3);
}

RC_GTEST_PROP(SiteSolver, ProjectionsMatchAnIndependentOptimizer, (bool isWeighted))
{
  const Site    site = RandomSite();
  const Numbers best = MaximizeByExchanges(site.a.size(), [&](std::size_t j, double y) {
    const double root = (site.b[j] + std::sqrt(site.b[j] * site.b[j] + 4 * site.a[j] * site.z[j])) / (2 * site.a[j]);
    return (isWeighted ? site.a[j] : 1.0) * (root - y);
  });
  const auto    solver = isWeighted ? MixtureSiteSolver::WeightedProjection : MixtureSiteSolver::EuclideanProjection;
  RC_ASSERT(LargestDifference(Solve(solver, site), best) < 1e-5);
}

TEST(SiteSolver, GivesWorkedValues)
{
  const Site site{ { 8, 4, 2 }, { 4.8, 1.2, 0.2 }, { 0.1, 0.2, 0.7 } };
  EXPECT_THAT(Solve(MixtureSiteSolver::EuclideanProjection, site),
              Pointwise(DoubleNear(1e-5), { .392446, .191548, .416007 }));
  EXPECT_THAT(Solve(MixtureSiteSolver::WeightedProjection, site),
              Pointwise(DoubleNear(1e-5), { .522566, .224078, .253356 }));
  EXPECT_THAT(Solve(MixtureSiteSolver::Exact, site), Pointwise(DoubleNear(1e-5), { .447441, .195181, .357377 }));
  const Site bounded{ { 4, 2, 1 }, { 3.6, 1.2, 0.1 }, { 0, 0, 0 } };
  EXPECT_THAT(Solve(MixtureSiteSolver::WeightedProjection, bounded),
              Pointwise(DoubleNear(1e-5), { .733333, .266667, 0.0 }));
  EXPECT_THAT(Solve(MixtureSiteSolver::EuclideanProjection, bounded), Pointwise(DoubleNear(1e-5), { .65, .35, 0.0 }));
}

TEST(SiteSolver, ASiteWithoutNeighborsTakesItsPosteriors)
{
  for (const auto solver : { MixtureSiteSolver::Exact, MixtureSiteSolver::WeightedProjection })
  {
    EXPECT_THAT(Solve(solver, { { 0, 0 }, { 0, 0 }, { 1, 3 } }), Pointwise(DoubleNear(1e-6), { 0.25, 0.75 }));
  }
}

RC_GTEST_PROP(Sites, RunsCoverAnyMaskAndFindItsNeighbors, ())
{
  const auto    sizes = *rc::gen::container<std::vector<std::ptrdiff_t>>(*rc::gen::inRange<std::size_t>(2, 5),
                                                                      rc::gen::inRange<std::ptrdiff_t>(1, 7));
  const Lattice lattice(sizes);
  std::mt19937  random(*rc::gen::arbitrary<unsigned int>());
  Mask          mask(lattice.count);
  std::generate(mask.begin(), mask.end(), [&] { return random() % 2; });
  const Sites      sites(Workers(), lattice, mask.data());
  const PlaneStore names(1, sites.PlaneLength());
  sites.ForSites(
    [&](std::ptrdiff_t position, std::ptrdiff_t offset) { names[0][position] = static_cast<float>(offset + 1); });
  RC_ASSERT(std::count(sites.Inside(), sites.Inside() + sites.PlaneLength(), 1.0F) ==
            std::count(mask.begin(), mask.end(), 1));
  for (const Run & run : sites.Runs())
  {
    for (std::ptrdiff_t i = 0; i < run.count; ++i)
    {
      for (int side = 0; side < 2 * lattice.dimension; ++side)
      {
        Index other = lattice.IndexOf(run.offset + 2 * i);
        other[side / 2] += side % 2 == 0 ? -1 : 1;
        const bool exists = lattice.Contains(other) && mask[lattice.Offset(other)] != 0;
        RC_ASSERT(names[0][run.neighbors[side] + i] == static_cast<float>(exists ? lattice.Offset(other) + 1 : 0));
      }
    }
  }
}
} // namespace
} // namespace varseg::mixture
