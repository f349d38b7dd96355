// Short names for the kernels' vector operations. Highway includes this once for each instruction set.
#if defined(VARSEG_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#  ifdef VARSEG_VECTORS_INL_H
#    undef VARSEG_VECTORS_INL_H
#  else
#    define VARSEG_VECTORS_INL_H
#  endif

#  include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varseg::vectors::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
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
} // namespace varseg::vectors::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
