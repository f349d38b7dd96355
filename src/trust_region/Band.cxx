// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Band.h"

#include "grid/Distance.h"
#include "grid/Masks.h"

#include <cmath>
#include <numeric>

namespace varseg::trust_region
{
namespace
{
/** Calls take(first voxel's index, offset in the box, lanes) for each packet of these rows that has a band voxel. */
template <typename Take>
void
ScanRows(const Level &  level,
         const Box &    box,
         const Field &  distance,
         float          reach,
         std::ptrdiff_t firstRow,
         std::ptrdiff_t endRow,
         Take &&        take)
{
  const Lattice part = level.lattice.Cropped(box);
  part.ForRows(firstRow, endRow, [&](std::ptrdiff_t offset, const Index & row) {
    Index                index = Sum(row, box.begin);
    const std::uint8_t * freedom = &level.freedom[level.lattice.Offset(index)];
    for (std::ptrdiff_t x = 0; x < part.size[0]; x += packetSize, index[0] += packetSize)
    {
      const int used = static_cast<int>(std::min<std::ptrdiff_t>(packetSize, part.size[0] - x));
      Lanes     lanes = 0;
      static constexpr std::array<Lanes, packetSize> bit{ 1,   2,   4,    8,    16,   32,   64,    128,
                                                          256, 512, 1024, 2048, 4096, 8192, 16384, 32768 };
      const auto                                     gather = [&](int count) {
        for (int lane = 0; lane < count; ++lane)
        {
          lanes |= bit[lane] & (0U - static_cast<Lanes>((std::abs(distance[offset + x + lane]) <= reach) &
                                                        (freedom[x + lane] == Movable)));
        }
      };
      // With a constant count the compiler vectorises it.
      used == packetSize ? gather(packetSize) : gather(used);
      if (lanes != 0)
      {
        take(index, offset + x, lanes);
      }
    }
  });
}
} // namespace

void
FindBand(const Workers &  workers,
         const Level &    level,
         const Boundary & boundary,
         const Mask &     object,
         const Box &      bounds,
         double           width,
         double           distanceScale,
         Band &           band)
{
  const Lattice & lattice = level.lattice;
  const auto      half = static_cast<float>(0.5 * lattice.SmallestSpacing());
  const auto      reach = static_cast<float>(1.0001 * std::min(width + half, 1e14));
  Box             box = lattice.Grown(bounds, reach);
  box.begin[0] -= box.begin[0] % packetSize;
  const Lattice part = lattice.Cropped(box);
  const Field   distance = SignedDistance(workers, part, Crop(lattice, object.data(), box).data(), 1.001F * reach);

  const std::ptrdiff_t rowsPerSlab = part.Rows() / part.size[part.dimension - 1] * (part.dimension == 2 ? 24 : 4);
  band.slabStart.assign((part.Rows() + rowsPerSlab - 1) / rowsPerSlab + 1, 0);
  workers.ForBlocks(part.Rows(), rowsPerSlab, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    std::ptrdiff_t count = 0;
    ScanRows(level, box, distance, reach, begin, end, [&](const Index &, std::ptrdiff_t, Lanes) { ++count; });
    band.slabStart[begin / rowsPerSlab + 1] = count;
  });
  std::partial_sum(band.slabStart.begin(), band.slabStart.end(), band.slabStart.begin());
  band.packets.clear();
  band.packets.resize(band.slabStart.back());
  workers.ForBlocks(part.Rows(), rowsPerSlab, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Packet * next = band.packets.data() + band.slabStart[begin / rowsPerSlab];
    ScanRows(level, box, distance, reach, begin, end, [&](const Index & index, std::ptrdiff_t offset, Lanes lanes) {
      Packet & packet = *next++ = { lattice.Offset(index), boundary.PlaceOf(index), lanes, 0, {}, {} };
      ForLanes(lanes, [&](int lane) {
        const float centers = distance[offset + lane];
        packet.inside |= static_cast<Lanes>(centers < 0.0F) << lane;
        packet.distance[lane] = static_cast<float>(distanceScale) * (centers - std::copysign(half, centers));
      });
    });
  });
}
} // namespace varseg::trust_region
