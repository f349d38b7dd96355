// SPDX-License-Identifier: Apache-2.0
#include "interactive/window/Resampling.h"

#include <cmath>
#include <numeric>

namespace varseg::interactive
{
namespace
{
void
ResampleRow(const float * from, const Taps & taps, float * to)
{
  for (const Taps::Run & run : taps.runs)
  {
    *to++ = std::inner_product(run.weights.begin(), run.weights.end(), from + run.first, 0.0F);
  }
}

void
ResampleSlab(const float * from, std::ptrdiff_t stride, const Taps & taps, float * to)
{
  for (const Taps::Run & run : taps.runs)
  {
    std::fill_n(to, stride, 0.0F);
    const float * source = from + run.first * stride;
    for (const float weight : run.weights)
    {
      for (std::ptrdiff_t i = 0; i < stride; ++i)
      {
        to[i] += weight * source[i];
      }
      source += stride;
    }
    to += stride;
  }
}
} // namespace

Taps
TapsBetween(double first, double step, std::ptrdiff_t targets, std::ptrdiff_t sources)
{
  const double width = std::max(1.0, 0.8 * step);
  Taps         taps{ std::vector<Taps::Run>(targets) };
  for (std::ptrdiff_t target = 0; target < targets; ++target)
  {
    const double at = std::clamp(first + static_cast<double>(target) * step, 0.0, static_cast<double>(sources - 1));
    Taps::Run &  run = taps.runs[target];
    run.first = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(std::floor(at - width)) + 1, 0);
    for (std::ptrdiff_t source = run.first; source < sources && static_cast<double>(source) < at + width; ++source)
    {
      run.weights.push_back(static_cast<float>(width - std::abs(static_cast<double>(source) - at)));
    }
    const float total = std::accumulate(run.weights.begin(), run.weights.end(), 0.0F);
    std::for_each(run.weights.begin(), run.weights.end(), [total](float & weight) { weight /= total; });
  }
  return taps;
}

Field
Resample(Lattice lattice, Field values, const std::vector<Taps> & taps)
{
  // The first axis has no long runs to vectorise, so it goes while there is least data.
  const bool grows = static_cast<std::ptrdiff_t>(taps[0].runs.size()) > lattice.size[0];
  for (int turn = 0; turn < lattice.dimension; ++turn)
  {
    const int axis = grows ? turn : lattice.dimension - 1 - turn;
    Index     sizes = lattice.size;
    sizes[axis] = static_cast<std::ptrdiff_t>(taps[axis].runs.size());
    const Lattice        next = lattice.Resized(sizes);
    const std::ptrdiff_t stride = lattice.stride[axis];
    Field                mapped(next.count);
    float *              to = mapped.data();
    for (std::ptrdiff_t from = 0; from < lattice.count; from += stride * lattice.size[axis], to += stride * sizes[axis])
    {
      axis == 0 ? ResampleRow(&values[from], taps[axis], to) : ResampleSlab(&values[from], stride, taps[axis], to);
    }
    lattice = next;
    values = std::move(mapped);
  }
  return values;
}
} // namespace varseg::interactive
