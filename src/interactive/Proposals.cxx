#include "interactive/Proposals.h"

#include "grid/Smoothing.h"
#include "interactive/Framing.h"

#include <cmath>
#include <numeric>

namespace varseg::interactive
{
namespace
{
/** What the marks alone say of the object's extent; nothing, if they are only clicks. */
std::optional<Extent>
ExtentByMarks(const Lattice & scan, const Hints & hints)
{
  std::optional<Extent> known;
  const auto            include = [&](const Extent & extent) { known = known ? Joined(*known, extent) : extent; };
  for (const auto & [axis, filled] : hints.outlines)
  {
    Extent       extent = ExtentOf(filled.box);
    const double area = std::pow(MeanSide(scan, extent), scan.dimension) / scan.spacing[axis];
    const double reach = 0.6 * std::pow(area, 1.0 / (scan.dimension - 1)) / scan.spacing[axis];
    extent.low[axis] -= reach;
    extent.high[axis] += reach;
    include(extent);
  }
  if (hints.diameter)
  {
    const auto & [first, second] = *hints.diameter;
    Position middle{};
    double   squared = 0.0;
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      middle[axis] = 0.5 * (first[axis] + second[axis]);
      squared += std::pow((first[axis] - second[axis]) * scan.spacing[axis], 2);
    }
    include(CubeAt(scan, middle, 1.1 * std::sqrt(squared)));
  }
  return known;
}

/** Voxels that are surely in the object: the clicks, and a few of each outline's. */
std::vector<Index>
AnchorsOf(const Hints & hints)
{
  std::vector<Index> anchors = hints.inside;
  for (const Outline & outline : hints.outlines)
  {
    const std::ptrdiff_t step = outline.filled.Count() / 64 + 1;
    std::ptrdiff_t       seen = 0;
    outline.filled.ForEach([&](const Index & voxel) {
      if (seen++ % step == 0)
      {
        anchors.push_back(voxel);
      }
    });
  }
  return anchors;
}

struct Candidate
{
  Belief   belief;
  Sighting sighting;
};

class Opening
{
public:
  Opening(const Proposer & proposer, const Hints & hints)
    : m_Proposer(proposer)
    , m_Scan(proposer.GetLattice())
    , m_Hints(hints)
    , m_Anchors(AnchorsOf(hints))
  {}

  std::vector<Candidate>
  Ask(const std::vector<Question> & questions, int views) const
  {
    std::vector<Candidate> candidates;
    for (Belief & belief : m_Proposer.Look(m_Hints, {}, questions, views))
    {
      Sighting sighting = Sight(m_Scan, belief.window, belief.probability, m_Anchors);
      candidates.push_back({ std::move(belief), std::move(sighting) });
    }
    return candidates;
  }

  Question
  Closer(const Candidate & candidate, bool guesses = true) const
  {
    const double margin = 1.55 + 0.6 * std::min(2.0 * candidate.sighting.overflow, 1.0);
    return { FrameAround(m_Scan, Holding(m_Scan, candidate.sighting.extent, m_Anchors), margin),
             guesses ? &candidate.belief : nullptr };
  }

  /** Looks again, and goes on while the object runs out of its window. */
  Belief
  Settle(Candidate candidate, int looks) const
  {
    for (int look = 0; look < looks || (look < looks + 3 && candidate.sighting.overflow > 0.05); ++look)
    {
      candidate = std::move(Ask({ Closer(candidate, 1 > 0) }, 2)[0]);
    }
    return std::move(candidate.belief);
  }

  /** Clicks say nothing of the size, so several are tried. */
  Candidate
  BestSize(double expectedCount) const
  {
    const Extent marked = Holding(m_Scan, CubeAt(m_Scan, PositionOf(m_Anchors[0]), MeanSpacing(m_Scan)), m_Anchors);
    const auto   sized = [&](double side) {
      Position centre{};
      std::transform(marked.low.begin(), marked.low.end(), marked.high.begin(), centre.begin(), [](double a, double b) {
        return 0.5 * (a + b);
      });
      return Question{ Joined(CubeAt(m_Scan, centre, side * MeanSpacing(m_Scan)), FrameAround(m_Scan, marked, 1.4)) };
    };
    if (expectedCount > 0.0)
    {
      return std::move(Ask({ sized(std::max(2.6 * std::pow(expectedCount, 1.0 / m_Scan.dimension), 12.0)) }, 2)[0]);
    }
    std::vector<Question> questions;
    for (int i = 0; i < 4; ++i)
    {
      questions.push_back(
        sized(24 * (m_Scan.dimension == 2 ? 2.0 : 1.0) * std::pow(1.8 * (m_Scan.dimension == 2 ? 1.5 : 1.0), i)));
    }
    std::vector<Candidate> candidates = Ask(questions, 1);
    for (int round = 0; round < 1; ++round)
    {
      std::transform(
        candidates.begin(), candidates.end(), questions.begin(), [&](const auto & one) { return Closer(one, 1 > 0); });
      candidates = Ask(questions, 1);
    }
    const auto merit = [&](const Candidate & candidate) {
      return candidate.sighting.confidence + 0.01 * std::log(candidate.sighting.count + 1.0) -
             0.1 * std::min(candidate.sighting.overflow, 1.0);
    };
    if (-1 >= 0)
    {
      return std::move(candidates[-1]);
    }
    return std::move(*std::max_element(
      candidates.begin(), candidates.end(), [&](const auto & a, const auto & b) { return merit(a) < merit(b); }));
  }

private:
  const Proposer &   m_Proposer;
  const Lattice &    m_Scan;
  const Hints &      m_Hints;
  std::vector<Index> m_Anchors;
};

/** The Dice of an extent and a box's own, as if that were as loose as most are. */
double
FitTo(const Lattice & scan, const Extent & box, const Extent & extent)
{
  double fit = 1.0;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double side = box.high[axis] - box.low[axis];
    const double gaps = std::max(extent.low[axis] - box.low[axis] - 0.15 * side, 0.0) +
                        std::max(box.high[axis] - extent.high[axis] - 0.15 * side, 0.0);
    fit *= std::max(1.0 - gaps / side, 0.0);
  }
  return fit;
}

/** Trial clicks in a box: cells of unlike tones, each amid its like, and near the middle. */
std::vector<Index>
TrialClicks(const Proposer & proposer, const Hints & hints, const Belief & belief, int count)
{
  const Window &  window = belief.window;
  const Lattice & cells = window.Cells();
  const Channels  channels = ComputeChannels(proposer.GetScan(), hints, {}, nullptr, window);
  Field           merit(cells.count);
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    merit[i] = std::max(channels[Bounds][i], 0.0F) * (1.0F - channels[Edges][i]) * (0.3F + belief.probability[i]);
  }
  SmoothGaussian(Workers(), cells, 1.0, merit);
  std::vector<Index> clicks;
  for (int click = 0; click < count; ++click)
  {
    const std::ptrdiff_t best = std::max_element(merit.begin(), merit.end()) - merit.begin();
    const Position       position = window.ToScan(cells.IndexOf(best));
    Index &              voxel = clicks.emplace_back();
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      voxel[axis] = std::clamp<std::ptrdiff_t>(std::lround(position[axis]), 0, proposer.GetLattice().size[axis] - 1);
    }
    for (std::ptrdiff_t i = 0; i < cells.count; ++i)
    {
      merit[i] *= std::min(std::abs(channels[WideTone][i] - channels[WideTone][best]) * 4, 1.0);
    }
  }
  return clicks;
}

/** Beliefs in one window, weighted by their merits: one that is `spread` worse counts a third as much. */
template <typename Merit>
Belief
Blend(const std::vector<Belief> & beliefs, Merit && merit, double spread)
{
  std::vector<double> weights(beliefs.size());
  std::transform(
    beliefs.begin(), beliefs.end(), weights.begin(), [&](const Belief & one) { return std::exp(merit(one) / spread); });
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  Belief       blend{ beliefs[0].window, Field(beliefs[0].probability.size(), 0.0F) };
  for (std::size_t i = 0; i < beliefs.size(); ++i)
  {
    std::transform(
      blend.probability.begin(),
      blend.probability.end(),
      beliefs[i].probability.begin(),
      blend.probability.begin(),
      [share = static_cast<float>(weights[i] / total)](float sum, float value) { return sum + share * value; });
  }
  return blend;
}

/** The middle of a box need not be in the object, so other tissues are tried too. */
Belief
ProposeInBox(const Proposer & proposer, const Hints & hints)
{
  const Lattice & scan = proposer.GetLattice();
  const Extent    frame = FrameAround(scan, hints.box->bounds, 1.3);
  const auto      merit = [&](const Belief & belief) {
    const Sighting sighting = Sight(scan, belief.window, belief.probability, {});
    return sighting.count == 0.0 ? -1.0 : sighting.confidence + 0.6 * FitTo(scan, hints.box->bounds, sighting.extent);
  };
  Belief best = proposer.Look(hints, {}, { frame }, 2);
  if (hints.inside.empty() && hints.outlines.empty() && !hints.diameter)
  {
    const std::vector<Index> clicks = TrialClicks(proposer, hints, best, 3);
    std::vector<Question>    questions(clicks.size(), { frame });
    std::vector<Hints>       trials(clicks.size(), hints);
    for (std::size_t i = 0; i < clicks.size(); ++i)
    {
      trials[i].inside = { clicks[i] };
      questions[i].hints = &trials[i];
    }
    std::vector<Belief> beliefs = proposer.Look(hints, {}, questions, 1);
    beliefs.push_back(std::move(best));
    questions.push_back({ frame });
    for (std::size_t i = 0; i < beliefs.size(); ++i)
    {
      questions[i].guess = &beliefs[i];
    }
    beliefs = proposer.Look(hints, {}, questions, 1);
    best = Blend(beliefs, merit, 0.05);
  }
  for (int look = 0; look < 1; ++look)
  {
    best = proposer.Look(hints, {}, { frame, &best }, 2);
  }
  // Where the image gives nothing that fills the box, the ellipsoid in it is the better guess.
  const Sighting  found = Sight(scan, best.window, best.probability, {});
  const double    fit = found.count == 0.0 ? 0.0 : FitTo(scan, hints.box->bounds, found.extent);
  const double    share = std::clamp(1.0 - fit / 0.3, 0.0, 1.0);
  const Lattice & cells = best.window.Cells();
  cells.ForVoxels(share > 0.0 ? cells.Whole() : Box(), [&](std::ptrdiff_t offset, const Index & cell) {
    double squared = 0.0;
    for (const Position & row : hints.box->rows)
    {
      squared += std::pow(hints.box->Along(row, best.window.ToScan(cell)), 2);
    }
    best.probability[offset] =
      static_cast<float>(std::min(best.probability[offset] + share * std::max(1.2 - squared, 0.0), 1.0));
  });
  return best;
}

/** How surely each cell should change sides. */
Field
ChangeOf(const Belief & belief, const Patch & mask, bool adds)
{
  Field change = belief.window.Sample(mask);
  std::transform(change.begin(), change.end(), belief.probability.begin(), change.begin(), [=](float last, float now) {
    return adds ? now - last : last - now;
  });
  return change;
}
} // namespace

Belief
ProposeObject(const Proposer & proposer, const Hints & hints, double expectedCount)
{
  const Lattice & scan = proposer.GetLattice();
  const Opening   opening(proposer, hints);
  if (hints.box)
  {
    return ProposeInBox(proposer, hints);
  }
  if (const std::optional<Extent> known = ExtentByMarks(scan, hints))
  {
    const Extent frame = FrameAround(scan, Holding(scan, *known, hints.inside), 1.5);
    return opening.Settle(std::move(opening.Ask({ { frame } }, 2)[0]), 2);
  }
  return opening.Settle(opening.BestSize(expectedCount), 1);
}

Belief
ProposeRepair(const Proposer & proposer, const Patch & mask)
{
  const Extent frame = FrameAround(proposer.GetLattice(), ExtentOf(mask.box), 1.45);
  Belief       belief = proposer.Look({}, mask, { frame }, 2);
  for (int look = 0; look < 2; ++look)
  {
    belief = proposer.Look({}, mask, { frame, &belief }, 2);
  }
  return belief;
}

Belief
ProposeCorrection(const Proposer & proposer, const Hints & hints, const Patch & mask)
{
  const Lattice & scan = proposer.GetLattice();
  const Extent    object = Holding(scan, ExtentOf(mask.box), hints.newest);
  const int       views = 2;
  const double    margin = 1.45;
  Belief          belief = proposer.Look(hints, mask, { FrameAround(scan, object, margin) }, views);
  Sighting        change = Sight(scan, belief.window, ChangeOf(belief, mask, hints.adds), hints.newest);
  for (int look = 0; look < 3 && hints.adds && change.overflow > 0.05; ++look)
  {
    belief = proposer.Look(hints, mask, { FrameAround(scan, Joined(object, change.extent), 1.9), &belief }, views);
    change = Sight(scan, belief.window, ChangeOf(belief, mask, hints.adds), hints.newest);
  }
  if (1 > 0)
  {
    const Extent near = Joined(change.extent, CubeAt(scan, PositionOf(hints.newest[0]), 0.4 * MeanSide(scan, object)));
    Extent       frame = FrameAround(scan, near, 1.6);
    const bool   isSmall = MeanSide(scan, frame) < 0.8 * MeanSide(scan, belief.window.GetExtent());
    frame = isSmall ? frame : FrameAround(scan, hints.adds ? Joined(object, change.extent) : object, margin);
    belief = proposer.Look(hints, mask, { frame, &belief }, views);
  }
  return belief;
}
} // namespace varseg::interactive
