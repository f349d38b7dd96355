// SPDX-License-Identifier: Apache-2.0
#include "measure/Crofton.h"

#include "grid/Frame.h"

#include "itkMath.h"

#include <set>

namespace varseg::measure
{
namespace
{
constexpr int probeCount = 20000;

/** Spread evenly over half of the sphere by Fibonacci's spiral, or over half of the circle in the flat plane. */
std::vector<Vector3>
Probes(const IndexMap & toPoint, int flatAxis)
{
  Index first{};
  first[(flatAxis + 1) % 3] = 1;
  const Vector3 u = Normalized(toPoint.Step(first));
  const Vector3 w = toPoint.NormalAcross((flatAxis + 3) % 3);
  const Vector3 v = Cross(w, u);

  std::vector<Vector3> probes(probeCount);
  for (int probe = 0; probe < probeCount; ++probe)
  {
    const double share = (probe + 0.5) / probeCount;
    const double height = flatAxis < 0 ? share : 0.0;
    const double angle = itk::Math::pi * (flatAxis < 0 ? probe * (3.0 - std::sqrt(5.0)) : share);
    const double radius = std::sqrt(1.0 - height * height);
    for (int row = 0; row < 3; ++row)
    {
      probes[probe][row] = radius * (std::cos(angle) * u[row] + std::sin(angle) * v[row]) + height * w[row];
    }
  }
  return probes;
}

/** To the neighbours after the middle of a 3 x 3 x 3 block. Across thick slices those are all nearly upright, so steps
 * that are as long in the slice as across it fill the gap. */
std::set<Index>
StepsOf(const Geometry & space, int flatAxis)
{
  std::set<Index> steps;
  for (std::ptrdiff_t place = 14; place < 27; ++place)
  {
    Index step{ place % 3 - 1, place / 3 % 3 - 1, place / 9 - 1 };
    if (flatAxis >= 0 && step[flatAxis] != 0)
    {
      continue;
    }
    steps.insert(step);
    double longest = 0.0;
    for (int axis = 0; axis < 3; ++axis)
    {
      longest = std::max(longest, step[axis] == 0 ? 0.0 : space.spacing[axis]);
    }
    for (int axis = 0; axis < 3; ++axis)
    {
      step[axis] *= std::lround(std::min(longest / space.spacing[axis], 1000.0));
    }
    steps.insert(step);
  }
  return steps;
}
} // namespace

Crofton::Crofton(const Geometry & space, int flatAxis)
{
  const IndexMap       toPoint(space);
  std::vector<Vector3> units;
  for (const Index & step : StepsOf(space, flatAxis))
  {
    m_Directions.push_back({ step, 0.0 });
    units.push_back(Normalized(toPoint.Step(step)));
  }
  // The area is 4 times the mean shadow, and a perimeter pi times the mean width.
  const double perProbe = (flatAxis < 0 ? 4.0 : itk::Math::pi) * VoxelVolume(space) / probeCount;
  for (const Vector3 & probe : Probes(toPoint, flatAxis))
  {
    const auto  nearest = std::max_element(units.begin(), units.end(), [&](const Vector3 & a, const Vector3 & b) {
      return std::abs(Inner(a, probe)) < std::abs(Inner(b, probe));
    });
    Direction & direction = m_Directions[nearest - units.begin()];
    direction.areaPerEntry += perProbe / Inner(toPoint.Step(direction.step), *nearest);
  }
}

double
Crofton::Area(const Region & region) const
{
  const Lattice & lattice = region.lattice;
  const auto      all = std::count(region.inside.begin(), region.inside.end(), 1);
  double          area = 0.0;
  for (const Direction & direction : m_Directions)
  {
    // A line enters once for each voxel that has none before it.
    std::ptrdiff_t       entries = all;
    const Index &        step = direction.step;
    const std::ptrdiff_t shift = lattice.Offset(step);
    lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, const Index & row) {
      if (lattice.Contains({ std::abs(step[0]), row[1] + step[1], row[2] + step[2] }))
      {
        const std::uint8_t * first = &region.inside[offset + std::max<std::ptrdiff_t>(-step[0], 0)];
        std::ptrdiff_t       pairs = 0;
        for (std::ptrdiff_t i = 0; i < lattice.size[0] - std::abs(step[0]); ++i)
        {
          pairs += first[i] & first[i + shift];
        }
        entries -= pairs;
      }
    });
    area += direction.areaPerEntry * static_cast<double>(entries);
  }
  return area;
}
} // namespace varseg::measure
