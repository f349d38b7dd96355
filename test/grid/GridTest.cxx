// SPDX-License-Identifier: Apache-2.0
#include "grid/Distance.h"
#include "grid/Masks.h"
#include "grid/Smoothing.h"
#include "statistics/KMeans.h"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <random>

namespace varseg
{
namespace
{
Lattice
RandomLattice(std::mt19937 & random)
{
  std::vector<std::ptrdiff_t> sizes(2 + random() % 3);
  std::vector<double>         spacings;
  for (auto & size : sizes)
  {
    size = 1 + random() % (sizes.size() == 2 ? 20 : 11 - 2 * sizes.size() + 2);
    spacings.push_back(0.5 + static_cast<double>(random() % 8) / 3);
  }
  return Lattice(sizes, spacings);
}

Mask
RandomMask(const Lattice & lattice, std::mt19937 & random)
{
  const auto percent = random() % 101;
  Mask       mask(lattice.count);
  std::generate(mask.begin(), mask.end(), [&] { return random() % 100 < percent; });
  return mask;
}

double
Distance(const Lattice & lattice, const Index & a, const Index & b)
{
  double sum = 0.0;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    sum += std::pow(static_cast<double>(a[axis] - b[axis]) * lattice.spacing[axis], 2);
  }
  return std::sqrt(sum);
}

RC_GTEST_PROP(Grid, SignedDistanceMatchesBruteForce, (unsigned int seed, bool isLimited))
{
  std::mt19937  random(seed);
  const Lattice lattice = RandomLattice(random);
  const Mask    mask = RandomMask(lattice, random);
  const float   limit = isLimited ? 2.7F : 1000.0F;
  const Field   distance = SignedDistance({}, lattice, mask.data(), limit);
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t a, const Index & at) {
    double nearest = limit;
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t b, const Index & other) {
      nearest = mask[a] != mask[b] ? std::min(nearest, Distance(lattice, at, other)) : nearest;
    });
    RC_ASSERT(std::abs(distance[a] - (mask[a] != 0 ? -nearest : nearest)) < 1e-3);
  });
}

RC_GTEST_PROP(Grid, ComponentsMatchLabelSpreading, (unsigned int seed))
{
  std::mt19937                random(seed);
  const Lattice               lattice = RandomLattice(random);
  Mask                        mask = RandomMask(lattice, random);
  std::vector<std::ptrdiff_t> lowest(lattice.count);
  std::iota(lowest.begin(), lowest.end(), 0);
  for (bool changed = true; std::exchange(changed, false);)
  {
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t a, const Index & at) {
      for (int axis = 0; axis < lattice.dimension; ++axis)
      {
        if (const std::ptrdiff_t b = a - lattice.stride[axis];
            at[axis] > 0 && mask[a] == mask[b] && lowest[a] != lowest[b])
        {
          lowest[a] = lowest[b] = std::min(lowest[a], lowest[b]);
          changed = true;
        }
      }
    });
  }
  const Components     components = FindComponents({}, lattice, mask.data());
  Mask                 anchors(lattice.count, 0);
  const std::ptrdiff_t anchor = random() % lattice.count;
  anchors[anchor] = 1;
  Mask kept = mask;
  KeepAnchored({}, lattice, anchors.data(), kept.data());
  std::int32_t seen = 0;
  for (std::ptrdiff_t a = 0; a < lattice.count; ++a)
  {
    RC_ASSERT(components.ids[a] == (mask[a] == 0 ? 0 : (lowest[a] == a ? ++seen : components.ids[lowest[a]])));
    RC_ASSERT((kept[a] != 0) == (mask[a] != 0 && lowest[a] == lowest[anchor]));
  }
  RC_ASSERT(components.count == seen);
}

TEST(Grid, SmoothingSpreadsAnImpulseByThePhysicalSigma)
{
  const Lattice lattice({ 71, 21, 13 }, { 0.5, 1.0, 2.0 });
  const Index   centre{ 35, 10, 6 };
  Field         values(lattice.count, 0.0F);
  values[lattice.Offset(centre)] = 1.0F;
  SmoothGaussian({}, lattice, 3.0, values);
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & at) {
    ASSERT_NEAR(
      values[offset], std::exp(-std::pow(Distance(lattice, at, centre), 2) / 18) / std::pow(18 * M_PI, 1.5), 2.5e-5);
  });
}

RC_GTEST_PROP(Grid, SmoothingIgnoresWhatIsOutsideTheMask, (unsigned int seed))
{
  std::mt19937  random(seed);
  const Lattice lattice = RandomLattice(random);
  const Mask    mask = RandomMask(lattice, random);
  Field         values(lattice.count);
  std::transform(
    mask.begin(), mask.end(), values.begin(), [](std::uint8_t inside) { return inside != 0 ? 5.0F : 900.0F; });
  SmoothGaussian({}, lattice, 1.5, mask.data(), values);
  for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
  {
    RC_ASSERT(mask[i] == 0 || std::abs(values[i] - 5.0F) < 1e-4F);
  }
}

TEST(KMeans, FindsRareValuesAndDropsClustersThatCannotBeFilled)
{
  std::vector<float> samples(95, 0.0F);
  samples.insert(samples.end(), { 9.0F, 9.0F, 4.0F });
  const Clusters clusters = KMeans(samples, 1, 4);
  EXPECT_THAT(clusters.centers, testing::ElementsAre(0.0, 4.0, 9.0));
  EXPECT_EQ(clusters.assignment.back(), 1);
}
} // namespace
} // namespace varseg
