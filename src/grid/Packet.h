// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cstddef>
#include <cstdint>

namespace varseg
{
/** Kernels take this many consecutive voxels at a time, a packet, and their buffers are padded to whole ones. It fills
 * the widest vector of floats, and its bits a short word. */
constexpr std::ptrdiff_t packetSize = 16;

/** The place of the lowest set bit, of which there is one. */
inline int
LowestBit(std::uint32_t bits)
{
#ifdef __GNUC__
  return __builtin_ctz(bits);
#else
  int place = 0;
  while ((bits >> place & 1) == 0)
  {
    ++place;
  }
  return place;
#endif
}
} // namespace varseg
