// SPDX-License-Identifier: Apache-2.0
#include "level_set/BitGrid.h"

#include <cmath>

namespace varseg::level_set
{
std::ptrdiff_t
CountOf(const Word * begin, const Word * end)
{
  // In words, so that the compiler can use full vectors.
  constexpr std::ptrdiff_t chunk = 2048;
  std::ptrdiff_t           count = 0;
  while (begin != end)
  {
    Word part = 0;
    for (const Word * stop = begin + std::min(chunk, end - begin); begin != stop; ++begin)
    {
      part += static_cast<Word>(CountOf(*begin));
    }
    count += part;
  }
  return count;
}

BitGrid::BitGrid(const Lattice & lattice, const std::uint8_t * mask)
  : m_Lattice(lattice)
{
  Index size = lattice.size;
  size[0] = (size[0] / packetSize + 1) * packetSize;
  for (int axis = 1; axis < lattice.dimension; ++axis)
  {
    ++size[axis];
  }
  m_Padded = lattice.Resized(size);
  m_Guard = m_Padded.stride[lattice.dimension - 1];
  m_Domain.resize((m_Guard + m_Padded.count) / packetSize);
  m_Domain = ToBits(mask);
}

Bits
BitGrid::ToBits(const std::uint8_t * mask) const
{
  Bits bits(Words(), 0);
  m_Lattice.ForRows(0, m_Lattice.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    Word * word = &bits[Position(index) / packetSize];
    for (std::ptrdiff_t x = 0; x < m_Lattice.size[0]; x += packetSize, ++word)
    {
      const std::ptrdiff_t count = std::min(packetSize, m_Lattice.size[0] - x);
      unsigned int         value = mask ? 0 : (1U << count) - 1;
      for (std::ptrdiff_t i = 0; mask && i < count; ++i)
      {
        value |= static_cast<unsigned int>(mask[offset + x + i] != 0) << i;
      }
      *word = static_cast<Word>(value);
    }
  });
  return bits;
}

void
BitGrid::Dilate(const Bits & source, Bits & target, std::ptrdiff_t begin, std::ptrdiff_t end, unsigned int axes) const
{
  const std::ptrdiff_t first = std::max(begin, m_Guard / packetSize);
  const std::ptrdiff_t count = std::min(end, Words() - m_Guard / packetSize) - first;
  const Word *         from = source.data() + first;
  Word *               to = target.data() + first;
  const Word *         domain = m_Domain.data() + first;
  const auto           strideOf = [&](int axis) {
    return axis < Axes() && (axes >> axis & 1) != 0 ? Stride(axis) / packetSize : 0;
  };
  const auto alongRow = static_cast<Word>((axes & 1) != 0 ? ~0U : 0);
  // One pass serves three axes. An axis that is left out has the stride 0.
  for (std::ptrdiff_t i = 0, second = strideOf(1), third = strideOf(2); i < count; ++i)
  {
    const auto beside = static_cast<Word>(from[i] << 1 | from[i] >> 1 | from[i - 1] >> (packetSize - 1) |
                                          from[i + 1] << (packetSize - 1));
    to[i] = (from[i] | (beside & alongRow) | from[i - second] | from[i + second] | from[i - third] | from[i + third]) &
            domain[i];
  }
  for (int axis = 3; axis < Axes(); ++axis)
  {
    for (std::ptrdiff_t i = 0, stride = strideOf(axis); i < count; ++i)
    {
      to[i] |= (from[i - stride] | from[i + stride]) & domain[i];
    }
  }
}

Bits
BitGrid::Grown(const Workers & workers, Bits bits, int reach) const
{
  Bits next(bits.size(), 0);
  for (int step = 0; step < reach; ++step)
  {
    unsigned int axes = 0;
    for (int axis = 0; axis < Axes(); ++axis)
    {
      const auto layers = [&](int length) { return std::ceil(length / Step(axis) - 1e-3); };
      axes |= step == 0 || layers(step + 1) > layers(step) ? 1U << axis : 0;
    }
    workers.ForBlocks(
      Words(), wordsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) { Dilate(bits, next, begin, end, axes); });
    bits.swap(next);
  }
  return bits;
}
} // namespace varseg::level_set
