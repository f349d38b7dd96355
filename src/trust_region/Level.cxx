#include "trust_region/Level.h"

#include <cmath>

namespace varseg::trust_region
{
namespace
{
/** How often each axis was halved. */
Index
Halvings(const Lattice & coarse, const Lattice & fine)
{
  Index halvings{};
  for (int axis = 0; axis < fine.dimension; ++axis)
  {
    halvings[axis] = std::lround(std::log2(coarse.spacing[axis] / fine.spacing[axis]));
  }
  return halvings;
}

Lattice
Halved(const Lattice & fine)
{
  constexpr std::ptrdiff_t shortestHalved = 16;
  Lattice                  coarse = fine;
  for (int axis = 0; axis < fine.dimension; ++axis)
  {
    if (fine.spacing[axis] < 1.6 * fine.SmallestSpacing() && fine.size[axis] >= shortestHalved)
    {
      coarse.size[axis] = (fine.size[axis] + 1) / 2;
      coarse.spacing[axis] *= 2.0;
    }
  }
  return coarse.Resized(coarse.size);
}

/** What the fine voxels of one coarse voxel hold. */
struct Block
{
  std::array<int, 4> freedoms{};
  int                inStart{ 0 };
  float              data{ 0.0F };
  /** The first voxel inside the mask. It stands for the block, since a mean would blur edges and invent colours. */
  std::ptrdiff_t sample{ -1 };

  void
  Add(const Level & fine, std::ptrdiff_t offset)
  {
    ++freedoms[fine.freedom[offset]];
    if (fine.freedom[offset] != Excluded)
    {
      inStart += fine.start[offset];
      data += fine.data.empty() ? 0.0F : fine.data[offset];
      sample = sample < 0 ? offset : sample;
    }
  }

  void
  Store(const Level & fine, Level & coarse, std::ptrdiff_t offset) const
  {
    const int     inside = freedoms[Movable] + freedoms[ObjectSeed] + freedoms[BackgroundSeed];
    const bool    isSeeded = freedoms[Movable] < inside;
    const Freedom seed = freedoms[ObjectSeed] >= freedoms[BackgroundSeed] ? ObjectSeed : BackgroundSeed;
    coarse.freedom[offset] = inside == 0 ? Excluded : (isSeeded ? seed : Movable);
    coarse.start[offset] =
      static_cast<std::uint8_t>(isSeeded ? seed == ObjectSeed : inside > 0 && 2 * inStart >= inside);
    for (std::size_t channel = 0; channel < fine.planes.size(); ++channel)
    {
      coarse.planes[channel][offset] = inside > 0 ? fine.planes[channel][sample] : 0.0F;
    }
    if (!fine.data.empty())
    {
      coarse.data[offset] = data / static_cast<float>(std::max(inside, 1));
    }
    if (!fine.air.empty())
    {
      coarse.air[offset] = inside > 0 ? fine.air[sample] : 0;
    }
    if (!fine.bins.empty())
    {
      coarse.bins[offset] = inside > 0 ? fine.bins[sample] : 0;
    }
  }
};
} // namespace

Level
Coarsen(const Workers & workers, const Level & fine)
{
  const Lattice lattice = Halved(fine.lattice);
  if (lattice.count == fine.lattice.count)
  {
    return {};
  }
  Level coarse{ lattice, fine.mass * lattice.CellVolume() / fine.lattice.CellVolume() };
  coarse.planes.assign(fine.planes.size(), Field(lattice.count));
  coarse.freedom.resize(lattice.count);
  coarse.start.resize(lattice.count);
  coarse.data.resize(fine.data.empty() ? 0 : lattice.count);
  coarse.bins.resize(fine.bins.empty() ? 0 : lattice.count);
  coarse.leftOutOfContrast = fine.leftOutOfContrast;
  coarse.air.resize(fine.air.empty() ? 0 : lattice.count);
  const Index halvings = Halvings(lattice, fine.lattice);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    Box rows;
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      rows.begin[axis] = index[axis] << halvings[axis];
      rows.end[axis] = axis == 0 ? 1 : std::min((index[axis] + 1) << halvings[axis], fine.lattice.size[axis]);
    }
    std::vector<Block> blocks(lattice.size[0]);
    fine.lattice.ForVoxels(rows, [&](std::ptrdiff_t row, const Index &) {
      for (std::ptrdiff_t x = 0; x < fine.lattice.size[0]; ++x)
      {
        blocks[x >> halvings[0]].Add(fine, row + x);
      }
    });
    for (std::ptrdiff_t x = 0; x < lattice.size[0]; ++x)
    {
      blocks[x].Store(fine, coarse, offset + x);
    }
  });
  return coarse;
}

Mask
Enlarge(const Workers & workers, const Lattice & coarse, const Mask & object, const Lattice & fine)
{
  const Index halvings = Halvings(coarse, fine);
  Mask        enlarged(fine.count);
  workers.ForRows(fine, [&](std::ptrdiff_t offset, Index index) {
    for (int axis = 0; axis < fine.dimension; ++axis)
    {
      index[axis] >>= halvings[axis];
    }
    const std::uint8_t * source = &object[coarse.Offset(index)];
    std::uint8_t *       row = &enlarged[offset];
    for (std::ptrdiff_t x = 0, length = fine.size[0], shift = halvings[0]; x < length; ++x)
    {
      row[x] = source[x >> shift];
    }
  });
  return enlarged;
}

Mask
Refine(const Workers & workers, const Lattice & coarse, const Mask & object, const Level & fine)
{
  Mask refined = Enlarge(workers, coarse, object, fine.lattice);
  std::transform(refined.begin(),
                 refined.end(),
                 fine.freedom.begin(),
                 refined.begin(),
                 [](std::uint8_t inside, std::uint8_t freedom) {
                   return freedom == Movable ? inside : static_cast<std::uint8_t>(freedom == ObjectSeed);
                 });
  return refined;
}
} // namespace varseg::trust_region
