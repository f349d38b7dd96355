// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Packet.h"
#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg::level_set
{
using Word = std::uint16_t;
/** A set of voxels. */
using Bits = std::vector<Word>;

/** By adding ever wider fields, as the baseline instruction set has no count of bits. */
inline std::ptrdiff_t
CountOf(Word word)
{
  unsigned int sums = word - (word >> 1 & 0x5555U);
  sums = (sums & 0x3333U) + (sums >> 2 & 0x3333U);
  sums = (sums + (sums >> 4)) & 0x0F0FU;
  return (sums + (sums >> 8)) & 0x1FU;
}
std::ptrdiff_t
CountOf(const Word * begin, const Word * end);
inline std::ptrdiff_t
CountOf(const Bits & bits)
{
  return CountOf(bits.data(), bits.data() + bits.size());
}

/** Enough words to outweigh handing them to a thread. */
constexpr std::ptrdiff_t wordsPerBlock = 8192;

/** Calls visit(position) for each voxel of one word. */
template <typename Visit>
void
ForBits(std::ptrdiff_t word, unsigned int bits, Visit && visit)
{
  for (; bits != 0; bits &= bits - 1)
  {
    visit(word * packetSize + LowestBit(bits));
  }
}

/** A lattice padded to whole packets, with a gap after the end of every axis. So each voxel's neighbours lie at fixed
 * distances, and sets of voxels can be grown by shifting words. */
class BitGrid
{
public:
  BitGrid() = default;
  /** A null mask holds every voxel. */
  BitGrid(const Lattice & lattice, const std::uint8_t * mask);

  const Lattice &
  GetLattice() const
  {
    return m_Lattice;
  }
  int
  Axes() const
  {
    return m_Lattice.dimension;
  }
  /** The length of a padded array of voxels, and of one of words. */
  std::ptrdiff_t
  Length() const
  {
    return Words() * packetSize;
  }
  std::ptrdiff_t
  Words() const
  {
    return static_cast<std::ptrdiff_t>(m_Domain.size());
  }
  std::ptrdiff_t
  Stride(int axis) const
  {
    return m_Padded.stride[axis];
  }
  /** The spacing, in units of the smallest. */
  double
  Step(int axis) const
  {
    return m_Lattice.spacing[axis] / m_Lattice.SmallestSpacing();
  }
  std::ptrdiff_t
  Position(const Index & index) const
  {
    return m_Guard + m_Padded.Offset(index);
  }
  Index
  IndexAt(std::ptrdiff_t position) const
  {
    return m_Padded.IndexOf(position - m_Guard);
  }

  /** The voxels of the mask. */
  const Bits &
  Domain() const
  {
    return m_Domain;
  }
  bool
  IsInDomain(std::ptrdiff_t position) const
  {
    return Holds(m_Domain, position);
  }
  static bool
  Holds(const Bits & bits, std::ptrdiff_t position)
  {
    return (bits[position / packetSize] >> (position % packetSize) & 1) != 0;
  }

  Bits
  ToBits(const std::uint8_t * mask) const;
  /** Adds the face neighbours along the axes whose bits are set, within the domain, for these of the target's words. */
  void
  Dilate(const Bits & source, Bits & target, std::ptrdiff_t begin, std::ptrdiff_t end, unsigned int axes = ~0U) const;
  /** Adds the voxels within about `reach` of the smallest spacings, and at least one along every axis. */
  Bits
  Grown(const Workers & workers, Bits bits, int reach) const;

private:
  Lattice        m_Lattice;
  Lattice        m_Padded;
  std::ptrdiff_t m_Guard{ 0 };
  Bits           m_Domain;
};
} // namespace varseg::level_set
