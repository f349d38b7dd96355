// SPDX-License-Identifier: Apache-2.0
#include "interactive/window/Window.h"

#include "grid/Scalars.h"
#include "interactive/window/Resampling.h"
#include "grid/Quantiles.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
/** An offset for each channel and a unit, from a few voxels, so that floats hold an image of any scale. */
struct Gauge
{
  std::vector<double> zero;
  double              unit{ 1.0 };
};

template <typename T>
Gauge
GaugeOf(const Scan & scan, const T * data, const Box & box)
{
  constexpr int                    probes = 257;
  constexpr Position               golden{ 0.7549, 0.5698, 0.4142, 0.2361, 0.6458, 0.3166 };
  std::vector<std::vector<double>> values(scan.channels);
  for (int probe = 0; probe < probes; ++probe)
  {
    Index          index{};
    std::ptrdiff_t offset = scan.first;
    for (int axis = 0; axis < scan.lattice.dimension; ++axis)
    {
      const double along = std::fmod(0.5 + probe * golden[axis], 1.0);
      index[axis] = box.begin[axis] + static_cast<std::ptrdiff_t>(along * (box.end[axis] - box.begin[axis]));
      offset += index[axis] * scan.stride[axis];
    }
    const bool isAllowed = !scan.allowed || scan.allowed[scan.lattice.Offset(index)] != 0;
    for (unsigned int channel = 0; channel < scan.channels && isAllowed; ++channel)
    {
      values[channel].push_back(static_cast<double>(data[offset * scan.channels + channel]));
    }
  }
  Gauge               gauge;
  std::vector<double> deviations;
  for (std::vector<double> & channel : values)
  {
    gauge.zero.push_back(channel.empty() ? 0.0 : Quantile(channel, 0.5));
    for (const double value : channel)
    {
      if (value != gauge.zero.back())
      {
        deviations.push_back(std::abs(value - gauge.zero.back()));
      }
    }
  }
  const double fallback = gauge.zero[0] != 0.0 ? std::abs(gauge.zero[0]) : 1.0;
  gauge.unit = deviations.empty() ? fallback : Quantile(deviations, 0.5);
  return gauge;
}

/** From first to last, about `skip` apart, and the same from either end. */
std::vector<std::ptrdiff_t>
SpreadEvenly(std::ptrdiff_t first, std::ptrdiff_t last, double skip)
{
  const auto span = static_cast<double>(last - first);
  const auto count = std::min(2 * static_cast<std::ptrdiff_t>(std::ceil(0.5 * (span / skip + 1.0))), last - first + 1);
  std::vector<std::ptrdiff_t> places(count, first);
  for (std::ptrdiff_t i = 0; 2 * i < count && count > 1; ++i)
  {
    const std::ptrdiff_t inward = std::lround(static_cast<double>(i) * span / static_cast<double>(count - 1));
    places[i] = first + inward;
    places[count - 1 - i] = last - inward;
  }
  return places;
}

/** Resamples only the cells that the taps read. */
Field
ResamplePart(const Lattice & cells, const Field & values, std::vector<Taps> taps)
{
  Box read;
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    std::vector<Taps::Run> & runs = taps[axis].runs;
    read.begin[axis] = runs.front().first;
    read.end[axis] = runs.back().first + static_cast<std::ptrdiff_t>(runs.back().weights.size());
    std::for_each(runs.begin(), runs.end(), [&](Taps::Run & run) { run.first -= read.begin[axis]; });
  }
  return Resample(cells.Cropped(read), Crop(cells, values.data(), read), taps);
}
} // namespace

Extent
ExtentOf(const Box & box)
{
  Extent extent{ PositionOf(box.begin), PositionOf(box.end) };
  for (int axis = 0; axis < maxDimension; ++axis)
  {
    extent.low[axis] -= 0.5;
    extent.high[axis] -= 0.5;
  }
  return extent;
}

Window::Window(const ScanLattice & scan, const Extent & extent)
  : Window(scan, extent, Lattice(std::vector<std::ptrdiff_t>(scan.dimension, CellsAnAxis(scan.dimension))).size)
{}

Window::Window(const ScanLattice & scan, const Extent & extent, const Index & cells)
  : m_Scan(scan)
  , m_Extent(extent)
  , m_Cells(std::vector<std::ptrdiff_t>(cells.begin(), cells.begin() + scan.dimension))
  , m_Picks(scan.dimension)
{
  const double picksACell = scan.dimension == 2 ? 6.0 : scan.dimension == 3 ? 2.5 : 1.5;
  const Box    voxels = Voxels();
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double skip = std::max(Step(axis) / picksACell, 1.0);
    const auto   spare = static_cast<std::ptrdiff_t>(std::ceil(skip));
    m_Picks[axis] = SpreadEvenly(std::max(voxels.begin[axis] - spare, scan.view.begin[axis]),
                                 std::min(voxels.end[axis] + spare, scan.view.end[axis]) - 1,
                                 skip);
  }
}

Box
Window::CellsAt(const Index & voxel) const
{
  Box box;
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    const double at = ToCell(axis, static_cast<double>(voxel[axis]));
    box.begin[axis] = std::lround(at - 1e-3);
    box.end[axis] = std::lround(at + 1e-3) + 1;
  }
  return Overlap(m_Cells.dimension, box, m_Cells.Whole());
}

double
Window::CellSide() const
{
  double volume = m_Scan.CellVolume();
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    volume *= Step(axis);
  }
  return std::pow(volume, 1.0 / m_Cells.dimension);
}

Position
Window::ToScan(const Index & cell) const
{
  Position position{};
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    position[axis] = ToScan(axis, static_cast<double>(cell[axis]));
  }
  return position;
}

Box
Window::Voxels() const
{
  Box box;
  for (int axis = 0; axis < m_Scan.dimension; ++axis)
  {
    box.begin[axis] = static_cast<std::ptrdiff_t>(m_Scan.Clamped(axis, std::ceil(m_Extent.low[axis])));
    box.end[axis] = static_cast<std::ptrdiff_t>(m_Scan.Clamped(axis, std::floor(m_Extent.high[axis]))) + 1;
    box.end[axis] = std::max(box.end[axis], box.begin[axis] + 1);
  }
  return box;
}

/** readRow(index, to) fills one row of picks; the index is that of the scan's row. */
template <typename ReadRow>
Field
Window::Gather(const Picks & picks, ReadRow && readRow) const
{
  std::vector<std::ptrdiff_t> sizes;
  std::vector<Taps>           taps;
  for (int axis = 0; axis < m_Scan.dimension; ++axis)
  {
    const std::vector<std::ptrdiff_t> & along = picks[axis];
    const auto                          gaps = static_cast<double>(along.size() - 1);
    const double skip = gaps > 0.0 ? static_cast<double>(along.back() - along.front()) / gaps : 1.0;
    sizes.push_back(static_cast<std::ptrdiff_t>(along.size()));
    taps.push_back(TapsBetween(
      (ToScan(axis, 0.0) - static_cast<double>(along[0])) / skip, Step(axis) / skip, m_Cells.size[axis], sizes.back()));
  }
  const Lattice picked(sizes);
  Field         values(picked.count);
  picked.ForRows(0, picked.Rows(), [&](std::ptrdiff_t offset, const Index & pick) {
    Index row{};
    for (int axis = 1; axis < picked.dimension; ++axis)
    {
      row[axis] = picks[axis][pick[axis]];
    }
    readRow(row, &values[offset]);
  });
  return Resample(picked, std::move(values), taps);
}

Field
Window::Valid(const Scan & scan) const
{
  Field valid(m_Cells.count, 1.0F);
  if (scan.allowed)
  {
    valid = Gather(m_Picks, [&](const Index & row, float * to) {
      const std::uint8_t * allowed = scan.allowed + m_Scan.Offset(row);
      std::transform(m_Picks[0].begin(), m_Picks[0].end(), to, [=](std::ptrdiff_t x) { return allowed[x] != 0; });
    });
  }
  std::for_each(valid.begin(), valid.end(), [](float & share) { share = share > 0.25F ? 1.0F : 0.0F; });
  ClearBeyond(m_Cells, CellsInScan(), valid.data());
  return valid;
}

Box
Window::CellsInScan() const
{
  Box within;
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    const auto   first = static_cast<double>(m_Scan.view.begin[axis]);
    const auto   last = static_cast<double>(m_Scan.view.end[axis] - 1);
    const auto   cells = static_cast<double>(m_Cells.size[axis]);
    const double slack = std::max(0.5, 0.5 * (Step(axis) - last + first)) + 1e-6;
    within.begin[axis] = static_cast<std::ptrdiff_t>(std::clamp(std::ceil(ToCell(axis, first - slack)), 0.0, cells));
    within.end[axis] =
      static_cast<std::ptrdiff_t>(std::clamp(std::floor(ToCell(axis, last + slack)) + 1.0, 0.0, cells));
  }
  return Overlap(m_Cells.dimension, within, m_Cells.Whole());
}

std::vector<Field>
Window::Sample(const Scan & scan) const
{
  // Far beyond any tissue, yet its square is a float.
  constexpr double limit = 1e12;
  return WithType(scan.scalar, scan.data, [&](const auto * data) {
    const Gauge                                gauge = GaugeOf(scan, data, Voxels());
    const double                               gain = 1.0 / gauge.unit;
    std::vector<Field>                         planes;
    std::vector<std::decay_t<decltype(*data)>> picked(m_Picks[0].size());
    for (unsigned int channel = 0; channel < scan.channels; ++channel)
    {
      planes.push_back(Gather(m_Picks, [&, zero = gauge.zero[channel]](const Index & row, float * to) {
        std::ptrdiff_t first = scan.first;
        for (int axis = 1; axis < m_Scan.dimension; ++axis)
        {
          first += row[axis] * scan.stride[axis];
        }
        const auto *         values = data + first * scan.channels + channel;
        const std::ptrdiff_t step = scan.stride[0] * scan.channels;
        const std::uint8_t * allowed = scan.allowed ? scan.allowed + m_Scan.Offset(row) : nullptr;
        // In two loops, so that the second is vectorised.
        std::transform(
          m_Picks[0].begin(), m_Picks[0].end(), picked.begin(), [=](std::ptrdiff_t x) { return values[x * step]; });
        std::transform(picked.begin(), picked.end(), to, [=](auto value) {
          const double scaled = (static_cast<double>(value) - zero) * gain;
          return static_cast<float>(std::is_integral_v<decltype(value)> && sizeof(value) <= 4
                                      ? scaled
                                      : std::min(std::max(scaled, -limit), limit));
        });
        for (std::size_t i = 0; allowed && i < picked.size(); ++i)
        {
          to[i] = allowed[m_Picks[0][i]] != 0 ? to[i] : 0.0F;
        }
      }));
    }
    return planes;
  });
}

Field
Window::SamplePicks(const Patch & patch, const Picks & picks) const
{
  if (Overlap(m_Scan.dimension, patch.box, Voxels()).IsEmpty())
  {
    return Field(m_Cells.count, 0.0F);
  }
  const std::ptrdiff_t begin = patch.box.begin[0];
  const auto           from = std::lower_bound(picks[0].begin(), picks[0].end(), begin);
  const auto           until = std::lower_bound(from, picks[0].end(), patch.box.end[0]);
  return Gather(picks, [&](Index row, float * to) {
    std::fill_n(to, picks[0].size(), 0.0F);
    row[0] = begin;
    if (const std::ptrdiff_t offset = patch.Find(row); offset >= 0)
    {
      const std::uint8_t * values = &patch.values[offset];
      std::transform(from, until, to + (from - picks[0].begin()), [=](std::ptrdiff_t x) { return values[x - begin]; });
    }
  });
}

Field
Window::Sample(const Patch & patch) const
{
  return SamplePicks(patch, m_Picks);
}

Field
Window::SampleExtruded(const Patch & patch, int axis) const
{
  Picks picks = m_Picks;
  picks[axis] = { patch.box.begin[axis] };
  return SamplePicks(patch, picks);
}

Field
Window::Sample(const ProbabilityMap & map, Field beyond) const
{
  const Window &    other = map.window;
  std::vector<Taps> taps;
  Box               reached;
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    const auto firstAfter = [&, cells = static_cast<double>(m_Cells.size[axis])](double voxel) {
      return static_cast<std::ptrdiff_t>(std::clamp(std::ceil(ToCell(axis, voxel)), 0.0, cells));
    };
    reached.begin[axis] = firstAfter(other.m_Extent.low[axis]);
    reached.end[axis] = firstAfter(other.m_Extent.high[axis]);
    if (reached.end[axis] <= reached.begin[axis])
    {
      return beyond;
    }
    taps.push_back(TapsBetween(other.ToCell(axis, ToScan(axis, static_cast<double>(reached.begin[axis]))),
                               Step(axis) / other.Step(axis),
                               reached.end[axis] - reached.begin[axis],
                               other.m_Cells.size[axis]));
  }
  Paste(m_Cells, ResamplePart(other.m_Cells, map.probability, std::move(taps)).data(), reached, beyond.data());
  return beyond;
}

Field
Window::Enlarge(const Field & values, const Box & box) const
{
  std::vector<Taps> taps(m_Cells.dimension);
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    const double first = ToCell(axis, static_cast<double>(box.begin[axis]));
    // A thick slice is labelled as its middle looks, so cells finer than the voxels are not averaged over all of it.
    const double step = 1.0 / Step(axis);
    for (std::ptrdiff_t voxel = 0; voxel < box.end[axis] - box.begin[axis]; ++voxel)
    {
      const double at = first + static_cast<double>(voxel) * step;
      taps[axis].runs.push_back(TapsBetween(at, 0.5 * step, 1, m_Cells.size[axis]).runs[0]);
    }
  }
  return ResamplePart(m_Cells, values, std::move(taps));
}

Box
Window::CellsUnder(const Box & box) const
{
  Box under;
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    const double reach = std::max(1.0, 0.5 / Step(axis));
    const auto   cell = [&](std::ptrdiff_t voxel, double shift) {
      const double at = ToCell(axis, static_cast<double>(voxel)) + shift;
      return static_cast<std::ptrdiff_t>(std::clamp(at, 0.0, static_cast<double>(m_Cells.size[axis] - 1)));
    };
    under.begin[axis] = cell(box.begin[axis], 1.0 - reach);
    under.end[axis] = cell(box.end[axis] - 1, reach) + 1;
  }
  return under;
}
} // namespace varseg::interactive
