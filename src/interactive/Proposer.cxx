#include "interactive/Proposer.h"

#include "interactive/Rules.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
/** Mirrors folded planes along the axes whose bits are set. */
Field
Mirrored(const Field & folded, const Lattice & cells, int axes)
{
  const Lattice        blocks(std::vector<std::ptrdiff_t>(cells.dimension, cells.size[0] / 2));
  const std::ptrdiff_t width = static_cast<std::ptrdiff_t>(folded.size()) / blocks.count;
  Field                mirrored(folded.size());
  blocks.ForVoxels(blocks.Whole(), [&](std::ptrdiff_t block, Index twin) {
    for (int axis = 0; axis < blocks.dimension; ++axis)
    {
      twin[axis] = (axes >> axis & 1) != 0 ? blocks.size[axis] - 1 - twin[axis] : twin[axis];
    }
    const float * from = &folded[blocks.Offset(twin) * width];
    float *       to = &mirrored[block * width];
    for (std::ptrdiff_t i = 0; i < width; ++i)
    {
      to[i] = from[i ^ axes];
    }
  });
  return mirrored;
}

Field
Logistic(Field odds)
{
  std::for_each(odds.begin(), odds.end(), [](float & value) {
    value = 1.0F / (1.0F + std::exp(-std::clamp(value, -20.0F, 20.0F)));
  });
  return odds;
}

/** Cells beyond the scan's border have no answer. Each takes a valid neighbour's, or else 0, so that an object can
 * reach the border. */
void
ExtendOverInvalid(const Lattice & cells, const Field & invalid, Field & probability)
{
  Mask known(cells.count);
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    known[i] = static_cast<std::uint8_t>(invalid[i] == 0.0F);
    probability[i] *= 1.0F - invalid[i];
  }
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    const Mask           before = known;
    const std::ptrdiff_t stride = cells.stride[axis];
    const std::ptrdiff_t slab = stride * cells.size[axis];
    for (std::ptrdiff_t first = 0; first < cells.count; first += slab)
    {
      for (std::ptrdiff_t i = first; i < first + slab - stride; ++i)
      {
        if (before[i] != before[i + stride])
        {
          const auto [to, from] = before[i] == 0 ? std::pair(i, i + stride) : std::pair(i + stride, i);
          probability[to] = probability[from];
          known[to] = 1;
        }
      }
    }
  }
}
} // namespace

std::vector<Belief>
Proposer::Look(const Hints & hints, const Patch & mask, const std::vector<Question> & questions, int views) const
{
  const auto          count = static_cast<std::ptrdiff_t>(questions.size());
  std::vector<Belief> beliefs;
  beliefs.reserve(count);
  for (const Question & question : questions)
  {
    beliefs.push_back({ Window(m_Scan.lattice, question.extent), {} });
  }
  const Lattice &    cells = beliefs[0].window.Cells();
  std::vector<Field> seen(count);
  std::vector<Field> invalid(count);
  views = m_Network ? views : 1;
  std::vector<Field> answers(count * views);
  m_Workers.ForEach(count, [&](std::ptrdiff_t i) {
    const Hints & own = questions[i].hints ? *questions[i].hints : hints;
    Channels      channels = ComputeChannels(m_Scan, own, mask, questions[i].guess, beliefs[i].window);
    if (m_Network)
    {
      seen[i].resize(cells.count * m_Network->ChannelsTaken());
      Fold(cells, channels.data(), m_Network->ChannelsTaken(), seen[i].data());
    }
    else
    {
      answers[i] = Logistic(OddsByRules(cells, channels, own, !mask.values.empty()));
    }
    invalid[i] = std::move(channels[Invalid]);
  });
  m_Workers.ForEach(m_Network ? count * views : 0, [&](std::ptrdiff_t task) {
    // Each pair are opposites.
    constexpr std::array<int, 8> mirrors{ 0, 7, 1, 6, 2, 5, 4, 3 };
    const int   axes = mirrors[(m_Turn + task % views) % mirrors.size()] & ((1 << cells.dimension) - 1);
    const Field odds = m_Network->Run(Mirrored(seen[task / views], cells, axes));
    answers[task] = Logistic(Unfold(cells, Mirrored(odds, cells, axes).data()));
  });
  m_Turn += views;
  for (std::ptrdiff_t i = 0; i < count; ++i)
  {
    Field & mean = beliefs[i].probability = std::move(answers[i * views]);
    for (int view = 1; view < views; ++view)
    {
      AddEach(mean, answers[i * views + view]);
    }
    std::for_each(mean.begin(), mean.end(), [views](float & sum) { sum /= static_cast<float>(views); });
    ExtendOverInvalid(cells, invalid[i], mean);
  }
  return beliefs;
}
} // namespace varseg::interactive
