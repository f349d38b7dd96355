// SPDX-License-Identifier: Apache-2.0
// Short names for the kernels' vector operations. Highway includes this once for each instruction set.
#if defined(VARSEG_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#  ifdef VARSEG_VECTORS_INL_H
#    undef VARSEG_VECTORS_INL_H
#  else
#    define VARSEG_VECTORS_INL_H
#  endif

#  include "grid/Packet.h"

#  include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::vectors::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, packetSize>;
using Vector = hn::Vec<Tag>;

HWY_INLINE std::ptrdiff_t
           Step()
{
  return static_cast<std::ptrdiff_t>(hn::Lanes(Tag()));
}
HWY_INLINE Vector
All(double value)
{
  return hn::Set(Tag(), static_cast<float>(value));
}
HWY_INLINE Vector
Get(const float * values)
{
  return hn::LoadU(Tag(), values);
}
HWY_INLINE void
Put(Vector vector, float * values)
{
  hn::StoreU(vector, Tag(), values);
}
HWY_INLINE double
Total(Vector vector)
{
  return hn::GetLane(hn::SumOfLanes(Tag(), vector));
}

/** 2^t for t <= 0, but at least 2^lowest, to a few parts in a million. */
HWY_INLINE Vector
PowerOfTwo(Vector t, float lowest)
{
  const Tag d;
  using Integers = hn::RebindToSigned<Tag>;
  t = hn::Max(t, hn::Set(d, lowest));
  // Adding this leaves the nearest whole number in the last bits.
  const auto rounder = hn::Set(d, 12582912.0F);
  const auto shifted = hn::Add(t, rounder);
  const auto fraction = hn::Sub(t, hn::Sub(shifted, rounder));
  auto       series = hn::Set(d, 1.3333558e-3F);
  for (const float coefficient : { 9.6181291e-3F, 5.5504109e-2F, 0.24022651F, 0.69314718F, 1.0F })
  {
    series = hn::MulAdd(series, fraction, hn::Set(d, coefficient));
  }
  return hn::BitCast(d, hn::Add(hn::BitCast(Integers(), series), hn::ShiftLeft<23>(hn::BitCast(Integers(), shifted))));
}
} // namespace varseg::vectors::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
