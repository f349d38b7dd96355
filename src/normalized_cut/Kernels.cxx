// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "normalized_cut/Kernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::normalized_cut::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, packetSize>;
using Offset = std::ptrdiff_t;

/** Keeps exponentials clear of the subnormal numbers, which are slow. */
constexpr float lowestExponent = -60.0F;

template <typename D, typename V>
HWY_INLINE void
Finish(D d, const Sweep & sweep, Offset node, V own, V flow)
{
  const auto step = hn::LoadU(d, sweep.step + node);
  auto       result = hn::MulAdd(hn::LoadU(d, sweep.sink + node), own, flow);
  if (sweep.kind != Sweep::Product)
  {
    result = hn::Sub(hn::LoadU(d, sweep.rhs + node), result);
  }
  if (sweep.kind == Sweep::Relaxation)
  {
    result = hn::MulAdd(hn::Mul(step, hn::Set(d, sweep.damping)), result, own);
  }
  else
  {
    result = hn::IfThenElseZero(hn::Gt(step, hn::Zero(d)), result);
  }
  hn::StoreU(result, d, sweep.out + node);
}

/** Summing differences, not degree x - W x, lets single precision resolve weights a million times apart. */
void
SweepStencil(const Graph & graph, Sweep sweep, Offset begin, Offset end)
{
  const Tag                                     d;
  std::vector<std::pair<const float *, Offset>> planes;
  planes.reserve(graph.offsets.size());
  for (std::size_t k = 0; k < graph.offsets.size(); ++k)
  {
    planes.emplace_back(graph.weights[k].Data(), graph.offsets[k]);
  }
  for (Offset node = begin; node < end; node += hn::Lanes(d))
  {
    const float * x = sweep.x + node;
    const auto    own = hn::LoadU(d, x);
    auto          ahead = hn::Zero(d);
    auto          behind = hn::Zero(d);
    for (const auto & [weights, offset] : planes)
    {
      ahead = hn::MulAdd(hn::LoadU(d, weights + node), hn::Sub(own, hn::LoadU(d, x + offset)), ahead);
      behind = hn::MulAdd(hn::LoadU(d, weights + node - offset), hn::Sub(own, hn::LoadU(d, x - offset)), behind);
    }
    Finish(d, sweep, node, own, hn::Add(ahead, behind));
  }
}

void
SweepSparse(const SparseGraph & graph, Sweep sweep, Offset begin, Offset end)
{
  constexpr Offset                      height = SparseGraph::sliceHeight;
  const hn::CappedTag<float, height>    d;
  const hn::RebindToSigned<decltype(d)> indices;
  for (Offset node = begin; node < end; node += hn::Lanes(d))
  {
    const SparseGraph::Slice slice = graph.slices[node / height];
    const auto               own = hn::LoadU(d, sweep.x + node);
    auto                     flow = hn::Zero(d);
    for (Offset entry = node % height; entry < slice.size; entry += height)
    {
      const auto other = hn::GatherIndex(d, sweep.x, hn::LoadU(indices, slice.neighbors + entry));
      flow = hn::MulAdd(hn::LoadU(d, slice.weights + entry), hn::Sub(own, other), flow);
    }
    Finish(d, sweep, node, own, flow);
  }
}

double
EnergyOfBlock(const float * weights, const float * x, Offset offset, Offset count)
{
  const Tag d;
  auto      sum = hn::Zero(d);
  for (Offset i = 0; i < count; i += hn::Lanes(d))
  {
    const auto difference = hn::Sub(hn::LoadU(d, x + i), hn::LoadU(d, x + i + offset));
    sum = hn::MulAdd(hn::Mul(hn::LoadU(d, weights + i), difference), difference, sum);
  }
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

double
DotOfBlock(const float * left, const float * right, Offset count)
{
  // Short runs in single precision, so that rounding does not build up.
  constexpr Offset run = 512;
  const Tag        d;
  double           total = 0.0;
  for (Offset first = 0; first < count; first += run)
  {
    auto sum = hn::Zero(d);
    for (Offset i = first; i < std::min(count, first + run); i += hn::Lanes(d))
    {
      sum = hn::MulAdd(hn::LoadU(d, left + i), hn::LoadU(d, right + i), sum);
    }
    total += hn::GetLane(hn::SumOfLanes(d, sum));
  }
  return total;
}

void
BlendBlock(float a, const float * x, float b, float * y, Offset count)
{
  const Tag d;
  for (Offset i = 0; i < count; i += hn::Lanes(d))
  {
    hn::StoreU(hn::MulAdd(hn::Set(d, a), hn::LoadU(d, x + i), hn::Mul(hn::Set(d, b), hn::LoadU(d, y + i))), d, y + i);
  }
}

void
MultiplyBlock(float factor, const float * left, const float * right, float * out, Offset count)
{
  const Tag d;
  for (Offset i = 0; i < count; i += hn::Lanes(d))
  {
    hn::StoreU(hn::Mul(hn::Mul(hn::Set(d, factor), hn::LoadU(d, left + i)), hn::LoadU(d, right + i)), d, out + i);
  }
}

void
GatherBlock(const std::int32_t * parents, const float * coarse, const float * step, float * fine, Offset count)
{
  const Tag  d;
  const auto lanes = static_cast<Offset>(hn::Lanes(d));
  Offset     i = 0;
  for (; i + lanes <= count; i += lanes)
  {
    const auto value = hn::GatherIndex(d, coarse, hn::LoadU(hn::RebindToSigned<Tag>(), parents + i));
    const auto isFree = hn::Gt(hn::LoadU(d, step + i), hn::Zero(d));
    hn::StoreU(hn::Add(hn::LoadU(d, fine + i), hn::IfThenElseZero(isFree, value)), d, fine + i);
  }
  for (; i < count; ++i)
  {
    fine[i] += step[i] > 0.0F ? coarse[parents[i]] : 0.0F;
  }
}

void
DecayBlock(float rate, float floor, float scale, float * values, Offset count)
{
  const Tag d;
  for (Offset i = 0; i < count; i += hn::Lanes(d))
  {
    const auto value = hn::LoadU(d, values + i);
    const auto exponent = hn::Max(hn::Mul(hn::Abs(value), hn::Set(d, -rate)), hn::Set(d, lowestExponent));
    const auto weight = hn::Mul(hn::Add(hn::Exp(d, exponent), hn::Set(d, floor)), hn::Set(d, scale));
    hn::StoreU(hn::IfThenZeroElse(hn::Lt(value, hn::Zero(d)), weight), d, values + i);
  }
}

void
PosteriorOfBlock(const float * logDensities, int classes, Offset length, float * shares)
{
  constexpr float negligible = -20.0F;
  const Tag       d;
  for (Offset i = 0; i < length; i += hn::Lanes(d))
  {
    auto largest = hn::LoadU(d, logDensities + i);
    for (int k = 1; k < classes; ++k)
    {
      largest = hn::Max(largest, hn::LoadU(d, logDensities + k * length + i));
    }
    auto sum = hn::Zero(d);
    for (Offset at = i; at < classes * length; at += length)
    {
      const auto exponent = hn::Max(hn::Sub(hn::LoadU(d, logDensities + at), largest), hn::Set(d, negligible));
      const auto product = hn::Mul(hn::LoadU(d, shares + at), hn::Exp(d, exponent));
      hn::StoreU(product, d, shares + at);
      sum = hn::Add(sum, product);
    }
    for (Offset at = i; at < classes * length; at += length)
    {
      hn::StoreU(hn::Div(hn::LoadU(d, shares + at), sum), d, shares + at);
    }
  }
}
} // namespace varseg::normalized_cut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::normalized_cut
{
HWY_EXPORT(SweepStencil);
HWY_EXPORT(SweepSparse);
HWY_EXPORT(EnergyOfBlock);
HWY_EXPORT(DotOfBlock);
HWY_EXPORT(BlendBlock);
HWY_EXPORT(MultiplyBlock);
HWY_EXPORT(GatherBlock);
HWY_EXPORT(DecayBlock);
HWY_EXPORT(PosteriorOfBlock);

namespace
{
using Offset = std::ptrdiff_t;
constexpr Offset block = Workers::voxelsPerBlock;
} // namespace

void
Run(const Workers & workers, const Graph & graph, const Sweep & sweep)
{
  workers.ForBlocks(Vector::Rounded(graph.count), block, [&](Offset begin, Offset end) {
    HWY_DYNAMIC_DISPATCH(SweepStencil)(graph, sweep, begin, end);
  });
}

void
Run(const Workers & workers, const SparseGraph & graph, const Sweep & sweep)
{
  workers.ForBlocks(Vector::Rounded(graph.count), block / 4, [&](Offset begin, Offset end) {
    HWY_DYNAMIC_DISPATCH(SweepSparse)(graph, sweep, begin, end);
  });
}

double
EdgeEnergy(const Workers & workers, const Graph & graph, const Vector & x)
{
  return workers.Sum(x.Size(), block / 8, [&](Offset begin, Offset end) {
    double sum = 0.0;
    for (std::size_t k = 0; k < graph.offsets.size(); ++k)
    {
      sum += HWY_DYNAMIC_DISPATCH(EnergyOfBlock)(&graph.weights[k][begin], &x[begin], graph.offsets[k], end - begin);
    }
    return sum;
  });
}

double
Dot(const Workers & workers, const Vector & left, const Vector & right)
{
  return workers.Sum(left.Size(), 4 * block, [&](Offset begin, Offset end) {
    return HWY_DYNAMIC_DISPATCH(DotOfBlock)(&left[begin], &right[begin], end - begin);
  });
}

void
Blend(const Workers & workers, double a, const Vector & x, double b, Vector & y)
{
  workers.ForBlocks(x.Size(), 4 * block, [&](Offset begin, Offset end) {
    HWY_DYNAMIC_DISPATCH(BlendBlock)(static_cast<float>(a), &x[begin], static_cast<float>(b), &y[begin], end - begin);
  });
}

void
Multiply(const Workers & workers, double factor, const Vector & left, const Vector & right, Vector & out)
{
  workers.ForBlocks(out.Size(), 4 * block, [&](Offset begin, Offset end) {
    HWY_DYNAMIC_DISPATCH(MultiplyBlock)
    (static_cast<float>(factor), &left[begin], &right[begin], &out[begin], end - begin);
  });
}

void
AddFromParents(const Workers &              workers,
               const Buffer<std::int32_t> & parents,
               const Vector &               coarse,
               const Vector &               step,
               Vector &                     fine)
{
  workers.ForBlocks(static_cast<Offset>(parents.size()), 2 * block, [&](Offset begin, Offset end) {
    HWY_DYNAMIC_DISPATCH(GatherBlock)(&parents[begin], coarse.Data(), &step[begin], &fine[begin], end - begin);
  });
}

void
Decay(const Workers & workers, double rate, double floor, double scale, Vector & values)
{
  workers.ForBlocks(values.Size(), block, [&](Offset begin, Offset end) {
    HWY_DYNAMIC_DISPATCH(DecayBlock)
    (static_cast<float>(rate), static_cast<float>(floor), static_cast<float>(scale), &values[begin], end - begin);
  });
}

void
Posterior(const float * logDensities, int classes, Offset length, float * shares)
{
  HWY_DYNAMIC_DISPATCH(PosteriorOfBlock)(logDensities, classes, length, shares);
}
} // namespace varseg::normalized_cut
#endif
