// SPDX-License-Identifier: Apache-2.0
#include "grid/PartialVolume.h"

#include "grid/Inputs.h"
#include "grid/Masks.h"

#include <numeric>

namespace varseg
{
namespace
{
/** Squared. */
float
ShadeDistance(const std::vector<Field> & planes, std::ptrdiff_t a, std::ptrdiff_t b)
{
  float sum = 0.0F;
  for (const Field & plane : planes)
  {
    sum += (plane[a] - plane[b]) * (plane[a] - plane[b]);
  }
  return sum;
}

/** The mean squared difference between the object's neighbours along an axis. */
double
RoughnessOf(const Lattice & lattice, const std::vector<Field> & planes, const Mask & object, int axis)
{
  double sum = 0.0;
  double pairs = 0.0;
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
    if (index[axis] > 0 && object[offset] != 0 && object[offset - lattice.stride[axis]] != 0)
    {
      sum += ShadeDistance(planes, offset, offset - lattice.stride[axis]);
      ++pairs;
    }
  });
  return sum / std::max(pairs, 1.0);
}

/** Appends the object's mean shade to the planes, as one more voxel. */
void
AppendMeanShade(const Mask & object, std::vector<Field> & planes)
{
  for (Field & plane : planes)
  {
    plane.push_back(static_cast<float>(std::inner_product(object.begin(), object.end(), plane.begin(), 0.0) /
                                       static_cast<double>(CountOf(object))));
  }
}

bool
Touches(const Lattice & lattice, const Mask & object, std::ptrdiff_t offset, const Index & index)
{
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    if ((index[axis] > 0 && object[offset - lattice.stride[axis]] != 0) ||
        (index[axis] + 1 < lattice.size[axis] && object[offset + lattice.stride[axis]] != 0))
    {
      return true;
    }
  }
  return false;
}
} // namespace

Mask
WithPartialVoxels(const WorkingBox & box, Mask object, const Mask & fixed)
{
  const Lattice & whole = box.GetLattice();
  const auto      spacings = whole.spacing.begin();
  const auto      thick = static_cast<int>(std::max_element(spacings, spacings + whole.dimension) - spacings);
  const auto      fine = static_cast<int>(std::min_element(spacings, spacings + whole.dimension) - spacings);
  // A fourth axis is time, whose spacing is no thickness.
  if (spacings[thick] < 2.0 * spacings[fine] || box.GetJob().image.geometry.size.size() > 3 || CountOf(object) == 0)
  {
    return object;
  }
  const Box          nearby = whole.Grown(BoundsOf(box.GetWorkers(), whole, object.data()), 3.0 * spacings[thick]);
  const WorkingBox   part = box.Cropped(nearby);
  const Lattice &    lattice = part.GetLattice();
  std::vector<Field> planes = ReadIntensities(part).planes;
  const Mask         stays = fixed.empty() ? Mask(lattice.count, 0) : Crop(whole, fixed.data(), nearby);
  Mask               inside = Crop(whole, object.data(), nearby);
  // A contrast that the object's own texture could make says nothing of how the voxel is shared.
  const double         clear = 9.0 * RoughnessOf(lattice, planes, inside, fine);
  const std::ptrdiff_t stride = lattice.stride[thick];
  const std::ptrdiff_t mean = lattice.count;
  AppendMeanShade(inside, planes);
  // Within a slice, the partial voxels form a band about as wide as the slice is thick.
  for (int pass = 0; pass < std::min(spacings[thick] / spacings[fine], 10.0); ++pass)
  {
    const Mask before = inside;
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
      if (index[thick] == 0 || index[thick] + 1 == lattice.size[thick] || stays[offset] != 0 || before[offset] != 0 ||
          !part.IsInside(offset) || !Touches(lattice, before, offset, index))
      {
        return;
      }
      const bool isAboveFarther =
        ShadeDistance(planes, offset + stride, mean) > ShadeDistance(planes, offset - stride, mean);
      const std::ptrdiff_t outer = offset + (isAboveFarther ? stride : -stride);
      inside[offset] = before[outer] == 0 && part.IsInside(outer) && ShadeDistance(planes, outer, mean) > clear &&
                       ShadeDistance(planes, offset, mean) < ShadeDistance(planes, offset, outer);
    });
  }
  Paste(whole, inside.data(), nearby, object.data());
  return object;
}
} // namespace varseg
