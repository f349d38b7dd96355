// SPDX-License-Identifier: Apache-2.0
#include "measure/Agreement.h"

#include "grid/Distance.h"
#include "grid/Frame.h"
#include "grid/Message.h"
#include "measure/Percentile.h"

namespace varseg::measure
{
namespace
{
/** The voxels that share a face with one outside. */
Mask
BoundaryOf(const Region & region, int flatAxis)
{
  const Lattice & lattice = region.lattice;
  Mask            boundary = Zeros<std::uint8_t>(lattice.count);
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
    for (int axis = 0; axis < 3 && region.inside[offset] != 0; ++axis)
    {
      const std::ptrdiff_t stride = lattice.stride[axis];
      if (axis != flatAxis && (index[axis] == 0 || index[axis] + 1 == lattice.size[axis] ||
                               region.inside[offset - stride] == 0 || region.inside[offset + stride] == 0))
      {
        boundary[offset] = 1;
      }
    }
  });
  return boundary;
}

/** From each voxel of one boundary to the nearest of the other. */
std::vector<double>
Distances(const Lattice & lattice, const Mask & from, const Mask & to)
{
  const Field         field = SignedDistance(Workers(), lattice, to.data());
  std::vector<double> distances;
  for (std::ptrdiff_t offset = 0; offset < lattice.count; ++offset)
  {
    if (from[offset] != 0)
    {
      distances.push_back(std::max(field[offset], 0.0F));
    }
  }
  return distances;
}

/** Refuses one that no memory holds, as a wrong unit of length gives. */
Box
CommonBox(const Object & object, const Object & reference, std::int64_t label)
{
  Box box = BoundsOn(object.space, reference);
  box.Include(object.box);
  double voxels = 1.0;
  for (int axis = 0; axis < 3; ++axis)
  {
    voxels *= static_cast<double>(box.end[axis] - box.begin[axis]);
  }
  if (voxels > std::max(3e8, 8.0 * static_cast<double>(VoxelCount(object.space))))
  {
    Fail("Label ", label, " and its reference span ", voxels, " of the labels' voxels. Check both files' units.");
  }
  return box;
}
} // namespace

void
MeasureAgreement(const Object &              object,
                 const Object &              reference,
                 int                         flatAxis,
                 double                      tolerance,
                 itk::SegmentationMeasures & row)
{
  const Box    box = CommonBox(object, reference, row.label);
  const Region own = Resampled(object, object.space, box);
  const Region other = Resampled(reference, object.space, box);
  const auto   others = static_cast<double>(std::count(other.inside.begin(), other.inside.end(), 1));
  const double shared = std::inner_product(own.inside.begin(), own.inside.end(), other.inside.begin(), 0.0);
  row.dice = 2.0 * shared / (static_cast<double>(object.voxels) + others);
  row.surfaceDice = 0.0;
  if (others == 0.0)
  {
    return;
  }
  const Mask          ownBoundary = BoundaryOf(own, flatAxis);
  const Mask          otherBoundary = BoundaryOf(other, flatAxis);
  std::vector<double> all = Distances(own.lattice, ownBoundary, otherBoundary);
  std::vector<double> back = Distances(own.lattice, otherBoundary, ownBoundary);
  row.hausdorff95 = std::max(Percentile(all, 95.0), Percentile(back, 95.0));
  all.insert(all.end(), back.begin(), back.end());
  const auto count = static_cast<double>(all.size());
  // The distances have a float's precision, and one of exactly the tolerance is within it.
  const auto isWithin = [&](double distance) { return distance <= tolerance * (1.0 + 1e-6); };
  row.surfaceDice = static_cast<double>(std::count_if(all.begin(), all.end(), isWithin)) / count;
  row.meanSurfaceDistance = std::accumulate(all.begin(), all.end(), 0.0) / count;
  row.hausdorff = *std::max_element(all.begin(), all.end());
}
} // namespace varseg::measure
