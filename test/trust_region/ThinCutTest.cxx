// SPDX-License-Identifier: Apache-2.0
#include "trust_region/ThinCut.h"

#include <gmock/gmock.h>

#include <random>

namespace varseg::trust_region
{
namespace
{
TEST(ThinCut, FindsTheLowestEnergyOfAllLabellings)
{
  const Lattice lattice({ 3, 3, 2 }, { 1.0, 0.5, 2.0 });
  for (unsigned int seed = 0; seed < 20; ++seed)
  {
    std::mt19937 random(seed);
    Field        odds(lattice.count);
    Mask         isFree(lattice.count);
    Mask         start(lattice.count);
    std::generate(odds.begin(), odds.end(), [&] { return static_cast<float>(random() % 17) / 4.0F - 2.0F; });
    std::generate(isFree.begin(), isFree.end(), [&] { return random() % 2; });
    std::generate(start.begin(), start.end(), [&] { return random() % 2; });
    const auto energy = [&](const Mask & inside) {
      double sum = 0.0;
      lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t i, const Index & at) {
        sum -= odds[i] * inside[i];
        for (int axis = 0; axis < 3; ++axis)
        {
          sum += at[axis] > 0 && inside[i] != inside[i - lattice.stride[axis]] ? 0.25 / lattice.spacing[axis] : 0.0;
        }
      });
      return sum;
    };
    double lowest = energy(start);
    for (unsigned int bits = 0; bits < 1U << std::count(isFree.begin(), isFree.end(), 1); ++bits)
    {
      Mask inside = start;
      for (std::ptrdiff_t i = 0, bit = 0; i < lattice.count; ++i)
      {
        inside[i] = isFree[i] != 0 ? bits >> bit++ & 1 : inside[i];
      }
      lowest = std::min(lowest, energy(inside));
    }
    CutThinBand(lattice, Field(lattice.count, 7.0F), odds, isFree, 0.25, start);
    EXPECT_EQ(energy(start), lowest) << seed;
  }
}

TEST(ThinCut, MovesAnUnsureBoundaryToAnEdge)
{
  Mask inside{ 1, 1, 1, 0, 0, 0, 0, 0 };
  CutThinBand(Lattice({ 8, 1 }),
              { 0, 0, 0, 0, 0, 1, 1, 1 },
              { 2, 1, 0.1F, -0.1F, -0.2F, -0.3F, -1, -2 },
              { 0, 1, 1, 1, 1, 1, 1, 0 },
              1.0,
              inside);
  EXPECT_EQ(inside, Mask({ 1, 1, 1, 1, 1, 0, 0, 0 }));
}
} // namespace
} // namespace varseg::trust_region
