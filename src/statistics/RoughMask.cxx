// SPDX-License-Identifier: Apache-2.0
#include "statistics/RoughMask.h"

#include "grid/Interpolation.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Smoothing.h"
#include "statistics/PlainObject.h"
#include "grid/Quantiles.h"
#include "grid/Ramp.h"

#include <cmath>

namespace varseg
{
namespace
{
// Lengths, in radii of a ball of the start's volume.
/** How deep the histograms' samples reach on either side of the boundary. */
constexpr double shellDepth = 0.4;
/** The usual error of a start. The first samples keep this far from it. */
constexpr double usualError = 0.1;
/** The tolerance of an outline that lies on the boundary all round, of one that only keeps near it, and of a shape. */
constexpr double preciseTolerance = 0.015;
constexpr double roughTolerance = 0.24;
constexpr double shapeTolerance = 2.0;

/** No other term of a core overturns these. */
constexpr float settledOdds = 4.0F;

double
Between(double from, double to, double share)
{
  return from * std::pow(to / from, share);
}

Mask
WherePositive(const Field & values)
{
  Mask mask(values.size());
  std::transform(values.begin(), values.end(), mask.begin(), [](float value) { return value > 0.0F; });
  return mask;
}

/** The samples reach the next slice, unless that is farther than the object is large. */
double
ShellOf(const CoarseStart & start)
{
  const auto & spacing = start.cells.lattice.spacing;
  return std::max(shellDepth * start.radius,
                  std::min(*std::max_element(spacing.begin(), spacing.end()), start.radius) +
                    usualError * start.radius);
}

double
MarginFor(const Lattice & voxels, double radius)
{
  return std::max(2.0 * shellDepth * radius, 8.0 * voxels.SmallestSpacing());
}

CoarseStart
Surrounded(const WorkingBox & box, const Mask & start, const Box & bounds)
{
  const Lattice & voxels = box.GetLattice();
  const auto      count = static_cast<double>(CountEqual(box.GetWorkers(), start, 1));
  const double    radius = BallRadius(voxels.dimension, count * voxels.CellVolume());
  return { box, start, bounds, radius, MarginFor(voxels, radius) };
}
} // namespace

RoughMask::RoughMask(const WorkingBox & box, const Mask & start, Kind kind)
  : m_Voxels(box.GetLattice())
  , m_Bounds(BoundsOf(box.GetWorkers(), m_Voxels, start.data()))
  , m_Start(Surrounded(box, start, m_Bounds))
{
  const Workers workers = box.GetWorkers();
  RoughMask     plain = *this;
  LearnFromOutline(workers);
  if (kind == Kind::Shape)
  {
    // The image may reshape it freely, but only if it shows a boundary.
    const double edges = Ramp(EdgeProminence(workers, m_Start), 2.3, 3.3);
    m_Tolerance = Radius() * Between(preciseTolerance, shapeTolerance, std::min(Ramp(Trust(), 0.15, 0.5), edges));
    m_Offset = m_Lean = 0.0F;
    m_ShowsEdges = edges > 0.0;
    m_Bounds = m_Voxels.Grown(m_Bounds, shellDepth * Radius());
    return;
  }
  // A start amid tissue of its own kind may be deep in a plain object, whose edge is beyond the first margin.
  const Box bounds = plain.m_Bounds;
  for (const double margins : { 1.0, 3.0, 9.0 })
  {
    if (margins > 1.0)
    {
      plain.m_Start = CoarseStart(box, start, bounds, Radius(), margins * MarginFor(m_Voxels, Radius()));
    }
    if (plain.LearnFromPlainObject(workers))
    {
      *this = std::move(plain);
      break;
    }
    if (Trust() > 0.5)
    {
      break;
    }
  }
}

void
RoughMask::LearnFromOutline(const Workers & workers)
{
  const OutlineFit fit = FitOutline(workers, m_Start);
  m_Offset = fit.offset;
  Field side = m_Start.depth;
  std::for_each(side.begin(), side.end(), [this](float & depth) { depth -= m_Offset; });
  m_Appearance =
    m_Start.AppearanceOf(workers, side, static_cast<float>(usualError * Radius()), m_Offset, ShellOf(m_Start));
  // Thin layers part the two sides as well as thick shells do only where the outline runs between them.
  const double precision = Ramp(fit.separation / (m_Appearance.Separation() + 1e-9), 0.4, 0.85);
  m_Tolerance = Radius() * Between(roughTolerance, preciseTolerance, precision);
  // Once more, without the start's own mistakes.
  m_Appearance = m_Start.AppearanceOf(workers, SmoothOdds(workers), 0.0F, m_Offset, ShellOf(m_Start));

  // Histograms misjudge the voxels that mix the two sides, alike all round. The start's errors tend to cancel, so its
  // volume says which way to lean.
  Field odds = SmoothOdds(workers);
  IncludeInBounds(workers, WherePositive(odds));
  const double    outside = 1.0 - static_cast<double>(CountOf(WherePositive(side))) / static_cast<double>(side.size());
  constexpr float shareKept = 0.3F;
  m_Lean = std::clamp(-shareKept * Quantile(odds, outside), -1.0F, 1.0F);
}

/** If the start means a plain object, learns from that, and lets the start be as wrong as it is. */
bool
RoughMask::LearnFromPlainObject(const Workers & workers)
{
  const auto [plain, isAlone] = FindPlainObject(workers, m_Start, m_Voxels, m_Bounds);
  double farthest = 0.0;
  double outOfReach = 0.0;
  for (std::size_t i = 0; i < plain.size(); ++i)
  {
    const double moved = (plain[i] != 0) != (m_Start.depth[i] > 0.0F) ? std::abs(m_Start.depth[i]) : 0.0;
    farthest = std::max(farthest, moved);
    outOfReach += moved > 0.3 * Radius() ? 1.0 : 0.0;
  }
  // Among other tissue, the start may mean to differ from it, as where an outline takes in a muscle.
  if (!isAlone && outOfReach <= 0.02 * static_cast<double>(CountOf(WherePositive(m_Start.depth))))
  {
    return false;
  }
  CoarseStart own = m_Start;
  own.radius = std::max(Radius(), farthest);
  own.depth = DepthIn(workers, own.cells.lattice, plain, own.radius);
  m_Appearance = own.AppearanceOf(workers, own.depth, 0.0F, 0.0F, ShellOf(own));
  m_Tolerance = 2.0 * own.radius; // The start has all but no say.
  IncludeInBounds(workers, plain);
  return true;
}

/** On the coarse grid. */
Field
RoughMask::SmoothOdds(const Workers & workers) const
{
  Field odds = LogOdds(workers, m_Start.cells, m_Start.image.planes, WherePositive(m_Start.depth), 1.0, 1.0);
  SmoothGaussian(workers, m_Start.cells.lattice, 0.5 * usualError * Radius(), odds);
  return odds;
}

void
RoughMask::IncludeInBounds(const Workers & workers, const Mask & cells)
{
  m_Bounds.Include(m_Start.cells.VoxelsOf(BoundsOf(workers, m_Start.cells.lattice, cells.data())));
}

double
RoughMask::Trust() const
{
  return Ramp(m_Appearance.Separation(), 0.2, 0.8);
}

/** Adds the depth in the start along a run. Between the cells it is interpolated, but has the start's own sign. */
void
RoughMask::AddDepths(const LocalAppearance::Position & first,
                     double                            step,
                     const std::uint8_t *              start,
                     std::ptrdiff_t                    count,
                     float                             weight,
                     float *                           odds) const
{
  const Lattice & cells = m_Start.cells.lattice;
  Field           along(cells.size[0] + 1, 0.0F);
  ForRowsAround(cells, first, [&](std::ptrdiff_t row, float share) {
    std::transform(along.begin(), along.end() - 1, &m_Start.depth[row], along.begin(), [=](float sum, float depth) {
      return sum + share * depth;
    });
  });
  const auto  least = static_cast<float>(0.5 * m_Voxels.SmallestSpacing());
  const auto  begin = static_cast<float>(first[0] / cells.spacing[0] - 0.5);
  const auto  stride = static_cast<float>(step / cells.spacing[0]);
  const auto  last = static_cast<float>(cells.size[0] - 1);
  const float offset = m_Offset;
  for (int x = 0; x < count; ++x)
  {
    const float place = std::min(std::max(begin + stride * static_cast<float>(x), 0.0F), last);
    const int   lower = static_cast<int>(place);
    const float depth = along[lower] + (place - static_cast<float>(lower)) * (along[lower + 1] - along[lower]);
    odds[x] += weight * ((start[x] != 0 ? std::max(depth, least) : std::min(depth, -least)) - offset);
  }
}

Field
RoughMask::LogOdds(const Workers &            workers,
                   const Sampling &           cells,
                   const std::vector<Field> & planes,
                   const Mask &               start,
                   double                     imageWeight,
                   double                     startWeight) const
{
  const Lattice & lattice = cells.lattice;
  // Histograms that differ little are mostly the sample's accidents, and following them would confirm themselves.
  const auto weight = static_cast<float>(imageWeight * m_Appearance.Separation());
  const auto lean = static_cast<float>(startWeight * m_Lean);
  Field      odds(lattice.count);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    LocalAppearance::Position first{};
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      first[axis] = (static_cast<double>(index[axis]) + 0.5) * lattice.spacing[axis] +
                    static_cast<double>(m_Origin[axis] + cells.part.begin[axis] - m_Start.cells.part.begin[axis]) *
                      m_Voxels.spacing[axis];
    }
    const std::ptrdiff_t length = lattice.size[0];
    float *              row = &odds[offset];
    std::fill_n(row, length, 0.0F);
    AddDepths(first, lattice.spacing[0], &start[offset], length, static_cast<float>(startWeight / m_Tolerance), row);
    // Far outside, the start leaves the image no say, so it is not asked.
    const auto           isOpen = [=](float own) { return own > -settledOdds - weight * mostOdds; };
    const std::ptrdiff_t begin = std::find_if(row, row + length, isOpen) - row;
    std::ptrdiff_t       end = length;
    while (end > begin && !isOpen(row[end - 1]))
    {
      --end;
    }
    first[0] += static_cast<double>(begin) * lattice.spacing[0];
    Field seen(end - begin, 0.0F);
    for (std::size_t channel = 0; channel < planes.size() && weight > 0.0F && end > begin; ++channel)
    {
      m_Appearance.AddLogOdds(
        channel, first, lattice.spacing[0], &planes[channel][offset + begin], end - begin, seen.data());
    }
    std::transform(seen.begin(), seen.end(), row + begin, row + begin, [=](float own, float sum) {
      return sum + weight * std::min(std::max(own, -mostOdds), mostOdds) + lean;
    });
  });
  return odds;
}

void
RoughMask::Report(Monitor & monitor) const
{
  monitor.Figure("trust", { Trust() });
  monitor.Figure("start-offset", { m_Offset });
  monitor.Figure("start-tolerance", { m_Tolerance });
  constexpr double littleTrust = 0.3;
  if (Trust() < littleTrust || !m_ShowsEdges)
  {
    monitor.Warn("The image says little about this boundary, so the result stays near the start. Turn restrain off to "
                 "let it go farther.");
  }
}

void
WarnIfFar(const Workers & workers, const Mask & start, const Mask & result, Monitor & monitor)
{
  const auto   startCount = static_cast<double>(CountEqual(workers, start, 1));
  const auto   resultCount = static_cast<double>(CountEqual(workers, result, 1));
  const double shared = workers.Sum(
    static_cast<std::ptrdiff_t>(start.size()), Workers::voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      return std::inner_product(start.data() + begin, start.data() + end, &result[begin], 0);
    });
  constexpr double leastDice = 0.7;
  if (const double dice = 2.0 * shared / (startCount + resultCount); dice < leastDice)
  {
    monitor.Warn(Text("The result is far from its start: it has ",
                      std::lround(100.0 * resultCount / startCount),
                      "% of its volume, and a Dice of ",
                      std::floor(100.0 * dice) / 100.0,
                      " with it. Check that it is the same object."));
  }
}
} // namespace varseg
