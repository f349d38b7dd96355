// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Packet.h"
#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg::normalized_cut
{
/** One float for each node, 0 at first. Zeros lie before and after, so that kernels need no special case for a
 * lattice's border or for the last few nodes. */
class Vector
{
public:
  Vector() = default;
  explicit Vector(std::ptrdiff_t count, std::ptrdiff_t margin = 0)
    : m_Storage(Zeros<float>(Rounded(count) + 2 * Rounded(margin) + packetSize))
    , m_Size(Rounded(count))
  {
    const auto misalignment = reinterpret_cast<std::uintptr_t>(m_Storage.data()) / sizeof(float) % packetSize;
    m_First = Rounded(margin) + packetSize - static_cast<std::ptrdiff_t>(misalignment);
  }

  static std::ptrdiff_t
  Rounded(std::ptrdiff_t count)
  {
    return (count + packetSize - 1) / packetSize * packetSize;
  }

  /** The count, rounded up to whole packets. */
  std::ptrdiff_t
  Size() const
  {
    return m_Size;
  }
  float *
  Data()
  {
    return m_Storage.data() + m_First;
  }
  const float *
  Data() const
  {
    return m_Storage.data() + m_First;
  }
  float &
  operator[](std::ptrdiff_t node)
  {
    return m_Storage[m_First + node];
  }
  const float &
  operator[](std::ptrdiff_t node) const
  {
    return m_Storage[m_First + node];
  }

private:
  Buffer<float>  m_Storage;
  std::ptrdiff_t m_Size{ 0 };
  std::ptrdiff_t m_First{ 0 };
};

/** Calls visit(node) for each of `count` nodes, on all threads. */
} // namespace varseg::normalized_cut
