// SPDX-License-Identifier: Apache-2.0
#include "level_set/Front.h"

#include <cmath>

namespace varseg::level_set
{
Front::Front(const BitGrid & grid, Bits start)
  : function(grid.Length())
  , inside(std::move(start))
  , crossed(grid.Words(), 0)
  , band(crossed)
  , slots(grid.Words(), 0)
{
  std::fill(function.begin(), function.end(), height);
  for (std::ptrdiff_t word = 0; word < grid.Words(); ++word)
  {
    ForBits(word, inside[word], [&](std::ptrdiff_t position) { function[position] = -height; });
  }
}

void
Front::FindBand(const Workers & workers, const BitGrid & grid, bool isFullGrid)
{
  Bits & one = m_Layers[0];
  Bits & other = m_Layers[1];
  for (Bits * bits : { &one, &other, &rim })
  {
    bits->resize(inside.size());
  }
  const auto pass = [&](const auto & work) { workers.ForBlocks(grid.Words(), wordsPerBlock, work); };
  pass([&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    std::transform(&inside[begin], inside.data() + end, &grid.Domain()[begin], &one[begin], std::bit_xor<>());
  });
  pass([&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    grid.Dilate(one, other, begin, end);
    grid.Dilate(inside, rim, begin, end);
    std::transform(&rim[begin], rim.data() + end, &other[begin], &rim[begin], std::bit_and<>());
  });
  pass([&](std::ptrdiff_t begin, std::ptrdiff_t end) { grid.Dilate(rim, other, begin, end); });
  pass([&](std::ptrdiff_t begin, std::ptrdiff_t end) { grid.Dilate(other, one, begin, end); });
  if (isFullGrid)
  {
    one = grid.Domain();
  }
  band.swap(one);
  std::vector<std::ptrdiff_t> firsts((grid.Words() - 1) / wordsPerBlock + 2, 0);
  rimCount = std::lround(workers.Sum(grid.Words(), wordsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    grid.Dilate(band, other, begin, end);
    firsts[begin / wordsPerBlock + 1] = end - begin - std::count(&other[begin], other.data() + end, 0);
    return static_cast<double>(CountOf(&rim[begin], rim.data() + end));
  }));
  // These are still the old band's words.
  workers.ForBlocks(
    static_cast<std::ptrdiff_t>(words.size()), wordsPerBlock / 4, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      std::for_each(&words[begin], words.data() + end, [&](std::int32_t word) {
        ForBits(word, one[word] & ~band[word], [&](std::ptrdiff_t position) {
          function[position] = function[position] < 0.0F ? -height : height;
        });
      });
    });
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  words.resize(firsts.back());
  pass([&](std::ptrdiff_t word, std::ptrdiff_t) {
    // Listing every word and keeping only some avoids a branch that the processor cannot predict.
    const std::ptrdiff_t block = word / wordsPerBlock;
    for (std::ptrdiff_t listed = firsts[block], end = firsts[block + 1]; listed < end; ++word)
    {
      words[listed] = static_cast<std::int32_t>(word);
      listed += other[word] != 0 ? 1 : 0;
    }
    for (std::ptrdiff_t i = firsts[block]; i < firsts[block + 1]; ++i)
    {
      slots[words[i]] = static_cast<std::int32_t>(i + 1);
    }
  });
}

void
Front::Adopt(const BitGrid & grid, const Front & old, const BitGrid & oldGrid, const Index & shift)
{
  const Lattice & lattice = oldGrid.GetLattice();
  lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t, const Index & index) {
    const std::ptrdiff_t from = oldGrid.Position(index);
    const std::ptrdiff_t to = grid.Position(Sum(index, shift));
    std::copy_n(&old.function[from], lattice.size[0], &function[to]);
    const auto copy = [&](const Bits & source, Bits & target) {
      for (std::ptrdiff_t word = from / packetSize; word * packetSize < from + lattice.size[0]; ++word)
      {
        ForBits(word, source[word], [&](std::ptrdiff_t position) {
          target[(position - from + to) / packetSize] |= static_cast<Word>(1U << (position - from + to) % packetSize);
        });
      }
    };
    copy(old.inside, inside);
    copy(old.crossed, crossed);
  });
}

Box
BoundsOf(const Workers & workers, const BitGrid & grid, const Bits & bits)
{
  const Lattice & lattice = grid.GetLattice();
  const auto      addRow = [&](Box & bounds, std::ptrdiff_t, const Index & index) {
    const std::ptrdiff_t origin = grid.Position(index);
    const auto           begin = bits.begin() + origin / packetSize;
    const auto           end = begin + grid.Stride(1) / packetSize;
    const auto           isSet = [](Word word) { return word != 0; };
    const auto           first = std::find_if(begin, end, isSet);
    if (first == end)
    {
      return;
    }
    const auto last =
      std::find_if(std::make_reverse_iterator(end), std::make_reverse_iterator(begin), isSet).base() - 1;
    Box row{ index, index };
    for (int axis = 1; axis < lattice.dimension; ++axis)
    {
      ++row.end[axis];
    }
    ForBits(first - begin, *first & -*first, [&](std::ptrdiff_t x) { row.begin[0] = x; });
    ForBits(last - begin, *last, [&](std::ptrdiff_t x) { row.end[0] = x + 1; });
    bounds.Include(row);
  };
  return workers.ReduceRows(lattice, Box(), addRow, [](Box & all, const Box & part) { all.Include(part); });
}
} // namespace varseg::level_set
