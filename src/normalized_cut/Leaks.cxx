// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Leaks.h"

#include "grid/Distance.h"
#include "grid/Frame.h"
#include "grid/Masks.h"
#include "grid/Pyramid.h"

namespace varseg::normalized_cut
{
std::optional<itk::SegmentationPoint>
UnmarkedLobe(const Problem & problem, const Regions & regions)
{
  // A bridge is under this share of the object's greatest depth, and a lobe's core this share of all the cores.
  constexpr float  narrow = 0.45F;
  constexpr double large = 0.15;
  // Lobes are large, so some ten thousand samples show them.
  constexpr std::ptrdiff_t mostSamples = 60000;

  const Lattice & whole = problem.box.GetLattice();
  Mask            object(whole.count);
  problem.workers.ForItems(whole.count,
                           [in = regions.data(), out = object.data()](std::ptrdiff_t i) { out[i] = in[i] == 1; });
  const Box     bounds = whole.Grown(BoundsOf(problem.workers, whole, object.data()), 2.0 * whole.SmallestSpacing());
  const Lattice part = whole.Cropped(bounds);
  Lattice       lattice = part;
  while (lattice.count > mostSamples && Halved(lattice).count < lattice.count)
  {
    lattice = Halved(lattice);
  }
  const Index halvings = Halvings(lattice, part);
  const auto  voxelAt = [&](Index index) {
    std::transform(
      index.begin(), index.end(), halvings.begin(), index.begin(), [](auto at, auto by) { return at << by; });
    return Sum(index, bounds.begin);
  };
  Mask core(lattice.count);
  lattice.ForVoxels(lattice.Whole(),
                    [&](std::ptrdiff_t at, const Index & index) { core[at] = object[whole.Offset(voxelAt(index))]; });
  const Field distance = SignedDistance(problem.workers, lattice, core.data());
  const float deepest = *std::min_element(distance.begin(), distance.end());
  std::transform(distance.begin(), distance.end(), core.begin(), [=](float one) { return one < narrow * deepest; });

  // A seed need not lie in a core, so each core reaches as far as it was worn down.
  Mask seeded(lattice.count, 0);
  for (const std::ptrdiff_t seed : problem.seedVoxels[0])
  {
    Index index = whole.IndexOf(seed);
    std::transform(index.begin(), index.end(), bounds.begin.begin(), index.begin(), std::minus<>());
    seeded[lattice.Offset(Coarsened(index, halvings))] = 1;
  }
  const Field fromSeeds = SignedDistance(problem.workers, lattice, seeded.data(), -deepest);
  std::transform(
    fromSeeds.begin(), fromSeeds.end(), seeded.begin(), [=](float one) { return one <= -narrow * deepest; });
  Mask held = core;
  KeepAnchored(problem.workers, lattice, seeded.data(), held.data());
  if (static_cast<double>(CountOf(held)) >= (1.0 - large) * static_cast<double>(CountOf(core)))
  {
    return std::nullopt;
  }
  std::ptrdiff_t middle = -1;
  for (std::ptrdiff_t at = 0; at < lattice.count; ++at)
  {
    middle = core[at] > held[at] && (middle < 0 || distance[at] < distance[middle]) ? at : middle;
  }
  const Geometry &    geometry = problem.box.GetJob().image.geometry;
  const auto          voxel = problem.box.ImageIndex(voxelAt(lattice.IndexOf(middle)));
  std::vector<double> index(voxel.size());
  std::transform(voxel.begin(), voxel.end(), geometry.start.begin(), index.begin(), std::minus<>());
  return Frame(geometry).ToPoint(index);
}
} // namespace varseg::normalized_cut
