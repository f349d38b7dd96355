// SPDX-License-Identifier: Apache-2.0
#include "trust_region/BandCut.h"

#include <atomic>
#include <cmath>

namespace varseg::trust_region
{
BandCut::BandCut(const Workers & workers, Boundary & boundary)
  : m_Workers(workers)
  , m_Boundary(boundary)
  , m_RoundedEntry(boundary.Places() / packetSize, -1)
  , m_IsStale(boundary.Places() / packetSize, 0)
  , m_NodeAt(Zeros<MaxFlow::Node>(boundary.Places()))
{
  double heaviest = 0.0;
  for (const Boundary::Tap & tap : boundary.Taps())
  {
    m_WeightBound += tap.floor + tap.gain;
    heaviest = std::max<double>(heaviest, tap.floor + tap.gain);
    const std::ptrdiff_t packets = std::lround(static_cast<double>(tap.step) / packetSize);
    if (packets != 0 && std::count(m_RowSteps.begin(), m_RowSteps.end(), packets) == 0)
    {
      m_RowSteps.push_back(packets);
    }
  }
  heaviest = std::max(heaviest, 1e-25);
  m_CapacityUnit = heaviest / MaxFlow::maxCapacity;
  m_ByteUnit = static_cast<float>(heaviest / 254.0);
  m_WeightBound = m_WeightBound / m_ByteUnit + 1.0F;
}

/** Even slabs, then odd ones, so that no two threads touch neighbouring voxels. */
template <typename Work>
void
BandCut::ForSlabsApart(const Band & band, Work && work) const
{
  const auto slabs = static_cast<std::ptrdiff_t>(band.slabStart.size()) - 1;
  for (const std::ptrdiff_t parity : { 0, 1 })
  {
    m_Workers.ForEach((slabs + 1 - parity) / 2, [&](std::ptrdiff_t task) {
      work(band.slabStart[2 * task + parity], band.slabStart[2 * task + parity + 1]);
    });
  }
}

/** Decides the voxels whose cost outweighs any neighbours, which needs no weights. */
void
BandCut::Open(const Band & band, float lambda)
{
  m_Undecided.resize(band.packets.size());
  m_Costs.resize(band.packets.size());
  ForPackets(m_Workers, band, [&, perUnit = 1.0F / m_ByteUnit, bound = m_WeightBound](std::ptrdiff_t number) {
    const Packet & packet = band.packets[number];
    RoundedCosts   costs;
    for (int lane = 0; lane < packetSize; ++lane)
    {
      costs[lane] = static_cast<std::int16_t>(
        std::min(std::max((packet.cost[lane] + lambda * packet.distance[lane]) * perUnit, -30000.0F), 30000.0F));
    }
    std::uint8_t * sides = m_Boundary.Sides() + packet.place;
    Lanes          undecided = 0;
    ForLanes(packet.movable, [&](int lane) {
      const bool isOpen = static_cast<float>(std::abs(costs[lane])) <= bound;
      sides[lane] = isOpen ? Undecided : (costs[lane] < 0 ? Inside : Outside);
      undecided |= static_cast<Lanes>(isOpen) << lane;
    });
    m_Costs[number] = costs;
    m_Undecided[number] = undecided;
    m_IsStale[packet.place / packetSize] = 1;
  });
}

void
BandCut::RoundWeights(const Band & band)
{
  const std::size_t           bytes = m_Boundary.Taps().size() * packetSize;
  const std::size_t           known = m_Rounded.size() / bytes;
  std::vector<std::ptrdiff_t> places;
  for (std::size_t number = 0; number < band.packets.size(); ++number)
  {
    if (std::int32_t & entry = m_RoundedEntry[band.packets[number].place / packetSize];
        entry < 0 && m_Undecided[number] != 0)
    {
      entry = static_cast<std::int32_t>(known + places.size());
      places.push_back(band.packets[number].place);
    }
  }
  if (known == 0)
  {
    m_Rounded.reserve(2 * places.size() * bytes); // Room that is never touched costs nothing, and a copy does.
  }
  m_Rounded.resize((known + places.size()) * bytes);
  m_Workers.ForBlocks(static_cast<std::ptrdiff_t>(places.size()), 512, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    for (std::ptrdiff_t i = begin; i < end; ++i)
    {
      m_Boundary.Round(places[i], m_ByteUnit, &m_Rounded[(known + i) * bytes]);
    }
  });
}

/** Visits the stale packets from one number towards another, and says whether it decided any voxel. */
bool
BandCut::Sweep(const Band & band, std::ptrdiff_t from, std::ptrdiff_t to)
{
  const Lanes firstLanes = m_Boundary.Taps().size() == 16 ? 0b11 : 0b1;
  const Lanes lastLanes = firstLanes == 1 ? 0x8000 : 0xC000;
  bool        hasDecided = false;
  for (std::ptrdiff_t number = from; number != to; number += to > from ? 1 : -1)
  {
    if (m_Undecided[number] == 0)
    {
      continue;
    }
    const Packet & packet = band.packets[number];
    std::uint8_t * isStale = &m_IsStale[packet.place / packetSize];
    if (std::exchange(*isStale, 0) == 0)
    {
      continue;
    }
    const std::size_t entry = m_RoundedEntry[packet.place / packetSize];
    const Lanes       decided =
      m_Boundary.Decide(packet.place, m_Costs[number], &m_Rounded[entry * m_Boundary.Taps().size() * packetSize]);
    if (decided == 0)
    {
      continue;
    }
    hasDecided = true;
    m_Undecided[number] &= ~decided;
    const std::ptrdiff_t before = (decided & firstLanes) != 0 ? -1 : 0;
    const std::ptrdiff_t after = (decided & lastLanes) != 0 ? 1 : 0;
    for (const std::ptrdiff_t step : m_RowSteps)
    {
      isStale[step + before] = isStale[step] = isStale[step + after] = 1;
    }
    isStale[before] = isStale[after] = 1;
    *isStale = 0;
  }
  return hasDecided;
}

void
BandCut::Reduce(const Band & band)
{
  for (std::atomic<bool> hasDecided{ true }; hasDecided.exchange(false);)
  {
    ForSlabsApart(band, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      for (bool isForward = true; isForward ? Sweep(band, begin, end) : Sweep(band, end - 1, begin - 1);
           isForward = !isForward)
      {
        hasDecided = true;
        m_Workers.CheckAbort();
      }
    });
  }
}

void
BandCut::NumberNodes(const Band & band)
{
  MaxFlow::Node                nodes = 0;
  const Buffer<std::ptrdiff_t> lastPlaces = std::exchange(m_Places, {});
  m_Former.clear();
  for (std::size_t number = 0; number < band.packets.size(); ++number)
  {
    ForLanes(m_Undecided[number], [&](int lane) {
      const std::ptrdiff_t place = m_Places.emplace_back(band.packets[number].place + lane);
      const MaxFlow::Node  former = std::exchange(m_NodeAt[place], nodes++);
      m_Former.push_back(static_cast<std::size_t>(former) < lastPlaces.size() && lastPlaces[former] == place ? former
                                                                                                             : -1);
    });
  }
  m_Degrees.resize(nodes);
  m_Edges.clear();
  m_Edges.resize(nodes * m_Boundary.Taps().size() / 2);
  ForPackets(m_Workers, band, [&](std::ptrdiff_t number) {
    if (m_Undecided[number] == 0)
    {
      return;
    }
    const std::ptrdiff_t                 place = band.packets[number].place;
    std::array<std::uint8_t, packetSize> degrees{};
    for (const Boundary::Tap & tap : m_Boundary.Taps())
    {
      const std::uint8_t * sides = m_Boundary.Sides() + place + tap.step;
      for (int lane = 0; lane < packetSize; ++lane)
      {
        degrees[lane] += static_cast<std::uint8_t>(sides[lane] == Undecided);
      }
    }
    ForLanes(m_Undecided[number], [&](int lane) { m_Degrees[m_NodeAt[place + lane]] = degrees[lane]; });
  });
}

/** Adds a packet's nodes, with their decided neighbours folded into their costs, and their forward edges. */
void
BandCut::Connect(const Packet & packet, Lanes undecided, double lambda)
{
  Boundary::Weights weights;
  m_Boundary.Weigh(packet.place, weights);
  const SideSums sums = m_Boundary.SumSides(packet.place, weights);
  const auto &   taps = m_Boundary.Taps();
  const double   perUnit = 1.0 / m_CapacityUnit;
  ForLanes(undecided, [&](int lane) {
    const std::ptrdiff_t place = packet.place + lane;
    const double cost = packet.cost[lane] + lambda * packet.distance[lane] + sums.outside[lane] - sums.inside[lane];
    const MaxFlow::Node node = m_NodeAt[place];
    const std::size_t   forward = taps.size() / 2;
    m_Flow.AddSupply(node, static_cast<std::int64_t>(-cost * perUnit));
    for (std::size_t k = 0; k < forward; ++k)
    {
      const std::ptrdiff_t other = place + taps[2 * k].step;
      m_Edges[node * forward + k] = m_Boundary.Sides()[other] != Undecided
                                      ? -1
                                      : m_Flow.AddEdge(node,
                                                       m_NodeAt[other],
                                                       static_cast<std::int32_t>(weights[2 * k][lane] * perUnit),
                                                       m_Former[node] < 0 ? 0 : m_Flows[m_Former[node] * forward + k]);
    }
  });
}

void
BandCut::KeepFlows()
{
  m_Flows.swap(m_Edges);
  m_Workers.ForItems(static_cast<std::ptrdiff_t>(m_Flows.size()),
                     [&](std::ptrdiff_t i) { m_Flows[i] = m_Flows[i] < 0 ? 0 : m_Flow.FlowAlong(m_Flows[i]); });
}

std::vector<Lanes>
BandCut::Solve(const Band & band, double lambda)
{
  KeepFlows();
  Open(band, static_cast<float>(lambda));
  RoundWeights(band);
  Reduce(band);
  NumberNodes(band);
  m_Flow.Reset(m_Degrees);
  ForSlabsApart(band, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    for (std::ptrdiff_t number = begin; number < end; ++number)
    {
      if (m_Undecided[number] != 0)
      {
        Connect(band.packets[number], m_Undecided[number], lambda);
      }
    }
  });
  m_Flow.Solve(m_Workers);

  std::vector<Lanes> changed(band.packets.size());
  ForPackets(m_Workers, band, [&](std::ptrdiff_t number) {
    const Packet & packet = band.packets[number];
    std::uint8_t * sides = m_Boundary.Sides() + packet.place;
    ForLanes(m_Undecided[number],
             [&](int lane) { sides[lane] = m_Flow.IsOnSourceSide(m_NodeAt[packet.place + lane]) ? Inside : Outside; });
    Lanes inside = 0;
    for (int lane = 0; lane < packetSize; ++lane)
    {
      inside |= static_cast<Lanes>(sides[lane] == Inside) << lane;
    }
    changed[number] = (inside ^ packet.inside) & packet.movable;
  });
  return changed;
}
} // namespace varseg::trust_region
