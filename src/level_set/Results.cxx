// SPDX-License-Identifier: Apache-2.0
#include "level_set/Results.h"

#include "grid/Distance.h"
#include "grid/Masks.h"
#include "grid/Outputs.h"
#include "grid/PartialVolume.h"

#include <cmath>

namespace varseg::level_set
{
namespace
{
/** A rim voxel's physical distance to the outline: the function over its slope. Towards a neighbour on the other side
 * the slope is one-sided, so that the distance never reaches past the crossing. */
float
DistanceAtRim(const BitGrid & grid, const Field & function, std::ptrdiff_t position)
{
  const double own = function[position];
  double       squaredSlope = 0.0;
  for (int axis = 0; axis < grid.Axes(); ++axis)
  {
    double central = 0.0;
    double across = 0.0;
    for (const int sign : { -1, 1 })
    {
      const std::ptrdiff_t neighbor = position + sign * grid.Stride(axis);
      const double         other = grid.IsInDomain(neighbor) ? function[neighbor] : own;
      central += sign * other / 2;
      across = (other < 0.0) != (own < 0.0) ? std::max(across, std::abs(other - own)) : across;
    }
    squaredSlope += std::pow((across > 0.0 ? across : central) / grid.GetLattice().spacing[axis], 2);
  }
  return static_cast<float>(own / std::sqrt(squaredSlope));
}

void
WriteDistance(const WorkingBox & box, const Evolution & evolution, const Mask & object)
{
  const Lattice & lattice = box.GetLattice();
  const BitGrid & grid = evolution.GetGrid();
  const Front &   front = evolution.GetFront();
  const auto      offsetAt = [&](std::ptrdiff_t position) {
    return lattice.Offset(Sum(grid.IndexAt(position), evolution.Window().begin));
  };
  box.RequireBytesPerVoxel(10.0);
  Mask inside(lattice.count, 0);
  Paste(lattice, object.data(), evolution.Window(), inside.data());
  double diagonal = 0.0;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    diagonal = std::hypot(diagonal, lattice.spacing[axis] * static_cast<double>(lattice.size[axis]));
  }

  // The nearest voxel centre on the other side lies a little behind the outline.
  Field      distance = SignedDistance(box.GetWorkers(), lattice, inside.data(), static_cast<float>(diagonal));
  const auto depth = static_cast<float>(0.3 * lattice.SmallestSpacing());
  for (float & value : distance)
  {
    value -= std::copysign(depth, value);
  }
  for (const std::int32_t word : front.words)
  {
    ForBits(word, front.rim[word], [&](std::ptrdiff_t position) {
      if ((front.function[position] < 0.0F) == (inside[offsetAt(position)] != 0))
      {
        distance[offsetAt(position)] = DistanceAtRim(grid, front.function, position);
      }
    });
  }
  WriteField(box, "SignedDistanceImage", { distance.data() }, static_cast<float>(diagonal));
}

/** The window's voxels without their padding, each converted from the function's value. */
template <typename T, typename Convert>
Buffer<T>
Unpadded(const Workers & workers, const Evolution & evolution, Convert convert)
{
  const Lattice & lattice = evolution.GetGrid().GetLattice();
  Buffer<T>       values(lattice.count);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    const float * row = &evolution.GetFront().function[evolution.GetGrid().Position(index)];
    std::transform(row, row + lattice.size[0], &values[offset], convert);
  });
  return values;
}

Mask
InsideOfFront(const WorkingBox & box, const Evolution & evolution)
{
  return Unpadded<std::uint8_t>(box.GetWorkers(), evolution, [](float value) { return value < 0.0F; });
}

Mask
FinalObject(const WorkingBox & box, const Options & options, const Evolution & evolution)
{
  Mask inside = InsideOfFront(box, evolution);
  // A refined start already holds its partial voxels.
  if (options.paper || options.motion.Get() == itk::LevelSetMotion::Refine || box.Has("EdgeImage"))
  {
    return inside;
  }
  Mask settled = WithPartialVoxels(box.Cropped(evolution.Window()), inside);
  return static_cast<double>(varseg::CountOf(settled)) * box.VoxelVolume() <= options.maximumVolume.Get() ? settled
                                                                                                          : inside;
}
} // namespace

void
WriteObject(const WorkingBox & box, const Evolution & evolution)
{
  WriteLabels(box.Cropped(evolution.Window()), InsideOfFront(box, evolution).data());
}

void
WriteResults(const WorkingBox & box, const Options & options, const Evolution & evolution, Monitor & monitor)
{
  const Mask object = FinalObject(box, options, evolution);
  if (options.motion.Get() == itk::LevelSetMotion::Refine && !options.paper)
  {
    WarnIfFar(box.GetWorkers(), evolution.StartInWindow(), object, monitor);
  }
  if (evolution.GetRoughMask() && options.restrain.Get())
  {
    evolution.GetRoughMask()->Report(monitor);
  }
  WriteLabels(box.Cropped(evolution.Window()), object.data());
  if (box.Wants("LevelSetImage"))
  {
    Field function = Unpadded<float>(box.GetWorkers(), evolution, [](float value) { return value; });
    std::transform(
      function.begin(), function.end(), object.begin(), function.begin(), [](float value, std::uint8_t inside) {
        return (value < 0.0F) == (inside != 0) ? value : inside != 0 ? -0.5F : 0.5F;
      });
    WriteField(box.Cropped(evolution.Window()), "LevelSetImage", { function.data() }, height);
  }
  if (box.Wants("SignedDistanceImage"))
  {
    WriteDistance(box, evolution, object);
  }
}
} // namespace varseg::level_set
