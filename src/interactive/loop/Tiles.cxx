// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Tiles.h"

#include "interactive/window/Framing.h"
#include "interactive/Policy.h"

#include <map>
#include <set>

namespace varseg::interactive
{
namespace
{
/** From one tile to the next, over its side. */
constexpr double tileStride = 0.7;
/** In voxels. */
constexpr double finestCell = 0.8;

/** Calls visit(cell, axis) for each face between a cell of the set and a neighbor for which isBeyond(offset). */
template <typename IsBeyond, typename Visit>
void
ForFaces(const Lattice & cells, const Mask & set, const Box & bounds, IsBeyond && isBeyond, Visit && visit)
{
  cells.ForVoxels(bounds, [&](std::ptrdiff_t offset, const Index & cell) {
    for (int axis = 0; axis < cells.dimension && set[offset] != 0; ++axis)
    {
      const bool isEnd = cell[axis] == 0 || cell[axis] == cells.size[axis] - 1;
      if (isEnd || isBeyond(offset - cells.stride[axis]) || isBeyond(offset + cells.stride[axis]))
      {
        visit(cell, axis);
      }
    }
  });
}

/** The side of the finest cells worth having. A tile must still see across much of the object's thickness, its cells
 * need be no finer than the voxels, and the surface must fit into the tiles that a level may have. */
double
FinestCell(const ProbabilityMap & map, double tileShare)
{
  const Lattice & cells = map.window.Cells();
  const int       dimension = cells.dimension;
  const Mask      inside = ObjectOf(map);
  const double    cellVolume = std::pow(map.window.CellSide(), dimension);
  double          area = 1e-9;
  ForFaces(
    cells,
    inside,
    cells.Whole(),
    [&](std::ptrdiff_t i) { return inside[i] == 0; },
    [&](const Index &, int axis) {
      area += cellVolume / (map.window.Step(axis) * map.window.GetScan().spacing[axis]);
    });
  const auto   side = static_cast<double>(Window::CellsAnAxis(dimension));
  const double thickness = 3.0 * dimension * static_cast<double>(CountOf(inside)) * cellVolume / area;
  return std::max({ tileShare * thickness / side,
                    finestCell * MeanSpacing(map.window.GetScan()),
                    std::pow(1.5 * area / policy.mostTiles, 1.0 / (dimension - 1)) / (tileStride * side) });
}

/** The side of the cells at which the tiles that a level may have would fill the change's box. */
double
CellToFill(const Window & window, const Change & change)
{
  const int    dimension = window.Cells().dimension;
  const double cells =
    std::pow(policy.mostTiles, 1.0 / dimension) * tileStride * static_cast<double>(Window::CellsAnAxis(dimension));
  return MeanSide(window.GetScan(), ExtentOfCells(window, change.bounds)) / cells;
}

/** The tiles of one level. A tile is named by its place on a lattice, and its core is the part nearest to it. */
class Mosaic
{
public:
  /** The fewest cores that cover the extent lie evenly round it. */
  Mosaic(const ScanLattice & scan, const Extent & extent, double cellSide)
    : m_Scan(scan)
    , m_Side(Window::CellsAnAxis(scan.dimension))
    , m_Stride(std::lround(tileStride * static_cast<double>(m_Side)))
  {
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      m_Step[axis] = cellSide / scan.spacing[axis];
      const double core = static_cast<double>(m_Stride) * m_Step[axis];
      const double count = std::ceil((extent.high[axis] - extent.low[axis]) / core);
      m_FirstCenter[axis] = CenterOf(extent)[axis] - 0.5 * (count - 1.0) * core;
      m_Covering.end[axis] = std::lround(count);
    }
  }

  /** Those not laid yet whose cores hold some of the change's new boundary. */
  std::vector<Index>
  Missing(const ProbabilityMap & map, const Change & change, bool adds) const
  {
    const Lattice &                          cells = map.window.Cells();
    std::vector<std::vector<std::ptrdiff_t>> places(cells.dimension);
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      for (std::ptrdiff_t cell = 0; cell < cells.size[axis]; ++cell)
      {
        const double at = m_Scan.Clamped(axis, map.window.ToScan(axis, static_cast<double>(cell)));
        places[axis].push_back(
          std::lround((at - m_FirstCenter[axis]) / (static_cast<double>(m_Stride) * m_Step[axis])));
      }
    }
    std::set<Index> wanted;
    Index           last{ std::numeric_limits<std::ptrdiff_t>::min() };
    const auto      isUnchanged = [&](std::ptrdiff_t i) { return (map.probability[i] > 0.5F) != adds; };
    ForFaces(cells, change.cells, change.bounds, isUnchanged, [&](const Index & cell, int) {
      Index place{};
      for (int axis = 0; axis < cells.dimension; ++axis)
      {
        place[axis] = places[axis][cell[axis]];
      }
      if (place != std::exchange(last, place) && m_Tiles.count(place) == 0)
      {
        wanted.insert(place);
      }
    });
    return { wanted.begin(), wanted.end() };
  }

  void
  Lay(const Predictor &          predictor,
      const Prompt &             prompt,
      const ProbabilityMap &     guess,
      const std::vector<Index> & places)
  {
    std::vector<Query> queries;
    queries.reserve(places.size());
    for (const Index & place : places)
    {
      queries.push_back({ &prompt, ExtentOfTiles(BoxAt(m_Scan.dimension, place)), &guess, true, true });
    }
    std::vector<ProbabilityMap> maps = predictor.Predict(queries);
    for (std::size_t i = 0; i < places.size(); ++i)
    {
      m_Tiles[places[i]] = std::move(maps[i].probability);
    }
  }

  int
  Count() const
  {
    return static_cast<int>(m_Tiles.size());
  }

  /** Each tile counts most in its middle, and the coarser map counts where there is none. */
  ProbabilityMap
  Blended(const Workers & workers, const Goal & goal, const ProbabilityMap & coarser) const
  {
    Box all = m_Covering; // What an outside click removes may lie far from any new boundary, and so from any tile.
    for (const auto & tile : m_Tiles)
    {
      all.Include(BoxAt(m_Scan.dimension, tile.first));
    }
    Index sizes{};
    for (int axis = 0; axis < m_Scan.dimension; ++axis)
    {
      sizes[axis] = (all.end[axis] - all.begin[axis] - 1) * m_Stride + m_Side;
    }
    const Window    window(m_Scan, ExtentOfTiles(all), sizes);
    const Lattice & cells = window.Cells();
    Field           mean = window.Sample(coarser, MaskOn(window, goal));
    // The coarser map counts next to nothing once its cells are twice as large.
    Field         totals(cells.count,
                 static_cast<float>(policy.coarseWeight * std::pow(window.CellSide() / coarser.window.CellSide(), 5)));
    const Lattice tileCells(std::vector<std::ptrdiff_t>(cells.dimension, m_Side));
    Field         bell(m_Side);
    for (std::ptrdiff_t x = 0; x < m_Side; ++x)
    {
      const double along = 2.0 * (static_cast<double>(x) + 0.5) / static_cast<double>(m_Side) - 1.0;
      bell[x] = static_cast<float>(std::pow(1.0 - along * along, 2));
    }
    for (const auto & [place, probability] : m_Tiles)
    {
      workers.CheckAbort();
      Index first = Relative({ place, place }, all.begin).begin;
      std::for_each(first.begin(), first.end(), [this](std::ptrdiff_t & at) { at *= m_Stride; });
      tileCells.ForRows(0, tileCells.Rows(), [&, from = probability.data()](std::ptrdiff_t offset, const Index & row) {
        float across = 1.0F;
        std::for_each_n(row.begin() + 1, cells.dimension - 1, [&](std::ptrdiff_t at) { across *= bell[at]; });
        const std::ptrdiff_t to = cells.Offset(Sum(first, row));
        for (std::ptrdiff_t x = 0, side = m_Side; x < side; ++x)
        {
          const float weight = across * bell[x];
          totals[to + x] += weight;
          mean[to + x] += (from[offset + x] - mean[to + x]) * weight / totals[to + x];
        }
      });
    }
    return { window, std::move(mean) };
  }

private:
  Extent
  ExtentOfTiles(const Box & places) const
  {
    Extent extent;
    for (int axis = 0; axis < m_Scan.dimension; ++axis)
    {
      extent.low[axis] =
        m_FirstCenter[axis] + 0.5 * static_cast<double>(2 * places.begin[axis] * m_Stride - m_Side) * m_Step[axis];
      extent.high[axis] =
        m_FirstCenter[axis] + 0.5 * static_cast<double>(2 * (places.end[axis] - 1) * m_Stride + m_Side) * m_Step[axis];
    }
    return extent;
  }

  ScanLattice            m_Scan;
  std::ptrdiff_t         m_Side;
  std::ptrdiff_t         m_Stride;
  Position               m_Step{};
  Position               m_FirstCenter{};
  Box                    m_Covering;
  std::map<Index, Field> m_Tiles;
};

/** False if it ran out of tiles. */
bool
RefineOnce(const Predictor & predictor,
           const Candidate & candidate,
           double            cellSide,
           ProbabilityMap &  map,
           Change &          change)
{
  const ProbabilityMap coarser = map;
  Mosaic               mosaic(map.window.GetScan(), ExtentOfCells(map.window, change.bounds), cellSide);
  while (true)
  {
    const std::vector<Index> missing = mosaic.Missing(map, change, candidate.goal.adds);
    if (missing.empty() || mosaic.Count() >= policy.mostTiles)
    {
      return missing.empty();
    }
    mosaic.Lay(predictor, candidate.prompt, map, missing);
    map = mosaic.Blended(predictor.GetWorkers(), candidate.goal, coarser);
    WeighByReach(candidate.goal, map);
    change = Isolate(predictor.GetWorkers(), candidate.goal, map);
  }
}
} // namespace

Refined
Refine(const Predictor & predictor, const Candidate & candidate)
{
  Refined          refined{ candidate.map, {} };
  ProbabilityMap & map = refined.map;
  Change           change = Isolate(predictor.GetWorkers(), candidate.goal, map);
  double           side = map.window.CellSide();
  // Rules take no guess, so a tile would not know which side is in; and the image has nothing to add to a mark's shape.
  for (bool isLast = !predictor.HasModel() || candidate.isShape; !isLast && !change.bounds.IsEmpty();)
  {
    // A correction needs to see more of the object round it.
    const double wanted = FinestCell(map, policy.tileShare * (candidate.goal.mask ? policy.windowRatio : 1.0));
    // What is removed may be far larger than what is left.
    const double finest = std::min(std::max(wanted, candidate.goal.adds ? 0.0 : CellToFill(map.window, change)), side);
    const double levels = std::ceil(std::log2(side / finest) + 1e-9);
    isLast = levels <= 1.0;
    side *= std::pow(finest / side, 1.0 / levels);
    refined.isWhole = RefineOnce(predictor, candidate, side, map, change);
  }
  if (!change.bounds.IsEmpty())
  {
    const Extent extent = ExtentOfCells(map.window, map.window.Cells().Grown(change.bounds, 1.0));
    refined.voxels = Window(map.window.GetScan(), extent).Voxels();
  }
  return refined;
}
} // namespace varseg::interactive
