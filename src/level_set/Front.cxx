#include "level_set/Front.h"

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
Front::FindBand(const BitGrid & grid, bool isFullGrid)
{
  auto & [one, other] = m_Layers;
  one.resize(inside.size());
  std::transform(inside.begin(), inside.end(), grid.Domain().begin(), one.begin(), std::bit_xor<>());
  grid.Dilate(one, other);
  grid.Dilate(inside, rim);
  std::transform(rim.begin(), rim.end(), other.begin(), rim.begin(), std::bit_and<>());
  grid.Dilate(rim, other);
  grid.Dilate(other, one);
  if (isFullGrid)
  {
    one = grid.Domain();
  }
  band.swap(one);
  grid.Dilate(band, other);

  // These are still the old band's words.
  for (const std::int32_t word : words)
  {
    ForBits(word, one[word] & ~band[word], [&](std::ptrdiff_t position) {
      function[position] = function[position] < 0.0F ? -height : height;
    });
  }
  // Listing every word and keeping only some avoids a branch that the processor cannot predict.
  std::size_t listed = 0;
  words.resize(1 + other.size() - std::count(other.begin(), other.end(), 0));
  for (std::size_t word = 0; word < other.size(); ++word)
  {
    words[listed] = static_cast<std::int32_t>(word);
    listed += other[word] != 0 ? 1 : 0;
  }
  words.pop_back();
  rimCount = 0;
  for (std::size_t i = 0; i < listed; ++i)
  {
    slots[words[i]] = static_cast<std::int32_t>(i + 1);
    rimCount += CountOf(rim[words[i]]);
  }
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
      for (std::ptrdiff_t word = from / packet; word * packet < from + lattice.size[0]; ++word)
      {
        ForBits(word, source[word], [&](std::ptrdiff_t position) {
          target[(position - from + to) / packet] |= static_cast<Word>(1U << (position - from + to) % packet);
        });
      }
    };
    copy(old.inside, inside);
    copy(old.crossed, crossed);
  });
}

Box
BoundsOf(const BitGrid & grid, const Bits & bits)
{
  Box             bounds;
  const Lattice & lattice = grid.GetLattice();
  lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t, const Index & index) {
    const std::ptrdiff_t origin = grid.Position(index);
    const auto           begin = bits.begin() + origin / packet;
    const auto           end = begin + grid.Stride(1) / packet;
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
  });
  return bounds;
}
} // namespace varseg::level_set
