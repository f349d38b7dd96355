// SPDX-License-Identifier: Apache-2.0
#include "grid/Geodesics.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "grid/Geodesics.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::geodesics::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Lowers `count` cells, `step` apart, by the way through the cell that lies `back` from each. */
HWY_INLINE void
Relax(Distances * to, std::ptrdiff_t back, const float * cost, std::ptrdiff_t step, std::ptrdiff_t count)
{
  const hn::CappedTag<float, 4> d;
  for (std::size_t lane = 0; lane < to->size(); lane += hn::Lanes(d))
  {
    auto last = hn::LoadU(d, &to[back][lane]);
    for (std::ptrdiff_t i = 0; i != count * step; i += step)
    {
      const auto from = back == -step ? last : hn::LoadU(d, &to[i + back][lane]);
      last = hn::Min(hn::LoadU(d, &to[i][lane]), hn::Add(from, hn::Set(d, cost[i])));
      hn::StoreU(last, d, &to[i][lane]);
    }
  }
}

/** Takes from the rows already swept, and then along the row both ways. */
void
SweepRow(const Lattice & cells, const std::vector<Field> & costs, std::ptrdiff_t first, int way, Distances * distances)
{
  const Index          index = cells.IndexOf(first);
  const std::ptrdiff_t length = cells.size[0];
  for (int axis = 1; axis < cells.dimension; ++axis)
  {
    if (index[axis] != (way > 0 ? 0 : cells.size[axis] - 1))
    {
      const std::ptrdiff_t back = -way * cells.stride[axis];
      Relax(distances + first, back, &costs[axis][first + std::min<std::ptrdiff_t>(back, 0)], 1, length);
    }
  }
  if (length > 1)
  {
    Relax(distances + first + 1, -1, &costs[0][first], 1, length - 1);
    Relax(distances + first + length - 2, 1, &costs[0][first + length - 2], -1, length - 1);
  }
}

void
Sweep(const Lattice & cells, const std::vector<Field> & costs, Buffer<Distances> & distances)
{
  for (const int way : { 1, -1, 1, -1 })
  {
    for (std::ptrdiff_t row = 0; row < cells.Rows(); ++row)
    {
      SweepRow(cells, costs, (way > 0 ? row : cells.Rows() - 1 - row) * cells.size[0], way, distances.data());
    }
  }
}
} // namespace varseg::geodesics::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::geodesics
{
HWY_EXPORT(Sweep);
} // namespace varseg::geodesics

void
varseg::SpreadDistances(const Lattice & cells, const std::vector<Field> & costs, Buffer<Distances> & distances)
{
  using namespace geodesics;
  HWY_DYNAMIC_DISPATCH(Sweep)(cells, costs, distances);
}
#endif
