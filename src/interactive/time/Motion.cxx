// SPDX-License-Identifier: Apache-2.0
#include "interactive/time/Motion.h"

#include "grid/Smoothing.h"
#include "interactive/window/Pieces.h"
#include "grid/Quantiles.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
/** Along the side of a cube of the object's volume, and at most in its box. */
constexpr double cellsAcross = 24.0;
constexpr double mostCells = 1e5;
/** Round the object, at each level. */
constexpr double marginInCells = 6.0;
/** In cells: the blur of the images, and the reach over which neighbours move alike. */
constexpr double imageBlur = 0.6;
constexpr double stiffness = 1.5;
/** Rounds that smooth all of the motion, and at the finest level then some that smooth only their own step. The first
 * keep it free of folds, and hold it back a little where the surface is curved. The others take up that lag. */
constexpr int stiffRounds = 8;
constexpr int fluidRounds = 6;

/** The physical slope along each axis of the mean of two images. */
std::vector<Field>
SlopesOf(const Workers & workers, const Lattice & cells, const Field & first, const Field & second)
{
  std::vector<Field> slopes(cells.dimension, Field(cells.count));
  ForCells(workers, cells, [&](std::ptrdiff_t i, const Index & cell) {
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      const std::ptrdiff_t below = i - (cell[axis] > 0 ? cells.stride[axis] : 0);
      const std::ptrdiff_t above = i + (cell[axis] + 1 < cells.size[axis] ? cells.stride[axis] : 0);
      slopes[axis][i] =
        (first[above] + second[above] - first[below] - second[below]) / static_cast<float>(4.0 * cells.spacing[axis]);
    }
  });
  return slopes;
}

Field
SquaredSizes(const std::vector<Field> & slopes)
{
  Field sizes(slopes[0].size(), 0.0F);
  for (const Field & slope : slopes)
  {
    std::transform(
      slope.begin(), slope.end(), sizes.begin(), sizes.begin(), [](float own, float sum) { return sum + own * own; });
  }
  return sizes;
}

float
MeanOf(const Field & values)
{
  return static_cast<float>(std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size()));
}

double
CorrelationOf(const Field & first, const Field & second, const Field & weights)
{
  const double total = std::accumulate(weights.begin(), weights.end(), 1e-30);
  const double firstMean = std::inner_product(weights.begin(), weights.end(), first.begin(), 0.0) / total;
  const double secondMean = std::inner_product(weights.begin(), weights.end(), second.begin(), 0.0) / total;
  double       firstSquares = 0.0;
  double       secondSquares = 0.0;
  double       products = 0.0;
  for (std::size_t i = 0; i < weights.size(); ++i)
  {
    firstSquares += weights[i] * std::pow(first[i] - firstMean, 2);
    secondSquares += weights[i] * std::pow(second[i] - secondMean, 2);
    products += weights[i] * (first[i] - firstMean) * (second[i] - secondMean);
  }
  return products / (std::sqrt(firstSquares * secondSquares) + 1e-30);
}

/** The ends of a histogram. Unlike its moments, they do not change when the object moves, grows or shrinks. */
std::pair<float, float>
EndsOf(Field values)
{
  constexpr double tail = 0.001;
  return { Quantile(values, tail), Quantile(values, 1.0 - tail) };
}

/** One round of Thirion's demons. The steps are then averaged with the image's edges as weights, so that an edge keeps
 * its own motion and flat tissue goes along with it. */
void
Nudge(const Workers & workers, const Field & frame, const Field & warped, bool isStiff, Displacement & change)
{
  const Lattice &    cells = change.grid.cells;
  std::vector<Field> moves = SlopesOf(workers, cells, frame, warped);
  Field              weights = SquaredSizes(moves);
  const float        floor = 0.05F * MeanOf(weights) + 1e-20F;
  const auto         side = static_cast<float>(cells.SmallestSpacing());
  workers.ForItems(cells.count, [&](std::ptrdiff_t i) {
    const float misfit = frame[i] - warped[i];
    weights[i] += floor;
    const float push = misfit / (weights[i] + 0.25F * misfit * misfit / (side * side));
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      const auto voxel = static_cast<float>(cells.spacing[axis] / static_cast<double>(change.grid.stride[axis]));
      moves[axis][i] =
        weights[i] * (push * moves[axis][i] / voxel + (isStiff ? std::exchange(change.steps[axis][i], 0.0F) : 0.0F));
    }
  });
  SmoothGaussian(workers, cells, stiffness * side, weights);
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    SmoothGaussian(workers, cells, stiffness * side, moves[axis]);
    workers.ForItems(cells.count, [&](std::ptrdiff_t i) { change.steps[axis][i] += moves[axis][i] / weights[i]; });
  }
}

/** The steps on a grid, from where each cell's centre goes. */
template <typename Move>
Displacement
DisplacementOn(const Workers & workers, const CellGrid & grid, Move && move)
{
  Displacement displacement{ grid, std::vector<Field>(grid.cells.dimension, Field(grid.cells.count)) };
  ForCells(workers, grid.cells, [&](std::ptrdiff_t i, const Index & cell) {
    const Position from = grid.ToScan(cell);
    const Position to = move(from);
    for (int axis = 0; axis < grid.cells.dimension; ++axis)
    {
      displacement.steps[axis][i] = static_cast<float>(to[axis] - from[axis]);
    }
  });
  return displacement;
}

Field
Blurred(const Workers & workers, const CellGrid & grid, const Scan & scan)
{
  Field values = grid.Sample(workers, scan);
  SmoothGaussian(workers, grid.cells, imageBlur * grid.cells.SmallestSpacing(), values);
  return values;
}

double
CellSideFor(const Lattice & scan, const Patch & object)
{
  const double least =
    std::pow(static_cast<double>(object.lattice.count) * scan.CellVolume() / mostCells, 1.0 / scan.dimension);
  return std::max({ SideOf(object) / cellsAcross, least, scan.SmallestSpacing() });
}
} // namespace

Position
Displacement::Moved(Position voxel) const
{
  if (!steps.empty())
  {
    const Corners corners(grid.cells, grid.ToCells(voxel));
    for (std::size_t axis = 0; axis < steps.size(); ++axis)
    {
      voxel[axis] += corners.Of(steps[axis]);
    }
  }
  return voxel;
}

Motion::Motion(const Workers & workers, const Scan & first, const Patch & object)
  : m_Workers(workers)
  , m_First(first)
  , m_Object(object.Trimmed())
  , m_CellSide(CellSideFor(first.lattice, m_Object))
  , m_Bounds(m_Object.box)
{}

Box
Motion::Surroundings(const Box & bounds, int level) const
{
  return m_First.lattice.Grown(bounds, std::ldexp(marginInCells * m_CellSide, level));
}

const Motion::Level &
Motion::LevelOf(int level)
{
  const auto [found, isNew] = m_Levels.try_emplace(level);
  if (Level & own = found->second; isNew)
  {
    own.grid = CellGrid(m_First.lattice, Surroundings(m_Object.box, level + 1), std::ldexp(m_CellSide, level));
    own.values = Blurred(m_Workers, own.grid, m_First);
  }
  return found->second;
}

Field
Motion::Warped(const Level & level, const Displacement & change) const
{
  Field warped(change.grid.cells.count);
  ForCells(m_Workers, change.grid.cells, [&](std::ptrdiff_t i, const Index & cell) {
    Position place = change.grid.ToScan(cell);
    for (std::size_t axis = 0; axis < change.steps.size(); ++axis)
    {
      place[axis] += change.steps[axis][i];
    }
    warped[i] = Corners(level.grid.cells, level.grid.ToCells(m_Displacement.Moved(place))).Of(level.values);
  });
  return warped;
}

void
Motion::MatchIntensities(const Scan & frame)
{
  const auto endsRound = [&](const Box & bounds, const Scan & scan) {
    return EndsOf(Blurred(m_Workers, CellGrid(scan.lattice, Surroundings(bounds, 0), m_CellSide), scan));
  };
  const auto [low, high] = endsRound(m_Object.box, m_First);
  const auto [ownLow, ownHigh] = endsRound(m_Bounds, frame);
  m_Gain = ownHigh > ownLow ? (high - low) / (ownHigh - ownLow) : 1.0F;
  m_Offset = low - m_Gain * ownLow;
}

void
Motion::Match(const Scan & frame, int level, Displacement & change)
{
  const CellGrid grid(frame.lattice, Surroundings(m_Bounds, level), std::ldexp(m_CellSide, level));
  // The finest level moves all of the motion so far, which keeps that smooth too.
  const Displacement earlier = level == 0 ? std::exchange(m_Displacement, {}) : Displacement();
  change = DisplacementOn(m_Workers, grid, [&](const Position & voxel) { return earlier.Moved(change.Moved(voxel)); });
  Field values = Blurred(m_Workers, grid, frame);
  std::for_each(values.begin(), values.end(), [&](float & value) { value = m_Gain * value + m_Offset; });
  for (int round = 0; round < stiffRounds + (level == 0 ? fluidRounds : 0); ++round)
  {
    Nudge(m_Workers, values, Warped(LevelOf(level), change), round < stiffRounds, change);
  }
}

void
Motion::FindObject(const Displacement & change)
{
  Box bounds;
  change.grid.cells.ForVoxels(change.grid.cells.Whole(), [&](std::ptrdiff_t, const Index & cell) {
    const Position place = m_Displacement.Moved(change.Moved(change.grid.ToScan(cell)));
    Box            voxels;
    bool           isWithin = true;
    for (int axis = 0; axis < m_First.lattice.dimension; ++axis)
    {
      const std::ptrdiff_t stride = change.grid.stride[axis];
      const double         spare = 0.5 * static_cast<double>(stride + 1);
      isWithin = isWithin && place[axis] > static_cast<double>(m_Object.box.begin[axis]) - spare &&
                 place[axis] < static_cast<double>(m_Object.box.end[axis] - 1) + spare;
      voxels.begin[axis] = change.grid.box.begin[axis] + cell[axis] * stride;
      voxels.end[axis] = std::min(voxels.begin[axis] + stride, m_First.lattice.size[axis]);
    }
    bounds.Include(isWithin ? voxels : Box());
  });
  m_Bounds = bounds.IsEmpty() ? m_Bounds : bounds;
}

double
Motion::MoveTo(const Scan & frame, bool isFarther)
{
  Displacement change;
  MatchIntensities(frame);
  for (int level = isFarther ? 3 : 2; level >= 0; --level)
  {
    Match(frame, level, change);
    if (level <= 1) // Coarser cells would only widen the bounds.
    {
      FindObject(change);
    }
    MatchIntensities(frame);
  }
  m_Displacement = std::move(change);
  return Likeness(frame);
}

Field
Motion::SharesOf(const Patch & part, const Box & box) const
{
  // Beyond the part there is nothing, but beyond the scan it goes on.
  const Patch padded = part.Within(m_First.lattice, m_First.lattice.Grown(part.box, m_First.lattice.SmallestSpacing()));
  const Lattice lattice = m_First.lattice.Cropped(box);
  Field         shares(lattice.count);
  ForCells(m_Workers, lattice, [&](std::ptrdiff_t i, const Index & voxel) {
    Position place = m_Displacement.Moved(PositionOf(Sum(voxel, box.begin)));
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      place[axis] -= static_cast<double>(padded.box.begin[axis]);
    }
    shares[i] = Corners(padded.lattice, place).Of(padded.values);
  });
  return shares;
}

Patch
Motion::Carried(const Patch & part) const
{
  if (part.IsEmpty())
  {
    return {};
  }
  Patch       carried(m_First.lattice, m_Bounds);
  const Field shares = SharesOf(part, m_Bounds);
  // Cutting at one half would round a motion of under half a voxel to none.
  std::vector<std::ptrdiff_t> voxels;
  double                      volume = 0.0;
  for (std::ptrdiff_t i = 0; i < carried.lattice.count; ++i)
  {
    voxels.insert(voxels.end(), shares[i] > 0.0F ? 1 : 0, i);
    volume += shares[i];
  }
  const auto end =
    voxels.begin() + std::min<std::ptrdiff_t>(std::llround(volume), static_cast<std::ptrdiff_t>(voxels.size()));
  std::nth_element(voxels.begin(), end, voxels.end(), [&](std::ptrdiff_t a, std::ptrdiff_t b) {
    return std::pair(shares[a], a) > std::pair(shares[b], b);
  });
  std::for_each(voxels.begin(), end, [&](std::ptrdiff_t i) { carried.values[i] = 1; });
  return carried.Trimmed();
}

double
Motion::Likeness(const Scan & frame)
{
  const CellGrid & grid = m_Displacement.grid;
  const Patch      now = Carried(m_Object);
  Field            weights(grid.cells.count);
  ForCells(m_Workers, grid.cells, [&](std::ptrdiff_t i, const Index & cell) {
    const Position place = grid.ToScan(cell);
    Index          voxel{};
    std::copy(place.begin(), place.end(), voxel.begin());
    weights[i] = now.Holds(voxel) ? 1.0F : 0.0F;
  });
  SmoothGaussian(m_Workers, grid.cells, 2.0 * grid.cells.SmallestSpacing(), weights);
  std::for_each(weights.begin(), weights.end(), [](float & share) { share *= 1.0F - share; });
  return CorrelationOf(Blurred(m_Workers, grid, frame), Warped(LevelOf(0), { grid }), weights);
}
} // namespace varseg::interactive
