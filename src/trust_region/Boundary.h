// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Packet.h"
#include "trust_region/Level.h"

namespace varseg::trust_region
{
using PacketValues = std::array<float, packetSize>;
using RoundedCosts = std::array<std::int16_t, packetSize>;
/** One bit for each voxel of a packet. */
using Lanes = std::uint32_t;

template <typename Visit>
void
ForLanes(Lanes lanes, Visit && visit)
{
  for (; lanes != 0; lanes &= lanes - 1)
  {
    visit(LowestBit(lanes));
  }
}

/** Where a voxel stands while a cut is worked out. Absent ones are outside the mask or the image. */
enum Side : std::uint8_t
{
  Outside,
  Inside,
  Undecided,
  Absent
};

/** The weights that join each voxel of a packet to its neighbours on each side. */
struct SideSums
{
  PacketValues outside;
  PacketValues inside;
};

/** The contrast-sensitive length term, Q. Storing the weights would take 52 bytes a voxel in 3-D, so they are computed
 * where needed. Voxels are addressed by "places" in arrays with a margin of absent voxels, which spares every test
 * for the border. */
class Boundary
{
public:
  static constexpr int maxTaps = 2 * maxDimension * maxDimension;
  using Weights = std::array<PacketValues, maxTaps>;

  /** A neighbour, whose weight is floor + gain 2^(rate |difference|^2). */
  struct Tap
  {
    std::ptrdiff_t step;
    float          floor;
    float          gain;
    float          rate;
  };

  /** Takes the level's planes. A plain boundary costs `scale` times its area. All voxels begin Outside or Absent. */
  Boundary(const Workers & workers, Level & level, unsigned int neighbors, double scale, double contrastFloor);

  std::ptrdiff_t
  PlaceOf(const Index & index) const
  {
    return m_Margin + m_Padded.Offset(index);
  }
  std::ptrdiff_t
  Places() const
  {
    return static_cast<std::ptrdiff_t>(m_Sides.size());
  }
  const Lattice &
  Padded() const
  {
    return m_Padded;
  }
  /** Opposite neighbours come in pairs, the forward one first. The first pair is along the row. */
  const std::vector<Tap> &
  Taps() const
  {
    return m_Taps;
  }
  std::uint8_t *
  Sides()
  {
    return m_Sides.data();
  }
  const std::uint8_t *
  Sides() const
  {
    return m_Sides.data();
  }
  const std::vector<Field> &
  Planes() const
  {
    return m_Planes;
  }

  /** For the packet at a place. */
  void
  Weigh(std::ptrdiff_t place, Weights & weights) const;
  SideSums
  SumSides(std::ptrdiff_t place, const Weights & weights) const;
  /** Writes a packet's weights in whole `unit`s, packetSize bytes for each tap, and 0 towards absent voxels. */
  void
  Round(std::ptrdiff_t place, float unit, std::uint8_t * rounded) const;
  /** Decides each undecided voxel whose cost of being inside outweighs what its neighbours and the rounding could
   * change, again and again within the packet. Costs are in the same units. Returns the voxels that it decided. */
  Lanes
  Decide(std::ptrdiff_t place, const RoundedCosts & costs, const std::uint8_t * rounded);

private:
  std::vector<double>
  MeanSquaredDifferences(const Workers & workers) const;

  Lattice              m_Padded;
  std::ptrdiff_t       m_Margin{ 0 };
  std::vector<Tap>     m_Taps;
  std::vector<Field>   m_Planes;
  Buffer<std::uint8_t> m_Sides;
};
} // namespace varseg::trust_region
