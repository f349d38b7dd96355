#include "interactive/Window.h"

#include "grid/Scalars.h"
#include "interactive/Resampling.h"
#include "statistics/Quantiles.h"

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

std::ptrdiff_t
Window::CellsAnAxis(int dimension)
{
  constexpr std::array<std::ptrdiff_t, maxDimension + 1> cells{ 0, 0, 96, 32, 20, 10, 8 };
  return cells.at(dimension);
}

Window::Window(const Lattice & scan, const Extent & extent)
  : m_Scan(scan)
  , m_Extent(extent)
  , m_Cells(std::vector<std::ptrdiff_t>(scan.dimension, CellsAnAxis(scan.dimension)))
  , m_Picks(scan.dimension)
{
  const double picksACell = scan.dimension == 2 ? 6.0 : scan.dimension == 3 ? 3.0 : 1.5;
  const Box    voxels = Voxels();
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const auto           skip = static_cast<std::ptrdiff_t>(std::ceil(Step(axis) / picksACell));
    const std::ptrdiff_t end = std::min(voxels.end[axis] + skip, scan.size[axis]);
    for (std::ptrdiff_t at = std::max<std::ptrdiff_t>(voxels.begin[axis] - 1, 0); at < end; at += skip)
    {
      m_Picks[axis].push_back(at);
    }
  }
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
    const auto last = static_cast<double>(m_Scan.size[axis] - 1);
    box.begin[axis] = static_cast<std::ptrdiff_t>(std::clamp(std::ceil(m_Extent.low[axis]), 0.0, last));
    box.end[axis] = static_cast<std::ptrdiff_t>(std::clamp(std::floor(m_Extent.high[axis]), 0.0, last)) + 1;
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
    const double                        skip = along.size() > 1 ? static_cast<double>(along[1] - along[0]) : 1.0;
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
  const auto isWithin = [&](int axis, std::ptrdiff_t cell) {
    const double at = ToScan(axis, static_cast<double>(cell));
    // A scan thinner than a cell still gets one.
    const double slack = std::max(0.5, 0.5 * (Step(axis) - static_cast<double>(m_Scan.size[axis] - 1)));
    return at >= -slack && at <= static_cast<double>(m_Scan.size[axis] - 1) + slack;
  };
  Field alongRow(m_Cells.size[0]);
  for (std::ptrdiff_t x = 0; x < m_Cells.size[0]; ++x)
  {
    alongRow[x] = isWithin(0, x) ? 1.0F : 0.0F;
  }
  m_Cells.ForRows(0, m_Cells.Rows(), [&](std::ptrdiff_t offset, const Index & cell) {
    bool isRowWithin = true;
    for (int axis = 1; axis < m_Cells.dimension; ++axis)
    {
      isRowWithin = isRowWithin && isWithin(axis, cell[axis]);
    }
    for (std::ptrdiff_t x = 0; x < m_Cells.size[0]; ++x)
    {
      valid[offset + x] = isRowWithin && valid[offset + x] > 0.25F ? alongRow[x] : 0.0F;
    }
  });
  return valid;
}

std::vector<Field>
Window::Sample(const Scan & scan) const
{
  // Far beyond any tissue, yet its square is a float.
  constexpr double limit = 1e12;
  return WithType(scan.scalar, scan.data, [&](const auto * data) {
    const Gauge        gauge = GaugeOf(scan, data, Voxels());
    const double       gain = 1.0 / gauge.unit;
    std::vector<Field> planes;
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
        for (const std::ptrdiff_t x : m_Picks[0])
        {
          const double value = allowed && allowed[x] == 0 ? 0.0 : (static_cast<double>(values[x * step]) - zero) * gain;
          *to++ = static_cast<float>(std::min(std::max(value, -limit), limit));
        }
      }));
    }
    return planes;
  });
}

Field
Window::SamplePicks(const Patch & patch, const Picks & picks) const
{
  if (patch.values.empty())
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
Window::Sample(const Window & other, const Field & values, Field beyond) const
{
  std::vector<Taps> taps;
  Box               reached;
  for (int axis = 0; axis < m_Cells.dimension; ++axis)
  {
    const std::ptrdiff_t cells = m_Cells.size[axis];
    const auto           firstAfter = [&](double voxel) {
      return static_cast<std::ptrdiff_t>(std::clamp(std::ceil(ToCell(axis, voxel)), 0.0, static_cast<double>(cells)));
    };
    taps.push_back(TapsBetween(other.ToCell(axis, ToScan(axis, 0.0)), Step(axis) / other.Step(axis), cells, cells));
    reached.begin[axis] = firstAfter(other.m_Extent.low[axis]);
    reached.end[axis] = firstAfter(other.m_Extent.high[axis]);
  }
  const Field moved = Resample(m_Cells, values, taps);
  m_Cells.ForVoxels(reached, [&](std::ptrdiff_t offset, const Index &) { beyond[offset] = moved[offset]; });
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
  return Resample(m_Cells, values, taps);
}
} // namespace varseg::interactive
