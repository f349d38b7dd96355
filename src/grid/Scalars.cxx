// SPDX-License-Identifier: Apache-2.0
#include "grid/Scalars.h"

#include <cmath>

#include <cstring>

namespace varseg
{
void
ReadRow(const ImageView & view,
        std::ptrdiff_t    first,
        std::ptrdiff_t    count,
        unsigned int      channel,
        double *          row,
        std::ptrdiff_t    stride)
{
  WithType(view.scalar, view.data, [=, channels = std::ptrdiff_t{ view.channels }](const auto * data) {
    const std::ptrdiff_t step = stride * channels;
    data += first * channels + channel;
    if (step == 1)
    {
      std::copy_n(data, count, row);
      return;
    }
    for (std::ptrdiff_t i = 0; i < count; ++i)
    {
      row[i] = static_cast<double>(data[i * step]);
    }
  });
}

bool
IsAllZero(const void * data, std::size_t bytes)
{
  const auto * first = static_cast<const char *>(data);
  return bytes == 0 || (*first == 0 && std::memcmp(first, first + 1, bytes - 1) == 0);
}

bool
CanHold(Scalar scalar, std::int64_t label)
{
  return WithType(scalar, static_cast<void *>(nullptr), [label](auto * data) {
    using Limits = std::numeric_limits<std::remove_pointer_t<decltype(data)>>;
    const double bound = std::ldexp(1.0, Limits::digits);
    const auto   value = static_cast<double>(label);
    return value < bound && value >= (Limits::is_signed ? -bound : 0.0);
  });
}
} // namespace varseg
