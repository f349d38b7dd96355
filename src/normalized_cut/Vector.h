#pragma once

#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg::normalized_cut
{
/** One float for each node, 0 at first. Zeros lie before and after, so that kernels need no special case for a
 * lattice's border or for the last few nodes. */
class Vector
{
public:
  /** The most lanes that a kernel takes at once. */
  static constexpr std::ptrdiff_t bundle = 16;

  Vector() = default;
  explicit Vector(std::ptrdiff_t count, std::ptrdiff_t margin = 0)
    : m_Storage(Zeros<float>(Rounded(count) + 2 * Rounded(margin) + bundle))
    , m_Size(Rounded(count))
  {
    const auto misalignment = reinterpret_cast<std::uintptr_t>(m_Storage.data()) / sizeof(float) % bundle;
    m_First = Rounded(margin) + bundle - static_cast<std::ptrdiff_t>(misalignment);
  }

  static std::ptrdiff_t
  Rounded(std::ptrdiff_t count)
  {
    return (count + bundle - 1) / bundle * bundle;
  }

  /** The count, rounded up to whole bundles. */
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
template <typename Visit>
void
ForNodes(const Workers & workers, std::ptrdiff_t count, Visit && visit)
{
  workers.ForBlocks(count, Workers::voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    for (std::ptrdiff_t node = begin; node < end; ++node)
    {
      visit(node);
    }
  });
}

template <typename Term>
double
SumNodes(const Workers & workers, std::ptrdiff_t count, Term && term)
{
  return workers.Sum(count, Workers::voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    double sum = 0.0;
    for (std::ptrdiff_t node = begin; node < end; ++node)
    {
      sum += term(node);
    }
    return sum;
  });
}
} // namespace varseg::normalized_cut
