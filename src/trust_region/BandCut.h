// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "trust_region/Band.h"
#include "trust_region/MaxFlow.h"

namespace varseg::trust_region
{
/** Solves the trust-region sub-problem exactly. Most voxels can be decided by comparing their own cost with their
 * neighbours' weights; repeated to a fixed point, that leaves a small graph for the max-flow. */
class BandCut
{
public:
  BandCut(const Workers & workers, Boundary & boundary);

  /** Minimises the length plus the sum of cost + lambda distance over the object. Leaves the result in the boundary's
   * sides, and returns for each packet the voxels that differ from the current object. */
  std::vector<Lanes>
  Solve(const Band & band, double lambda);

private:
  template <typename Work>
  void
  ForSlabsApart(const Band & band, Work && work) const;
  void
  Open(const Band & band, float lambda);
  void
  RoundWeights(const Band & band);
  void
  Reduce(const Band & band);
  bool
  Sweep(const Band & band, std::ptrdiff_t from, std::ptrdiff_t to);
  void
  NumberNodes(const Band & band);
  void
  KeepFlows();
  void
  Connect(const Packet & packet, Lanes undecided, double lambda);

  Workers    m_Workers;
  Boundary & m_Boundary;
  /** The heaviest weight is the largest capacity in one unit, and the largest byte in the other. */
  double m_CapacityUnit{ 1.0 };
  float  m_ByteUnit{ 1.0F };
  /** The most bytes that any voxel's weights add up to. */
  float m_WeightBound{ 0.0F };
  /** The reduction visits a packet many times, so it keeps rounded weights: for each packet of the boundary's arrays,
   * the number of its entry or -1. */
  Buffer<std::int32_t> m_RoundedEntry;
  Buffer<std::uint8_t> m_Rounded;
  /** From a packet to those that hold its neighbours in other rows. */
  std::vector<std::ptrdiff_t> m_RowSteps;
  /** For each packet of the boundary's arrays: a neighbour was decided since its last visit. */
  Mask m_IsStale;
  /** For each packet of the band. */
  std::vector<Lanes>   m_Undecided;
  Buffer<RoundedCosts> m_Costs;
  /** For each place; valid where the side is Undecided, and else what it last was. */
  Buffer<MaxFlow::Node> m_NodeAt;
  Buffer<std::uint8_t>  m_Degrees;
  MaxFlow               m_Flow;
  /** For each node: its place, and its number in the last graph or -1. */
  Buffer<std::ptrdiff_t> m_Places;
  Buffer<MaxFlow::Node>  m_Former;
  /** For each node and forward tap: the edge, or -1; and the last graph's flows, from which the next one starts. */
  Buffer<std::int32_t> m_Edges;
  Buffer<std::int32_t> m_Flows;
};
} // namespace varseg::trust_region
