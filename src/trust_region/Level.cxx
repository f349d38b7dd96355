#include "trust_region/Level.h"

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

Mask
Enlarge(const Workers & workers, const Lattice & coarse, const Mask & object, const Lattice & fine)
{
  Mask enlarged(fine.count);
  varseg::Enlarge(workers, coarse, object.data(), fine, enlarged.data());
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
