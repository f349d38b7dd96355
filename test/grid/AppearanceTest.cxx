// SPDX-License-Identifier: Apache-2.0
#include "statistics/LocalAppearance.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace varseg
{
namespace
{
/** The lower half is the object. On the left it is the darker of the two, and on the right the brighter. */
struct Crossed
{
  explicit Crossed(double gain = 1.0, double offset = 0.0)
  {
    std::mt19937                     random(1);
    std::normal_distribution<double> noise;
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t i, const Index & index) {
      sides[i] = index[1] < 20 ? LocalAppearance::Object : LocalAppearance::Background;
      planes[0][i] = static_cast<float>(gain * (((index[1] < 20) == (index[0] < 80) ? 0 : 8) + noise(random)) + offset);
    });
  }

  Field
  Odds(double sigma) const
  {
    return LocalAppearance(Workers(), lattice, planes, sides, sigma).LogOdds(Workers(), lattice, planes);
  }

  double
  ShareRight(const Field & odds) const
  {
    double right = 0.0;
    for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
    {
      right += (odds[i] > 0.0F) == (sides[i] == LocalAppearance::Object) ? 1.0 : 0.0;
    }
    return right / static_cast<double>(lattice.count);
  }

  Lattice            lattice{ { 160, 40, 3 }, { 1.0, 1.0, 4.0 } };
  std::vector<Field> planes{ Field(lattice.count) };
  Mask               sides = Mask(lattice.count);
};

TEST(LocalAppearance, TellsApartWhatOneHistogramCannot)
{
  const Crossed crossed;
  EXPECT_GT(crossed.ShareRight(crossed.Odds(12.0)), 0.98);
  EXPECT_LT(crossed.ShareRight(crossed.Odds(1000.0)), 0.55);
}

TEST(LocalAppearance, DoesNotDependOnTheIntensitiesUnit)
{
  const Field plain = Crossed().Odds(12.0);
  const Field scaled = Crossed(300.0, -1000.0).Odds(12.0);
  for (std::size_t i = 0; i < plain.size(); ++i)
  {
    ASSERT_NEAR(plain[i], scaled[i], 0.01);
  }
}

TEST(LocalAppearance, GivesAPartOfTheLatticeTheSameOdds)
{
  const Crossed         crossed;
  const LocalAppearance appearance(Workers(), crossed.lattice, crossed.planes, crossed.sides, 12.0);
  const Field           whole = appearance.LogOdds(Workers(), crossed.lattice, crossed.planes);
  const std::ptrdiff_t  first = crossed.lattice.Offset({ 70, 17, 2 });
  std::vector<float>    run(30, 0.0F);
  appearance.AddLogOdds(0, { 70.5, 17.5, 10.0 }, 1.0, &crossed.planes[0][first], 30, run.data());
  for (std::size_t x = 0; x < run.size(); ++x)
  {
    EXPECT_NEAR(run[x], whole[first + x], 1e-4);
  }
}
} // namespace
} // namespace varseg
