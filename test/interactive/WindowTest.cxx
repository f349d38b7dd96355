// SPDX-License-Identifier: Apache-2.0
// The windows and the convolution, against formulas.

#include "grid/Geodesics.h"
#include "grid/Distance.h"
#include "interactive/loop/Goal.h"
#include "interactive/network/Kernels.h"
#include "interactive/network/Orientation.h"
#include "interactive/network/Winograd.h"

#include <gmock/gmock.h>

#include <random>

namespace varseg::interactive
{
namespace
{
TEST(Window, SamplesARampWhereItsCellsLie)
{
  const Lattice       lattice({ 200, 90, 12 }, { 1.0, 1.0, 5.0 });
  std::vector<double> ramp(lattice.count);
  const auto          height = [](const Position & at) { return 1e-100 * (at[0] + 2.0 * at[1] - 7.0 * at[2]); };
  lattice.ForVoxels(lattice.Whole(),
                    [&](std::ptrdiff_t offset, const Index & index) { ramp[offset] = height(PositionOf(index)); });
  const Window window(lattice, { { 10.3, 20.0, 1.2 }, { 190.0, 41.5, 9.0 } });
  const Field  seen = window.Sample(Scan{ lattice, ramp.data(), Scalar::Double, 1, 0, lattice.stride })[0];
  const auto   rise = [&](std::ptrdiff_t cell) {
    return height(window.ToScan(window.Cells().IndexOf(cell))) - height(window.ToScan({ 1, 1, 1 }));
  };
  const std::ptrdiff_t first = window.Cells().Offset({ 1, 1, 1 });
  const std::ptrdiff_t last = window.Cells().Offset({ 30, 30, 1 });
  window.Cells().ForVoxels({ { 1, 1, 1 }, { 31, 31, 31 } }, [&](std::ptrdiff_t cell, const Index &) {
    ASSERT_NEAR((seen[cell] - seen[first]) / (seen[last] - seen[first]), rise(cell) / rise(last), 3e-3);
  });
}

TEST(Window, GivesBackABallThatItSampled)
{
  const Lattice lattice({ 80, 80, 80 });
  Patch         ball(lattice, lattice.Whole());
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & at) {
    ball.values[offset] = std::hypot(at[0] - 30.0, at[1] - 41.0, at[2] - 50.0) < 22.0;
  });
  const Window window(lattice, { { -9.0, 5.0, 20.0 }, { 70.0, 77.0, 95.0 } });
  const Field  fine = window.Enlarge(window.Sample(ball.Trimmed()), window.Voxels());
  Patch        again(lattice, window.Voxels());
  std::transform(fine.begin(), fine.end(), again.values.begin(), [](float share) { return share > 0.5F; });
  EXPECT_GT(Dice(again, ball), 0.99);
}

TEST(Orientation, IsTheSameHoweverTheCellsAreStoredAndTurnsBack)
{
  const Window    window(Lattice({ 40, 40, 40 }), { { 0.0, 0.0, 0.0 }, { 39.0, 39.0, 39.0 } });
  const Lattice & cells = window.Cells();
  const Field     valid(cells.count, 1.0F);
  Field           image(cells.count);
  Field           other(cells.count);
  std::generate(image.begin(), image.end(), [random = std::mt19937(1)]() mutable { return random() % 100; });
  cells.ForVoxels(cells.Whole(), [&](std::ptrdiff_t offset, const Index & at) {
    other[offset] = image[cells.Offset({ at[2], 31 - at[0], at[1] })];
  });
  const Orientation orientation(window, image, valid, false);
  Field             turned = image;
  orientation.Turn(turned);
  Orientation(window, other, valid, false).Turn(other);
  EXPECT_EQ(turned, other);
  orientation.TurnBack(turned);
  EXPECT_EQ(turned, image);
}

TEST(Goal, ItsDepthIsTheDistanceToTheOtherSide)
{
  const Lattice lattice({ 30, 24, 9 }, { 0.7, 1.0, 3.0 });
  Patch         ball(lattice, lattice.Whole());
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & at) {
    ball.values[offset] = std::hypot(at[0] - 9.0, at[1] - 11.0, 3.0 * (at[2] - 3.0)) < 8.0;
  });
  const Field distance = SignedDistance(Workers(), lattice, ball.values.data());
  for (std::ptrdiff_t offset = 0; offset < lattice.count; offset += 31)
  {
    ASSERT_NEAR(DepthOf(lattice, ball.Trimmed(), { lattice.IndexOf(offset) }), std::abs(distance[offset]), 1e-4);
  }
}

TEST(Convolve, AgreesWithPlainSumsForAnyShape)
{
  std::mt19937                          random(1);
  std::uniform_real_distribution<float> number(-1.0F, 1.0F);
  for (const std::ptrdiff_t columns : { 16, 32, 48, 64, 112 })
  {
    const Footprint    footprint{ { 0, 3, 11, 12, 40, 41, 7 }, { 0, 9, 50 }, 5 };
    std::vector<float> inputs(100);
    std::vector<float> weights(16 * columns);
    std::generate(inputs.begin(), inputs.end(), [&] { return number(random); });
    std::generate(weights.begin(), weights.end(), [&] { return number(random); });
    std::vector<float> outputs(7 * columns);
    Convolve(inputs.data(), footprint, weights.data(), columns, outputs.data());
    for (std::ptrdiff_t i = 0; i < 7 * columns; ++i)
    {
      double sum = weights[15 * columns + i % columns];
      for (int row = 0; row < 15; ++row)
      {
        sum += inputs[footprint.sites[i / columns] + footprint.runs[row / 5] + row % 5] *
               weights[row * columns + i % columns];
      }
      ASSERT_NEAR(outputs[i], sum, 1e-5);
    }
  }
}

TEST(Convolve, ByWinogradAgreesWithPlainSums)
{
  std::mt19937             random(2);
  constexpr std::ptrdiff_t width = 16;
  const auto               numbers = [&](std::ptrdiff_t count) {
    Field values(count);
    std::generate(values.begin(), values.end(), [&] { return std::uniform_real_distribution(-1.0F, 1.0F)(random); });
    return values;
  };
  for (const auto & [dimension, side] : { std::pair(2, 6), std::pair(3, 2), std::pair(3, 4) })
  {
    const auto    cube = [axes = dimension](int size) { return Lattice(std::vector<std::ptrdiff_t>(axes, size)); };
    const Lattice sites = cube(side);
    const Lattice padded = cube(side + 2);
    const Lattice taps = cube(3);
    const Field   inputs = numbers(padded.count * width);
    const Field   weights = numbers((taps.count * width + 1) * width);
    const Field found = ConvolveByWinograd(dimension, side, width, WinogradWeights(dimension, width, weights), inputs);
    for (std::ptrdiff_t i = 0; i < sites.count * width; i += 3)
    {
      double sum = weights[taps.count * width * width + i % width];
      for (std::ptrdiff_t row = 0; row < taps.count * width; ++row)
      {
        const std::ptrdiff_t site = padded.Offset(Sum(sites.IndexOf(i / width), taps.IndexOf(row / width)));
        sum += inputs[site * width + row % width] * weights[row * width + i % width];
      }
      ASSERT_NEAR(found[i], sum, 1e-4);
    }
  }
}

TEST(Geodesics, GoRoundAWall)
{
  const Lattice      cells({ 9, 7 });
  std::vector<Field> costs(2, Field(cells.count, 1.0F));
  for (std::ptrdiff_t y = 0; y < 6; ++y)
  {
    costs[0][cells.Offset({ 4, y })] = 100.0F;
  }
  Buffer<Distances> distances(cells.count, Distances{ 999.0F, 999.0F, 999.0F, 999.0F });
  distances[0][0] = distances[8][3] = 0.0F;
  SpreadDistances(cells, costs, distances);
  EXPECT_THAT(distances[8], testing::ElementsAre(20.0F, 999.0F, 999.0F, 0.0F));
  EXPECT_EQ(distances[0][3], 20.0F);
}
} // namespace
} // namespace varseg::interactive
