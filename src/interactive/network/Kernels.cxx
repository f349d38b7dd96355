// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interactive/network/Kernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::interactive::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, columnStep>;
using Vector = hn::Vec<Tag>;

template <int VWidth>
HWY_INLINE void
Accumulate(float input, Vector w0, Vector w1, Vector w2, Vector & sum0, Vector & sum1, Vector & sum2)
{
  const Vector all = hn::Set(Tag(), input);
  sum0 = hn::MulAdd(all, w0, sum0);
  sum1 = VWidth > 1 ? hn::MulAdd(all, w1, sum1) : sum1;
  sum2 = VWidth > 2 ? hn::MulAdd(all, w2, sum2) : sum2;
}

/** Four sites by up to three vectors of columns: twelve sums, which with their operands fill sixteen registers. */
template <int VWidth>
void
ConvolveColumns(const float *     inputs,
                const Footprint & footprint,
                const float *     weights,
                std::ptrdiff_t    columns,
                float *           outputs)
{
  const Tag            d;
  const auto           second = static_cast<std::ptrdiff_t>(VWidth > 1 ? hn::Lanes(d) : 0);
  const auto           third = static_cast<std::ptrdiff_t>(VWidth > 2 ? 2 * hn::Lanes(d) : 0);
  const auto           count = static_cast<std::ptrdiff_t>(footprint.sites.size());
  const std::ptrdiff_t length = footprint.length;
  const float *        bias = weights + static_cast<std::ptrdiff_t>(footprint.runs.size()) * length * columns;
  for (std::ptrdiff_t first = 0; first < count; first += 4)
  {
    const std::ptrdiff_t sites[] = {
      first, std::min(first + 1, count - 1), std::min(first + 2, count - 1), std::min(first + 3, count - 1)
    };
    Vector        a0 = hn::LoadU(d, bias), a1 = hn::LoadU(d, bias + second), a2 = hn::LoadU(d, bias + third);
    Vector        b0 = a0, b1 = a1, b2 = a2, c0 = a0, c1 = a1, c2 = a2, d0 = a0, d1 = a1, d2 = a2;
    const float * row = weights;
    for (const std::ptrdiff_t run : footprint.runs)
    {
      const float * inA = inputs + footprint.sites[sites[0]] + run;
      const float * inB = inputs + footprint.sites[sites[1]] + run;
      const float * inC = inputs + footprint.sites[sites[2]] + run;
      const float * inD = inputs + footprint.sites[sites[3]] + run;
      for (std::ptrdiff_t i = 0; i < length; ++i, row += columns)
      {
        const Vector w0 = hn::LoadU(d, row), w1 = hn::LoadU(d, row + second), w2 = hn::LoadU(d, row + third);
        Accumulate<VWidth>(inA[i], w0, w1, w2, a0, a1, a2);
        Accumulate<VWidth>(inB[i], w0, w1, w2, b0, b1, b2);
        Accumulate<VWidth>(inC[i], w0, w1, w2, c0, c1, c2);
        Accumulate<VWidth>(inD[i], w0, w1, w2, d0, d1, d2);
      }
    }
    // A vector that is not in use shares the first one's place, so it is stored before it.
    const auto store = [&](std::ptrdiff_t site, Vector sum0, Vector sum1, Vector sum2) HWY_ATTR {
      hn::StoreU(sum2, d, outputs + site * columns + third);
      hn::StoreU(sum1, d, outputs + site * columns + second);
      hn::StoreU(sum0, d, outputs + site * columns);
    };
    store(sites[0], a0, a1, a2);
    store(sites[1], b0, b1, b2);
    store(sites[2], c0, c1, c2);
    store(sites[3], d0, d1, d2);
  }
}

void
ConvolveAll(const float *     inputs,
            const Footprint & footprint,
            const float *     weights,
            std::ptrdiff_t    columns,
            float *           outputs)
{
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(Tag()));
  for (std::ptrdiff_t column = 0; column < columns;)
  {
    const std::ptrdiff_t left = (columns - column) / lanes;
    const std::ptrdiff_t width = left == 4 ? 2 : std::min<std::ptrdiff_t>(left, 3);
    const auto convolve = width == 3 ? ConvolveColumns<3> : width == 2 ? ConvolveColumns<2> : ConvolveColumns<1>;
    convolve(inputs, footprint, weights + column, columns, outputs + column);
    column += width * lanes;
  }
}
} // namespace varseg::interactive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::interactive
{
HWY_EXPORT(ConvolveAll);

void
Convolve(const float *     inputs,
         const Footprint & footprint,
         const float *     weights,
         std::ptrdiff_t    columns,
         float *           outputs)
{
  HWY_DYNAMIC_DISPATCH(ConvolveAll)(inputs, footprint, weights, columns, outputs);
}
} // namespace varseg::interactive
#endif
