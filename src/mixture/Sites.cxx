// SPDX-License-Identifier: Apache-2.0
#include "mixture/Sites.h"

#include "grid/Limits.h"
#include "grid/Masks.h"
#include "mixture/Kernels.h"

#include <cmath>

namespace varseg::mixture
{
namespace
{
std::ptrdiff_t
Padded(std::ptrdiff_t count)
{
  return (count + packetSize - 1) / packetSize * packetSize;
}
} // namespace

Sites::Sites(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask)
  : m_Workers(workers)
  , m_Lattice(lattice)
  , m_Mask(mask)
  , m_Bases(2 * lattice.Rows())
  , m_LongestRun(Padded((lattice.size[0] + 1) / 2))
  , m_PlaneLength(m_LongestRun) // The planes begin with zeros that stand in for the rows beyond the lattice.
{
  RequireMemory(2.0 * (sizeof(Run) + sizeof(float) * packetSize) * static_cast<double>(lattice.Rows()),
                "Listing the rows");
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    m_AxisWeights[axis] = std::max(std::pow(lattice.SmallestSpacing() / lattice.spacing[axis], 2), 1e-6);
  }
  const std::vector<Span> spans = FindSpans();
  m_Runs.reserve(2 *
                 std::count_if(spans.begin(), spans.end(), [](const Span & span) { return span.end > span.begin; }));
  PlaceColor(spans, 0);
  m_FirstColorRuns = RunCount();
  PlaceColor(spans, 1);
  m_Inside = PlaneStore(1, m_PlaneLength);
  workers.ForBlocks(RunCount(), RunsPerBlock(), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    std::for_each(m_Runs.begin() + begin, m_Runs.begin() + end, [&](Run & run) {
      Link(run);
      for (std::ptrdiff_t i = 0; i < run.count; ++i)
      {
        m_Inside[0][run.position + i] = !mask || mask[run.offset + 2 * i] != 0 ? 1.0F : 0.0F;
      }
    });
  });
}

std::vector<Sites::Span>
Sites::FindSpans() const
{
  std::vector<Span> spans(m_Lattice.Rows(), { 0, m_Lattice.size[0] });
  if (m_Mask)
  {
    m_Workers.ForRows(m_Lattice, [&](std::ptrdiff_t offset, const Index & index) {
      const Box bounds = BoundsOfRow(m_Lattice, index, m_Mask + offset);
      spans[offset / m_Lattice.size[0]] = { bounds.begin[0], bounds.end[0] };
    });
  }
  return spans;
}

Sites::Span
Sites::StoredSpan(const std::vector<Span> & spans, std::ptrdiff_t row, const Index & index) const
{
  Span       stored{ m_Lattice.size[0], 0 };
  const auto include = [&stored](const Span & span, std::ptrdiff_t margin) {
    if (span.end > span.begin)
    {
      stored = { std::min(stored.begin, span.begin - margin), std::max(stored.end, span.end + margin) };
    }
  };
  include(spans[row], 1);
  for (int axis = 1; axis < m_Lattice.dimension; ++axis)
  {
    const std::ptrdiff_t step = m_Lattice.stride[axis] / m_Lattice.size[0];
    include(spans[index[axis] > 0 ? row - step : row], 0);
    include(spans[index[axis] + 1 < m_Lattice.size[axis] ? row + step : row], 0);
  }
  return stored;
}

void
Sites::PlaceColor(const std::vector<Span> & spans, int color)
{
  m_Lattice.ForRows(0, m_Lattice.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    const std::ptrdiff_t row = offset / m_Lattice.size[0];
    const Span           stored = StoredSpan(spans, row, index);
    if (stored.end <= stored.begin)
    {
      return;
    }
    std::ptrdiff_t parity = color;
    for (const std::ptrdiff_t coordinate : index)
    {
      parity ^= coordinate & 1;
    }
    m_Bases[2 * row + parity] = m_PlaneLength - (stored.begin + 2) / 2;
    m_PlaneLength = m_Bases[2 * row + parity] + (stored.end + 1) / 2 + 1;
    const std::ptrdiff_t first = spans[row].begin + ((spans[row].begin ^ parity) & 1);
    if (const std::ptrdiff_t count = (spans[row].end - first + 1) / 2; count > 0)
    {
      m_Runs.push_back({ Place(row, first), offset + first, count, Padded(count), {} });
      m_PlaneLength = std::max(m_PlaneLength, m_Runs.back().position + m_Runs.back().length);
    }
  });
  // A run's padding reads past its neighbours' ends, which must not reach the colour that is being written.
  m_PlaneLength += packetSize;
}

void
Sites::Link(Run & run) const
{
  const Index          index = m_Lattice.IndexOf(run.offset);
  const std::ptrdiff_t row = run.offset / m_Lattice.size[0];
  run.neighbors[0] = Place(row, index[0] - 1);
  run.neighbors[1] = Place(row, index[0] + 1);
  for (std::ptrdiff_t axis = 1; axis < m_Lattice.dimension; ++axis)
  {
    const std::ptrdiff_t step = m_Lattice.stride[axis] / m_Lattice.size[0];
    run.neighbors[2 * axis] = index[axis] > 0 ? Place(row - step, index[0]) : 0;
    run.neighbors[2 * axis + 1] = index[axis] + 1 < m_Lattice.size[axis] ? Place(row + step, index[0]) : 0;
  }
}

double
Sites::AxisWeight(int axis) const
{
  return m_AxisWeights[axis];
}

std::ptrdiff_t
Sites::Position(const Index & index) const
{
  if (!m_Lattice.Contains(index))
  {
    return -1;
  }
  const std::ptrdiff_t offset = m_Lattice.Offset(index);
  return !m_Mask || m_Mask[offset] != 0 ? Place(offset / m_Lattice.size[0], index[0]) : -1;
}

Field
Sites::Unpack(const float * plane) const
{
  Field values(m_Lattice.count, 0.0F);
  ForSites([&](std::ptrdiff_t position, std::ptrdiff_t offset) { values[offset] = plane[position]; });
  return values;
}

void
Sites::Average(const float * source, float * target) const
{
  ForBlocks([&](const Run * begin, const Run * end) { AverageWithNeighbors(*this, begin, end, source, target); });
}

void
Sites::Blur(const Planes & planes, int count) const
{
  const PlaneStore once(1, m_PlaneLength);
  for (int plane = 0; plane < count; ++plane)
  {
    Average(planes[plane], once[0]);
    Average(once[0], planes[plane]);
  }
}
} // namespace varseg::mixture
