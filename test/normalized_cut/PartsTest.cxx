// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Multigrid.h"
#include "normalized_cut/Weights.h"
#include "statistics/GaussianMixture.h"

#include <gmock/gmock.h>

#include <random>

namespace varseg::normalized_cut
{
namespace
{
/** 0 left of column 7, and 1 from there on. */
std::vector<Field>
StepImage(const Lattice & lattice)
{
  Field image(lattice.count);
  for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
  {
    image[i] = lattice.IndexOf(i)[0] < 7 ? 0.0F : 1.0F;
  }
  return { image };
}

TEST(NormalizedCutGraph, ContoursCutExactlyTheEdgesThatCrossAStep)
{
  const Lattice            lattice({ 14, 6, 5 }, { 1.0, 1.0, 2.0 });
  const std::vector<Field> image = StepImage(lattice);
  const Graph              graph = ContourGraph(Workers(), lattice, nullptr, image, 3.0);
  for (std::ptrdiff_t i = 0; i < lattice.count; i += 11)
  {
    std::vector<float> weights(lattice.count, 0.0F);
    graph.ForEdges(i, [&](std::ptrdiff_t other, float weight) { weights.at(other) += weight; });
    for (std::ptrdiff_t j = 0; j < lattice.count; ++j)
    {
      double squared = 0.0;
      for (int axis = 0; axis < 3; ++axis)
      {
        squared += std::pow((lattice.IndexOf(i)[axis] - lattice.IndexOf(j)[axis]) * lattice.spacing[axis], 2);
      }
      ASSERT_EQ(weights[j] > 0.0F, i != j && squared <= 9.0);
      ASSERT_EQ(weights[j] > 0.5F, weights[j] > 0.0F && image[0][i] == image[0][j]);
    }
  }
}

TEST(NormalizedCutGraph, NoAggregateStraddlesAnEdge)
{
  const Lattice            lattice({ 21, 20, 9 });
  const std::vector<Field> image = StepImage(lattice);
  const Hierarchy          hierarchy(Workers(), FaceGraph(Workers(), lattice, nullptr, image, 3.0));
  EXPECT_LT(5 * hierarchy.levels[0].graph.count, lattice.count);
  std::map<std::int32_t, float> sides;
  for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
  {
    const std::int32_t node = hierarchy.levels[1].aggregates.parents[hierarchy.levels[0].aggregates.parents[i]];
    ASSERT_EQ(sides.emplace(node, image[0][i]).first->second, image[0][i]);
  }
}

TEST(GaussianMixture, RecoversAKnownDensity)
{
  std::mt19937                    random(3);
  std::normal_distribution<float> normal;
  std::vector<float>              samples;
  for (int i = 0; i < 4000; ++i)
  {
    const float u = normal(random);
    samples.insert(samples.end(), { u + (i % 4 == 0 ? 12.0F : 0.0F), u + 0.5F * normal(random) });
  }
  constexpr std::ptrdiff_t count = packetSize;
  std::vector<float>       points(2 * count, 0.0F);
  points[1] = 13.0F;
  points[count + 1] = 0.5F;
  std::vector<float> found(count);
  GaussianMixture(samples, 2, 2, 1e-6).LogDensity(points.data(), count, found.data());
  const double peak = 1.0 / (2.0 * 3.14159265 * 0.5);
  EXPECT_NEAR(found[0], std::log(0.75 * peak), 0.1);
  EXPECT_NEAR(found[1], std::log(0.25 * peak) - 1.0, 0.15);
}
} // namespace
} // namespace varseg::normalized_cut
