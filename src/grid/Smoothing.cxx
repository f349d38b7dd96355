// SPDX-License-Identifier: Apache-2.0
#include "grid/Smoothing.h"

#include "grid/Packet.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "grid/Smoothing.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** out[i] = the sum over k of taps[|k|] centre[i + k step]. The reads may pass `count` by one vector. */
void
Convolve(const float * center, std::ptrdiff_t step, const std::vector<float> & taps, std::ptrdiff_t count, float * out)
{
  const hn::CappedTag<float, packetSize> d;
  const auto                             lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (std::ptrdiff_t i = 0; i < count; i += lanes)
  {
    auto sum = hn::Mul(hn::Set(d, taps[0]), hn::LoadU(d, center + i));
    for (std::ptrdiff_t k = 1; k < static_cast<std::ptrdiff_t>(taps.size()); ++k)
    {
      sum = hn::MulAdd(
        hn::Set(d, taps[k]), hn::Add(hn::LoadU(d, center + i - k * step), hn::LoadU(d, center + i + k * step)), sum);
    }
    if (i + lanes <= count)
    {
      hn::StoreU(sum, d, out + i);
    }
    else
    {
      std::array<float, packetSize> tail;
      hn::StoreU(sum, d, tail.data());
      std::copy_n(tail.data(), count - i, out + i);
    }
  }
}
} // namespace varseg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg
{
HWY_EXPORT(Convolve);

namespace
{
std::vector<float>
GaussianTaps(double sigma, std::ptrdiff_t length)
{
  std::vector<float> taps{ 1.0F };
  float              sum = 1.0F;
  for (int k = 1; k <= std::min(3.0 * sigma + 0.5, 3.0 * static_cast<double>(length)); ++k)
  {
    taps.push_back(static_cast<float>(std::exp(-0.5 * k * k / (sigma * sigma))));
    sum += 2.0F * taps.back();
  }
  for (float & tap : taps)
  {
    tap /= sum;
  }
  return taps;
}

void
SmoothAxis(const Workers & workers, const Lattice & lattice, int axis, const std::vector<float> & taps, Field & values)
{
  constexpr std::ptrdiff_t slack = packetSize;
  const std::ptrdiff_t     stride = lattice.stride[axis];
  const std::ptrdiff_t     length = lattice.size[axis];
  const auto               radius = static_cast<std::ptrdiff_t>(taps.size()) - 1;
  const std::ptrdiff_t     width = std::min<std::ptrdiff_t>(stride, 64);
  const std::ptrdiff_t     groupsPerSlab = (stride + width - 1) / width;
  const std::ptrdiff_t     groups = groupsPerSlab * (lattice.count / (stride * length));
  workers.ForBlocks(
    groups, 1 + Workers::voxelsPerBlock / (width * length), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      Field padded((length + 2 * radius) * width + slack, 0.0F);
      for (std::ptrdiff_t group = begin; group < end; ++group)
      {
        const std::ptrdiff_t line = group % groupsPerSlab * width;
        const std::ptrdiff_t used = std::min(width, stride - line);
        float *              first = &values[group / groupsPerSlab * stride * length + line];
        float *              center = &padded[radius * width];
        // Lines that fill their slab are contiguous, and are convolved in one go.
        const std::ptrdiff_t pieces = width == stride ? 1 : length;
        const std::ptrdiff_t piece = width == stride ? length * width : used;
        for (std::ptrdiff_t i = 0; i < pieces; ++i)
        {
          std::copy_n(first + i * stride, piece, center + i * width);
        }
        for (std::ptrdiff_t k = 1; k <= radius; ++k)
        {
          std::copy_n(center, used, center - k * width);
          std::copy_n(center + (length - 1) * width, used, center + (length - 1 + k) * width);
        }
        for (std::ptrdiff_t i = 0; i < pieces; ++i)
        {
          HWY_DYNAMIC_DISPATCH(Convolve)(center + i * width, width, taps, piece, first + i * stride);
        }
      }
    });
}
} // namespace

void
SmoothGaussian(const Workers & workers, const Lattice & lattice, double sigma, Field & values)
{
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    if (const auto taps = GaussianTaps(sigma / lattice.spacing[axis], lattice.size[axis]); taps.size() > 1)
    {
      SmoothAxis(workers, lattice, axis, taps, values);
    }
  }
}

void
SmoothGaussian(const Workers &      workers,
               const Lattice &      lattice,
               double               sigma,
               const std::uint8_t * mask,
               Field &              values)
{
  if (!mask)
  {
    SmoothGaussian(workers, lattice, sigma, values);
    return;
  }
  Field weight(mask, mask + lattice.count);
  std::transform(values.begin(), values.end(), weight.begin(), values.begin(), std::multiplies<>());
  SmoothGaussian(workers, lattice, sigma, values);
  SmoothGaussian(workers, lattice, sigma, weight);
  std::transform(values.begin(), values.end(), weight.begin(), values.begin(), [](float sum, float total) {
    return sum / std::max(total, 1e-30F);
  });
}
} // namespace varseg
#endif
