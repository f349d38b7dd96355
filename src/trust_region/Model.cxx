// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Model.h"

#include "grid/Masks.h"

#include <cmath>
#include <cstring>
#include <tuple>

namespace varseg::trust_region
{
namespace
{
/** Calls visit(offset, length, index) for each run of consecutive offsets within a row. */
template <typename Visit>
void
ForRuns(const Lattice & lattice, const std::vector<std::ptrdiff_t> & offsets, Visit && visit)
{
  for (std::size_t first = 0; first < offsets.size();)
  {
    const Index    index = lattice.IndexOf(offsets[first]);
    std::ptrdiff_t length = 1;
    while (first + length < offsets.size() && offsets[first + length] == offsets[first] + length &&
           index[0] + length < lattice.size[0])
    {
      ++length;
    }
    visit(offsets[first], length, index);
    first += length;
  }
}
} // namespace

Model::Model(const Workers & workers, Level & level, Energy energy, StepRules rules, Mask object)
  : m_Workers(workers)
  , m_Level(level)
  , m_Energy(std::move(energy))
  , m_Rules(std::move(rules))
  , m_Boundary(workers, level, m_Energy.neighbors, m_Energy.lengthScale, m_Energy.contrastFloor)
  , m_Cut(workers, m_Boundary)
  , m_Object(std::move(object))
  , m_Bounds(BoundsOf(workers, level.lattice, m_Object.data()))
  , m_Count(CountEqual(workers, m_Object, 1))
  , m_Capacity(level.lattice.count - CountEqual(workers, level.freedom, Excluded))
{
  m_Exact = m_Energy.dataScale * FillSides();
  m_Exact += BoundaryLength();
  for (const auto & term : m_Energy.terms)
  {
    term->Begin(m_Object, m_Count);
  }
  TermsChanged();
}

/** Tells the boundary of the object, and returns the sum of its voxels' data. */
double
Model::FillSides()
{
  const Lattice & lattice = m_Level.lattice;
  const auto      fillRow = [&](double & sum, std::ptrdiff_t offset, const Index & index) {
    for (std::ptrdiff_t x = 0, end = 0; x < lattice.size[0]; x = end)
    {
      end = EndOfRun(&m_Object[offset], x, lattice.size[0]);
      if (m_Object[offset + x] != 0)
      {
        std::fill_n(m_Boundary.Sides() + m_Boundary.PlaceOf(index) + x, end - x, Inside);
        const float * data = m_Level.data.data();
        sum += m_Level.data.empty() ? 0.0 : std::accumulate(data + offset + x, data + offset + end, 0.0);
      }
    }
  };
  return m_Workers.ReduceRows(lattice, 0.0, fillRow, [](double & total, double sum) { total += sum; });
}

void
Model::Apply(const Change & change)
{
  for (const Side side : { Inside, Outside })
  {
    ForRuns(m_Level.lattice,
            side == Inside ? change.added : change.removed,
            [&](std::ptrdiff_t offset, std::ptrdiff_t length, const Index & index) {
              std::fill_n(&m_Object[offset], length, side);
              std::fill_n(m_Boundary.Sides() + m_Boundary.PlaceOf(index), length, side);
              Box run{ index, index };
              for (int axis = 0; axis < m_Level.lattice.dimension; ++axis)
              {
                run.end[axis] += axis == 0 ? length : 1;
              }
              m_Bounds.Include(run);
            });
  }
  m_Count += change.Growth();
  for (const auto & term : m_Energy.terms)
  {
    term->Apply(change);
  }
  TermsChanged();
}

void
Model::Accept(const Step & step)
{
  Apply(step.change);
  m_Exact += step.exactChange;
}

void
Model::TermsChanged()
{
  m_Regional = RegionalAfter({});
  m_IsBandCurrent = false;
}

double
Model::RegionalAfter(const Change & change) const
{
  const std::ptrdiff_t count = m_Count + change.Growth();
  if (count == 0 || count == m_Capacity)
  {
    return std::numeric_limits<double>::infinity();
  }
  double value = 0.0;
  for (const auto & term : m_Energy.terms)
  {
    value += term->ValueAfter(change);
  }
  return value;
}

double
Model::BoundaryLength() const
{
  Box box = m_Bounds;
  box.begin[0] -= box.begin[0] % packetSize;
  const Lattice part = m_Level.lattice.Cropped(box);
  const auto    addRow = [&](double & length, std::ptrdiff_t, const Index & row) {
    Boundary::Weights    weights;
    const std::ptrdiff_t first = m_Boundary.PlaceOf(Sum(row, box.begin));
    for (std::ptrdiff_t place = first; place < first + part.size[0]; place += packetSize)
    {
      const std::uint8_t * sides = m_Boundary.Sides() + place;
      const auto           meetsOutside = [&](const Boundary::Tap & tap) {
        return std::memchr(sides + tap.step, Outside, packetSize) != nullptr;
      };
      if (std::count(sides, sides + packetSize, Inside) == 0 ||
          std::none_of(m_Boundary.Taps().begin(), m_Boundary.Taps().end(), meetsOutside))
      {
        continue;
      }
      m_Boundary.Weigh(place, weights);
      const SideSums sums = m_Boundary.SumSides(place, weights);
      for (int lane = 0; lane < packetSize; ++lane)
      {
        length += sides[lane] == Inside ? sums.outside[lane] : 0.0F;
      }
    }
  };
  return m_Workers.ReduceRows(part, 0.0, addRow, [](double & total, double length) { total += length; });
}

const Band &
Model::GetBand()
{
  if (std::exchange(m_IsBandCurrent, true))
  {
    return m_Band;
  }
  const Lattice & lattice = m_Level.lattice;
  const double    radius = BallRadius(lattice.dimension, static_cast<double>(m_Count) * lattice.CellVolume());
  FindBand(
    m_Workers, m_Level, m_Boundary, m_Object, m_Bounds, m_Rules.bandWidth(radius), m_Energy.distanceScale, m_Band);
  if (!m_Level.data.empty())
  {
    ForPackets(m_Workers, m_Band, [&, scale = static_cast<float>(m_Energy.dataScale)](std::ptrdiff_t number) {
      Packet &      packet = m_Band.packets[number];
      const float * data = &m_Level.data[packet.offset];
      std::transform(data,
                     data + std::min<std::ptrdiff_t>(packetSize, lattice.count - packet.offset),
                     packet.cost.begin(),
                     [scale](float cost) { return scale * cost; });
    });
  }
  for (const auto & term : m_Energy.terms)
  {
    term->AddGradient(m_Workers, m_Band);
  }
  return m_Band;
}

/** Gives these voxels one side if they are in the current object, and another if not. */
void
Model::SetSides(const std::vector<Lanes> & lanes, Side ofInside, Side ofOutside)
{
  for (std::size_t number = 0; number < lanes.size(); ++number)
  {
    const Packet & packet = m_Band.packets[number];
    ForLanes(lanes[number], [&](int lane) {
      m_Boundary.Sides()[packet.place + lane] = (packet.inside >> lane & 1) != 0 ? ofInside : ofOutside;
    });
  }
}

/** Takes back the added voxels that no path of faces joins to what stays of the object. */
void
Model::DropDetached(std::vector<Lanes> & changed)
{
  SetSides(changed, Outside, Undecided);
  std::uint8_t *              sides = m_Boundary.Sides();
  const auto                  firstFace = m_Boundary.Taps().begin();
  const auto                  endFace = firstFace + 2 * m_Level.lattice.dimension;
  std::vector<std::ptrdiff_t> open;
  for (std::size_t number = 0; number < changed.size(); ++number)
  {
    ForLanes(changed[number], [&](int lane) {
      open.push_back(m_Band.packets[number].place + lane);
      while (!open.empty())
      {
        const std::ptrdiff_t place = open.back();
        open.pop_back();
        if (sides[place] != Undecided ||
            std::none_of(firstFace, endFace, [&](const auto & tap) { return sides[place + tap.step] == Inside; }))
        {
          continue;
        }
        sides[place] = Inside;
        std::for_each(firstFace, endFace, [&](const auto & tap) {
          if (sides[place + tap.step] == Undecided)
          {
            open.push_back(place + tap.step);
          }
        });
      }
    });
  }
  for (std::size_t number = 0; number < changed.size(); ++number)
  {
    ForLanes(changed[number], [&](int lane) {
      if (std::uint8_t & side = sides[m_Band.packets[number].place + lane]; side == Undecided)
      {
        side = Outside;
        changed[number] &= ~(Lanes{ 1 } << lane);
      }
    });
  }
}

/** Works from the changed voxels alone, so that a small fall is not lost in the rounding of a large energy. Puts the
 * boundary's sides back to the current object. */
Step
Model::Measure(const std::vector<Lanes> & changed)
{
  enum
  {
    Length,
    Cost,
    Data,
    Distance,
    SumCount
  };
  using Sums = std::array<double, SumCount>;
  // Pairs of changed voxels keep their cost, so only the decided neighbours count.
  SetSides(changed, Undecided, Undecided);
  const auto sumPackets = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Sums              sums{};
    Boundary::Weights weights;
    for (std::ptrdiff_t number = begin; number < end; ++number)
    {
      if (changed[number] == 0)
      {
        continue;
      }
      const Packet & packet = m_Band.packets[number];
      m_Boundary.Weigh(packet.place, weights);
      const SideSums sides = m_Boundary.SumSides(packet.place, weights);
      ForLanes(changed[number], [&](int lane) {
        const double sign = (packet.inside >> lane & 1) != 0 ? -1.0 : 1.0;
        sums[Length] += sign * (static_cast<double>(sides.outside[lane]) - sides.inside[lane]);
        sums[Cost] += sign * packet.cost[lane];
        sums[Data] += m_Level.data.empty() ? 0.0 : sign * m_Level.data[packet.offset + lane];
        sums[Distance] += sign * packet.distance[lane];
      });
    }
    return sums;
  };
  const Sums sums =
    m_Workers.Reduce(static_cast<std::ptrdiff_t>(changed.size()), 512, Sums{}, sumPackets, AddEach<Sums>);
  SetSides(changed, Inside, Outside);

  Step step;
  step.predicted = -(sums[Length] + sums[Cost]);
  step.distance = sums[Distance];
  step.exactChange = sums[Length] + m_Energy.dataScale * sums[Data];
  for (std::size_t number = 0; number < changed.size(); ++number)
  {
    const Packet & packet = m_Band.packets[number];
    ForLanes(changed[number], [&](int lane) {
      ((packet.inside >> lane & 1) != 0 ? step.change.removed : step.change.added).push_back(packet.offset + lane);
    });
  }
  step.actual = m_Regional - RegionalAfter(step.change) - step.exactChange;
  return step;
}

Step
Model::Nudge(std::ptrdiff_t growth)
{
  const Band &                                     band = GetBand();
  const Side                                       target = growth > 0 ? Inside : Outside;
  const auto                                       firstFace = m_Boundary.Taps().begin();
  std::vector<std::tuple<float, std::size_t, int>> surface;
  Boundary::Weights                                weights;
  for (std::size_t number = 0; number < band.packets.size(); ++number)
  {
    const Packet & packet = band.packets[number];
    Lanes          touching = 0;
    ForLanes(packet.movable & (growth > 0 ? ~packet.inside : packet.inside), [&](int lane) {
      const auto isTarget = [&](const auto & tap) {
        return m_Boundary.Sides()[packet.place + lane + tap.step] == target;
      };
      touching |= static_cast<Lanes>(std::any_of(firstFace, firstFace + 2 * m_Level.lattice.dimension, isTarget))
                  << lane;
    });
    if (touching == 0)
    {
      continue;
    }
    m_Boundary.Weigh(packet.place, weights);
    const SideSums sums = m_Boundary.SumSides(packet.place, weights);
    ForLanes(touching, [&](int lane) {
      const float cost = packet.cost[lane] + sums.outside[lane] - sums.inside[lane];
      surface.emplace_back(growth > 0 ? cost : -cost, number, lane);
    });
  }
  const auto taken = std::min<std::ptrdiff_t>(std::abs(growth), static_cast<std::ptrdiff_t>(surface.size() + 7) / 8);
  std::nth_element(surface.begin(), surface.begin() + taken, surface.end());
  std::vector<Lanes> changed(band.packets.size(), 0);
  std::for_each_n(surface.begin(), taken, [&](const auto & voxel) {
    changed[std::get<1>(voxel)] |= Lanes{ 1 } << std::get<2>(voxel);
  });
  return Measure(changed);
}

Step
Model::Cut(double lambda)
{
  ++m_Cuts;
  std::vector<Lanes> changed = otherSolver ? otherSolver(GetBand(), lambda) : m_Cut.Solve(GetBand(), lambda);
  if (m_Rules.isConnected)
  {
    DropDetached(changed);
  }
  Step step = Measure(changed);
  // A tie with the current object is no move.
  if (step.predicted <= 1e-6 * std::abs(step.exactChange))
  {
    step = {};
  }
  step.lambda = lambda;
  return step;
}
} // namespace varseg::trust_region
