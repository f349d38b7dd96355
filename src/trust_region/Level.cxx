// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Level.h"

#include "grid/Masks.h"
#include "grid/Pyramid.h"

namespace varseg::trust_region
{
namespace
{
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
  coarse.part = fine.part;
  coarse.leftOutOfContrast = fine.leftOutOfContrast;
  coarse.air.resize(fine.air.empty() ? 0 : lattice.count);
  const Index halvings = Halvings(lattice, fine.lattice);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    std::vector<Block> blocks(lattice.size[0]);
    ForFineRows(fine.lattice, halvings, index, [&](std::ptrdiff_t row) {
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

Level
MarksOn(const Workers & workers, const Level & voxels, const Sampling & cells)
{
  const Lattice & fine = voxels.lattice;
  Level           level{ cells.lattice, cells.lattice.CellVolume() / fine.CellVolume() };
  level.part = cells.part;
  level.freedom = Sampled(workers, fine, voxels.freedom.data(), cells);
  level.start = Sampled(workers, fine, voxels.start.data(), cells);
  const Lattice part = fine.Cropped(cells.part);
  const auto    findSeeds = [&](std::ptrdiff_t offset, const Index & cell) {
    ForFineRows(part, cells.halvings, cell, [&](std::ptrdiff_t row) {
      const std::uint8_t * given = &voxels.freedom[fine.Offset(Sum(part.IndexOf(row), cells.part.begin))];
      for (std::ptrdiff_t x = 0, end = 0; x < part.size[0]; x = end)
      {
        end = EndOfRun(given, x, part.size[0]);
        const bool isSeed = given[x] == ObjectSeed || given[x] == BackgroundSeed;
        for (auto at = offset + (x >> cells.halvings[0]); isSeed && at <= offset + ((end - 1) >> cells.halvings[0]);
             ++at)
        {
          level.freedom[at] = level.freedom[at] == Movable ? given[x] : level.freedom[at];
          level.start[at] = level.freedom[at] == ObjectSeed;
        }
      }
    });
  };
  if (level.mass > 1.0)
  {
    workers.ForRows(level.lattice, findSeeds);
  }
  return level;
}

Mask
Enlarge(const Workers & workers, const Lattice & voxels, const Level & level, const Mask & object)
{
  const Lattice part = voxels.Cropped(level.part);
  const Index   halvings = Halvings(level.lattice, voxels);
  Mask          enlarged = Zeros<std::uint8_t>(voxels.count);
  workers.ForRows(part, [&](std::ptrdiff_t, const Index & index) {
    const std::uint8_t * cells = &object[level.lattice.Offset(Coarsened(index, halvings))];
    std::uint8_t *       row = &enlarged[voxels.Offset(Sum(index, level.part.begin))];
    for (std::ptrdiff_t x = 0, end = 0; x < level.lattice.size[0]; x = end)
    {
      end = EndOfRun(cells, x, level.lattice.size[0]);
      if (cells[x] != 0)
      {
        std::fill(row + (x << halvings[0]), row + std::min(end << halvings[0], part.size[0]), 1);
      }
    }
  });
  return enlarged;
}

Mask
Refine(const Workers & workers, const Lattice & voxels, const Level & coarse, const Mask & object, const Level & fine)
{
  const Index own = Halvings(coarse.lattice, voxels);
  const Index halvings = Halvings(coarse.lattice, fine.lattice);
  Index       first{};
  for (int axis = 0; axis < voxels.dimension; ++axis)
  {
    first[axis] = (fine.part.begin[axis] - coarse.part.begin[axis]) >> own[axis];
  }
  Mask refined(fine.lattice.count);
  workers.ForRows(fine.lattice, [&](std::ptrdiff_t offset, const Index & index) {
    const std::uint8_t * cells = &object[coarse.lattice.Offset(Sum(Coarsened(index, halvings), first))];
    const std::uint8_t * freedom = &fine.freedom[offset];
    std::uint8_t *       row = &refined[offset];
    for (std::ptrdiff_t x = 0, length = fine.lattice.size[0], shift = halvings[0]; x < length; ++x)
    {
      row[x] = freedom[x] == Movable ? cells[x >> shift] : static_cast<std::uint8_t>(freedom[x] == ObjectSeed);
    }
  });
  return refined;
}
} // namespace varseg::trust_region
