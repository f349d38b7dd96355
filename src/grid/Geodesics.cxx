#include "grid/Geodesics.h"

namespace varseg
{
namespace
{
inline void
Relax(Distances & to, const Distances from, float cost)
{
  Distances lowest = to;
  for (std::size_t lane = 0; lane < lowest.size(); ++lane)
  {
    const float through = from[lane] + cost;
    lowest[lane] = through < lowest[lane] ? through : lowest[lane];
  }
  to = lowest;
}

/** Takes from the rows already swept, and then along the row both ways. */
void
SweepRow(const Lattice & cells, const std::vector<Field> & costs, std::ptrdiff_t first, int way, Distances * distances)
{
  const Index          index = cells.IndexOf(first);
  const std::ptrdiff_t end = first + cells.size[0];
  for (int axis = 1; axis < cells.dimension; ++axis)
  {
    if (index[axis] != (way > 0 ? 0 : cells.size[axis] - 1))
    {
      const std::ptrdiff_t back = -way * cells.stride[axis];
      const float *        cost = costs[axis].data();
      const std::ptrdiff_t toCost = std::min<std::ptrdiff_t>(back, 0);
      for (std::ptrdiff_t i = first; i < end; ++i)
      {
        Relax(distances[i], distances[i + back], cost[i + toCost]);
      }
    }
  }
  const float * cost = costs[0].data();
  for (std::ptrdiff_t i = first + 1; i < end; ++i)
  {
    Relax(distances[i], distances[i - 1], cost[i - 1]);
  }
  for (std::ptrdiff_t i = end - 2; i >= first; --i)
  {
    Relax(distances[i], distances[i + 1], cost[i]);
  }
}
} // namespace

void
SpreadDistances(const Lattice & cells, const std::vector<Field> & costs, Buffer<Distances> & distances)
{
  for (const int way : { 1, -1, 1, -1 })
  {
    for (std::ptrdiff_t row = 0; row < cells.Rows(); ++row)
    {
      SweepRow(cells, costs, (way > 0 ? row : cells.Rows() - 1 - row) * cells.size[0], way, distances.data());
    }
  }
}
} // namespace varseg
