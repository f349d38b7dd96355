#pragma once

#include "grid/Air.h"

namespace varseg::trust_region
{
/** What may happen to a voxel. */
enum Freedom : std::uint8_t
{
  Movable,
  ObjectSeed,
  BackgroundSeed,
  Excluded
};

/** The problem's images at one resolution. */
struct Level
{
  Lattice lattice;
  /** How many voxels of the finest level one voxel stands for. */
  double               mass{ 1.0 };
  std::vector<Field>   planes;
  Buffer<std::uint8_t> freedom;
  /** The cost of being in the object, D; empty if it has no weight. */
  Field data;
  /** Each voxel's histogram bin; empty unless histograms are matched. */
  Buffer<std::int32_t> bins;
  Mask                 start;
  /** Each voxel's Air::Kind; empty if all are tissue. */
  Mask air;
  /** This kind and those after it have no say in the mean contrast. */
  Air::Kind leftOutOfContrast{ Air::Rim };
};

/** The level with its finest axes halved; one without voxels if no axis is long enough. */
Level
Coarsen(const Workers & workers, const Level & fine);

/** An object found on Coarsen(fine), on `fine` and within its seeds and mask. */
Mask
Refine(const Workers & workers, const Lattice & coarse, const Mask & object, const Level & fine);

/** The same without regard to seeds or mask, from any coarser level. */
Mask
Enlarge(const Workers & workers, const Lattice & coarse, const Mask & object, const Lattice & fine);
} // namespace varseg::trust_region
