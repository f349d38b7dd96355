// SPDX-License-Identifier: Apache-2.0
#include "level_set/CosineTransform.h"
#include "level_set/Descent.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <random>

#ifdef VARSEG_HAS_FFTW
#  include <fftw3.h>

#  include <future>
#endif

namespace varseg::level_set
{
namespace
{
using itk::LevelSetSolver;

/** A small lattice of 2 to 4 axes with a random mask, front and spacing. */
struct Scene
{
  explicit Scene(bool isWhole)
    : random(*rc::gen::resize(100, rc::gen::arbitrary<unsigned int>()))
  {
    const std::vector<std::vector<std::ptrdiff_t>> shapes{ { 35, 3 },    { 16, 6 },    { 7, 14 },
                                                           { 17, 2, 3 }, { 3, 3, 11 }, { 3, 2, 3, 5 } };
    const auto &                                   sizes = shapes[random() % shapes.size()];
    std::vector<double>                            spacings(sizes.size());
    std::generate(spacings.begin(), spacings.end(), [&] { return 0.5 + static_cast<double>(random() % 4); });
    lattice = Lattice(sizes, spacings);
    const std::ptrdiff_t split = 1 + static_cast<std::ptrdiff_t>(random() % (lattice.count - 1));
    for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
    {
      mask.push_back(isWhole || random() % 8 > 0);
      inside.push_back(mask.back() != 0 && i < split);
    }
    grid = BitGrid(lattice, mask.data());
    front = Front(grid, grid.ToBits(inside.data()));
    front.FindBand({}, grid, isWhole);
  }

  std::ptrdiff_t
  Position(std::ptrdiff_t offset) const
  {
    return grid.Position(lattice.IndexOf(offset));
  }
  std::ptrdiff_t
  Entry(std::ptrdiff_t offset) const
  {
    return front.slots[Position(offset) / packetSize] * packetSize + Position(offset) % packetSize;
  }
  bool
  IsInBand(std::ptrdiff_t offset) const
  {
    return BitGrid::Holds(front.band, Position(offset));
  }

  /** Calls visit(offset, axis) for each face neighbour in the mask. */
  void
  ForNeighbors(std::ptrdiff_t offset, const std::function<void(std::ptrdiff_t, int)> & visit) const
  {
    for (int side = 0; side < 2 * lattice.dimension; ++side)
    {
      Index other = lattice.IndexOf(offset);
      other[side / 2] += side % 2 == 0 ? -1 : 1;
      if (lattice.Contains(other) && mask[lattice.Offset(other)] != 0)
      {
        visit(lattice.Offset(other), side / 2);
      }
    }
  }

  std::mt19937 random;
  Lattice      lattice;
  Mask         mask;
  Mask         inside;
  BitGrid      grid;
  Front        front;
};

/** Gaussian elimination on (I - Laplacian), with the unknowns off the band held at 0. */
std::vector<double>
SolveDensely(const Scene & scene, std::vector<double> right)
{
  const std::ptrdiff_t count = scene.lattice.count;
  std::vector<double>  entries(count * count, 0.0);
  double *             matrix = entries.data();
  for (std::ptrdiff_t i = 0; i < count; ++i)
  {
    matrix[i * count + i] = 1.0;
    scene.ForNeighbors(i, [&](std::ptrdiff_t other, int axis) {
      const double weight =
        scene.IsInBand(i) ? std::pow(scene.lattice.SmallestSpacing() / scene.lattice.spacing[axis], 2) : 0.0;
      matrix[i * count + i] += weight;
      matrix[i * count + other] -= weight;
    });
  }
  for (std::ptrdiff_t pivot = 0; pivot < count; ++pivot)
  {
    for (std::ptrdiff_t row = 0; row < count; ++row)
    {
      const double factor = row == pivot ? 0.0 : matrix[row * count + pivot] / matrix[pivot * count + pivot];
      for (std::ptrdiff_t column = pivot; factor != 0.0 && column < count; ++column)
      {
        matrix[row * count + column] -= factor * matrix[pivot * count + column];
      }
      right[row] -= factor * right[pivot];
    }
  }
  for (std::ptrdiff_t i = 0; i < count; ++i)
  {
    right[i] /= matrix[i * count + i];
  }
  return right;
}

double
RelativeError(Scene & scene, LevelSetSolver solver)
{
  Descent             descent(Workers(), scene.grid, scene.front);
  std::vector<double> right(scene.lattice.count, 0.0);
  for (std::ptrdiff_t i = 0; i < scene.lattice.count; ++i)
  {
    if (scene.IsInBand(i))
    {
      right[i] = descent.RightSide()[scene.Entry(i)] = std::normal_distribution<float>(0.5F)(scene.random);
    }
  }
  const float *             found = descent.Solve(solver);
  const std::vector<double> exact = SolveDensely(scene, right);
  double                    error = 0.0;
  double                    norm = 1e-30;
  for (std::ptrdiff_t i = 0; i < scene.lattice.count; ++i)
  {
    error += scene.IsInBand(i) ? std::pow(found[scene.Entry(i)] - exact[i], 2) : 0.0;
    norm += exact[i] * exact[i];
  }
  return std::sqrt(error / norm);
}

RC_GTEST_PROP(Solvers, ConjugateGradientsMatchADenseSolve, (bool isWhole))
{
  Scene scene(isWhole);
  RC_ASSERT(RelativeError(scene, LevelSetSolver::ConjugateGradient) < 5e-3);
}

RC_GTEST_PROP(Solvers, ChebyshevMeetsItsBoundOnTheError, (bool isWhole))
{
  // Its error polynomial has degree 4, and is at most 1 / T4(centre / radius) on the spectrum.
  Scene        scene(isWhole);
  const double bound = 1.0 / std::cosh(4.0 * std::acosh(1.0 + 0.5 / LaplacianScale(scene.lattice)));
  RC_ASSERT(RelativeError(scene, LevelSetSolver::Chebyshev) < bound + 1e-5);
}

TEST(Solvers, TheCosineTransformMatchesADenseSolve)
{
  if (!HasCosineTransform())
  {
    GTEST_SKIP() << "built without FFTW";
  }
  EXPECT_TRUE(rc::check([] {
    Scene scene(true);
    RC_ASSERT(RelativeError(scene, LevelSetSolver::CosineTransform) < 1e-5);
  }));
}

#ifdef VARSEG_HAS_FFTW
TEST(Solvers, TheCosineTransformSharesFftwWithItsHost)
{
  const auto solveAll = [] {
    Field all;
    for (std::ptrdiff_t length = 3; length < 300; ++length)
    {
      Field values(2 * length, 0.0F);
      values[1] = 1.0F;
      SolveByCosineTransform(Workers(), Lattice({ length, 2 }), values);
      all.push_back(values[0]);
    }
    return all;
  };
  const Field alone = solveAll();
  auto        beside = std::async(std::launch::async, solveAll);
  // The host plans under no lock of ours, as ITK's Fourier filters do.
  for (int turn = 0; beside.wait_for(std::chrono::seconds(0)) != std::future_status::ready; ++turn)
  {
    Field line(3 + turn % 300);
    fftwf_destroy_plan(
      fftwf_plan_r2r_1d(static_cast<int>(line.size()), line.data(), line.data(), FFTW_REDFT10, FFTW_ESTIMATE));
  }
  EXPECT_EQ(beside.get(), alone);
}
#endif

RC_GTEST_PROP(Band, HoldsThreeLayersOnEachSide, ())
{
  const Scene      scene(false);
  std::vector<int> layers(scene.lattice.count, 0);
  for (int layer = 1; layer <= 3; ++layer)
  {
    for (std::ptrdiff_t i = 0; i < scene.lattice.count; ++i)
    {
      scene.ForNeighbors(i, [&](std::ptrdiff_t other, int) {
        const bool joins = layer == 1 ? scene.inside[other] != scene.inside[i] : layers[other] == layer - 1;
        layers[i] = joins && layers[i] == 0 && scene.mask[i] != 0 ? layer : layers[i];
      });
    }
  }
  for (std::ptrdiff_t i = 0; i < scene.lattice.count; ++i)
  {
    RC_ASSERT(scene.IsInBand(i) == (layers[i] > 0));
  }
  RC_ASSERT(scene.front.rimCount == std::count(layers.begin(), layers.end(), 1));
}

/** With no edges and a distance for the function, the radius falls at lambda delta(0) (N - 1) / R. */
void
ExpectCurvatureFlow(int dimension, double radius, itk::LevelSetGradient gradient, double damping)
{
  const std::ptrdiff_t side = 2 * static_cast<std::ptrdiff_t>(radius) + 13;
  const Lattice        lattice(std::vector<std::ptrdiff_t>(dimension, side));
  const BitGrid        grid(lattice, nullptr);
  std::vector<double>  distances;
  Mask                 inside;
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t, const Index & index) {
    double distance = 0.0;
    for (int axis = 0; axis < dimension; ++axis)
    {
      distance = std::hypot(distance, index[axis] - side / 2);
    }
    distances.push_back(distance - radius);
    inside.push_back(distance < radius);
  });
  Front front(grid, grid.ToBits(inside.data()));
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
    front.function[grid.Position(index)] = std::clamp(static_cast<float>(distances[offset]), -height, height);
  });
  front.FindBand({}, grid, false);

  constexpr double time = 0.05;
  Options          options;
  options.gradient = gradient;
  options.solver = LevelSetSolver::ConjugateGradient;
  options.timeStep = time / 5;
  Energy energy{ 0.0, 5.0 };
  energy.edges.assign(grid.Length(), 1.0F);
  Descent descent(Workers(), grid, front);
  for (int step = 0; step < 5; ++step)
  {
    descent.Step(options, energy, lattice.count);
  }

  double shift = 0.0;
  double count = 0.0;
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
    shift += std::abs(distances[offset]) < 0.2 ? front.function[grid.Position(index)] - distances[offset] : 0.0;
    count += std::abs(distances[offset]) < 0.2 ? 1.0 : 0.0;
  });
  const double expected = damping * 5.0 / 1.5 * (dimension - 1) / radius;
  EXPECT_NEAR(shift / count / time, expected, 0.05 * expected) << dimension << "-D, radius " << radius;
}

TEST(Flow, CirclesAndSpheresShrinkAtTheRateOfTheory)
{
  for (const auto & [dimension, radius] :
       { std::pair(2, 10.0), std::pair(2, 25.0), std::pair(3, 8.0), std::pair(3, 13.0) })
  {
    ExpectCurvatureFlow(dimension, radius, itk::LevelSetGradient::L2, 1.0);
  }
}

TEST(Flow, TheSobolevGradientSpreadsTheForceAsTheoryGives)
{
  // Across a flat front, the inverse of (I - Laplacian) averages the delta function under exp(-|x|) / 2.
  double damping = 0.0;
  for (int i = 0; i < 150; ++i)
  {
    damping += 0.01 * std::exp(-0.01 * (i + 0.5)) * (1.0 + std::cos(3.14159265 * (i + 0.5) / 150)) / 2;
  }
  ExpectCurvatureFlow(2, 25.0, itk::LevelSetGradient::Sobolev, damping);
}
} // namespace
} // namespace varseg::level_set
