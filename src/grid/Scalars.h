// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkVariationalSegmentationJob.h"

#include <algorithm>

namespace varseg
{
/** Calls visit with `data` as a pointer to its real type, const if `data` is. */
template <typename Void, typename Visit>
decltype(auto)
WithType(Scalar scalar, Void * data, Visit && visit)
{
  const auto as = [data](auto zero) {
    return static_cast<std::conditional_t<std::is_const_v<Void>, const decltype(zero), decltype(zero)> *>(data);
  };
  switch (scalar)
  {
    // clang-format off
    case Scalar::Int8: return visit(as(std::int8_t{}));
    case Scalar::UInt8: return visit(as(std::uint8_t{}));
    case Scalar::Int16: return visit(as(std::int16_t{}));
    case Scalar::UInt16: return visit(as(std::uint16_t{}));
    case Scalar::Int32: return visit(as(std::int32_t{}));
    case Scalar::UInt32: return visit(as(std::uint32_t{}));
    case Scalar::Int64: return visit(as(std::int64_t{}));
    case Scalar::UInt64: return visit(as(std::uint64_t{}));
    case Scalar::Float: return visit(as(float{}));
    case Scalar::Double: break;
      // clang-format on
  }
  return visit(as(double{}));
}

inline std::size_t
SizeOf(Scalar scalar)
{
  return WithType(scalar, static_cast<const void *>(nullptr), [](const auto * data) { return sizeof(*data); });
}

/** Converts `count` pixels of one channel, `stride` pixels apart, from a pixel offset on. */
void
ReadRow(const ImageView & view,
        std::ptrdiff_t    first,
        std::ptrdiff_t    count,
        unsigned int      channel,
        double *          row,
        std::ptrdiff_t    stride = 1);

bool
IsAllZero(const void * data, std::size_t bytes);

/** Calls visit(first, count) for each page-sized stretch of the values that is not all 0. Most of a mask is. */
template <typename T, typename Visit>
void
ForUsedPages(const T * values, std::size_t count, Visit && visit)
{
  constexpr std::size_t page = 4096 / sizeof(T);
  for (std::size_t first = 0; first < count; first += page)
  {
    if (const std::size_t length = std::min(page, count - first); !IsAllZero(values + first, length * sizeof(T)))
    {
      visit(first, length);
    }
  }
}

/** Whether the type holds this label exactly. */
bool
CanHold(Scalar scalar, std::int64_t label);
} // namespace varseg
