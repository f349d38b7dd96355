// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "trust_region/Boundary.h"

namespace varseg::trust_region
{
/** Consecutive voxels of a row, some of which a step may change. */
struct Packet
{
  /** The first voxel, in the level's lattice and in the boundary's arrays. */
  std::ptrdiff_t offset;
  std::ptrdiff_t place;
  Lanes          movable;
  /** Those in the current object. */
  Lanes inside;
  /** The linear model: what each voxel adds to the energy by being inside, apart from the length. */
  PacketValues cost;
  /** The signed distance from the object's surface, phi, which the trust weight multiplies. It is never 0. */
  PacketValues distance;
};

/** The voxels that one step may change, in memory order. */
struct Band
{
  Buffer<Packet> packets;
  /** The first packet of each slab along the last axis, and the end. Slabs that are not adjacent share no neighbours.
   */
  std::vector<std::ptrdiff_t> slabStart;
};

/** The movable voxels within `width` of the object's surface, with `distanceScale` times their distance and no cost.
 * `bounds` holds the object. */
void
FindBand(const Workers &  workers,
         const Level &    level,
         const Boundary & boundary,
         const Mask &     object,
         const Box &      bounds,
         double           width,
         double           distanceScale,
         Band &           band);

/** Calls visit(packet's number) for every packet, on the threads. */
template <typename Visit>
void
ForPackets(const Workers & workers, const Band & band, Visit && visit)
{
  workers.ForBlocks(
    static_cast<std::ptrdiff_t>(band.packets.size()), 256, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      for (std::ptrdiff_t packet = begin; packet < end; ++packet)
      {
        visit(packet);
      }
    });
}
} // namespace varseg::trust_region
