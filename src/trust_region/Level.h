// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Air.h"
#include "grid/Sampling.h"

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
  /** Where it lies in the working box. */
  Box part;
};

/** The level with its finest axes halved; one without voxels if no axis is long enough. */
Level
Coarsen(const Workers & workers, const Level & fine);

/** The freedom and start of the box's voxels, on cells. A cell with any seed is a seed, so that no stroke is lost. */
Level
MarksOn(const Workers & workers, const Level & voxels, const Sampling & cells);

/** An object found on a coarser level, on `fine` and within its seeds and mask. `voxels` is the box's lattice. */
Mask
Refine(const Workers & workers, const Lattice & voxels, const Level & coarse, const Mask & object, const Level & fine);

/** An object on the box's own voxels, without regard to seeds or mask. */
Mask
Enlarge(const Workers & workers, const Lattice & voxels, const Level & level, const Mask & object);
} // namespace varseg::trust_region
