#include "interactive/Proposals.h"

#include "interactive/Framing.h"
#include "interactive/Tones.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
/** A window's side over its object's. It is wider while the object's extent is in doubt. */
constexpr double knownMargin = 1.45;
constexpr double foundMargin = 1.55;
constexpr double growingMargin = 1.9;
/** Each look sees the last one's answer, which mends much of it. A third adds nothing. */
constexpr int furtherLooks = 2;
/** Up to so many more looks follow an object that runs out of its window by so much. */
constexpr int    pursuingLooks = 3;
constexpr double slightOverflow = 0.05;

/** What the marks alone say of the object's extent; nothing, if they are only clicks. */
std::optional<Extent>
ExtentByMarks(const Lattice & scan, const Hints & hints)
{
  // An object reaches about so many of an outline's sides beyond its slice.
  constexpr double      outlineReach = 0.6;
  std::optional<Extent> known;
  const auto            include = [&](const Extent & extent) { known = known ? Joined(*known, extent) : extent; };
  for (const auto & [axis, filled] : hints.outlines)
  {
    Extent       extent = ExtentOf(filled.box);
    const double area = std::pow(MeanSide(scan, extent), scan.dimension) / scan.spacing[axis];
    const double reach = outlineReach * std::pow(area, 1.0 / (scan.dimension - 1)) / scan.spacing[axis];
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
  Closer(const Candidate & candidate) const
  {
    const double margin = foundMargin + 0.6 * std::min(2.0 * candidate.sighting.overflow, 1.0);
    return { FrameAround(m_Scan, Holding(m_Scan, candidate.sighting.extent, m_Anchors), margin), &candidate.belief };
  }

  /** Looks again, and goes on while the object runs out of its window. */
  Belief
  Settle(Candidate candidate, double mostCount = std::numeric_limits<double>::infinity()) const
  {
    for (int look = 0; look < furtherLooks + (candidate.sighting.overflow > slightOverflow ? pursuingLooks : 0); ++look)
    {
      Candidate next = std::move(Ask({ Closer(candidate) }, usualViews)[0]);
      if (next.sighting.count > mostCount)
      {
        break;
      }
      candidate = std::move(next);
    }
    return std::move(candidate.belief);
  }

  /** Clicks say nothing of the size, so several are tried. One of over `mostCount` voxels is the last resort. */
  Candidate
  BestSize(double expectedCount, double mostCount = std::numeric_limits<double>::infinity()) const
  {
    const Extent marked = Holding(m_Scan, CubeAt(m_Scan, PositionOf(m_Anchors[0]), MeanSpacing(m_Scan)), m_Anchors);
    const auto   sized = [&](double side) {
      Position center{};
      std::transform(marked.low.begin(), marked.low.end(), marked.high.begin(), center.begin(), [](double a, double b) {
        return 0.5 * (a + b);
      });
      return Question{ Joined(CubeAt(m_Scan, center, side * MeanSpacing(m_Scan)), FrameAround(m_Scan, marked, 1.4)) };
    };
    if (expectedCount > 0.0)
    {
      return std::move(
        Ask({ sized(std::max(2.6 * std::pow(expectedCount, 1.0 / m_Scan.dimension), 12.0)) }, usualViews)[0]);
    }
    // In voxels. The network copes with a window that is off by the ratio of two of these.
    constexpr int    sizeCount = 4;
    constexpr double smallestSide = 24.0;
    constexpr double sideRatio = 1.8;

    const bool            isFlat = m_Scan.dimension == 2; // Pictures have far more pixels a side.
    std::vector<Question> questions(sizeCount);
    for (int i = 0; i < sizeCount; ++i)
    {
      questions[i] = sized(smallestSide * (isFlat ? 2.0 : 1.0) * std::pow(sideRatio * (isFlat ? 1.5 : 1.0), i));
    }
    std::vector<Candidate> candidates = Ask(questions, 1);
    std::transform(
      candidates.begin(), candidates.end(), questions.begin(), [&](const Candidate & one) { return Closer(one); });
    candidates = Ask(questions, 1);
    std::vector<double> merits(candidates.size());
    std::transform(candidates.begin(), candidates.end(), merits.begin(), [&](const Candidate & one) {
      return Merit(one) - (one.sighting.count > mostCount ? 1.0 : 0.0);
    });
    return std::move(candidates[std::max_element(merits.begin(), merits.end()) - merits.begin()]);
  }

private:
  /** The surest answer wins. Small things are always the surer, and so have a handicap. So has a thing that only
   * encloses what was clicked, as a brain does its ventricles. */
  double
  Merit(const Candidate & candidate) const
  {
    constexpr double sizeWeight = 0.02;
    constexpr double overflowWeight = 0.1;
    constexpr double oddsWeight = 0.4;
    constexpr double fairOdds = 0.3;
    const Sighting & sighting = candidate.sighting;
    return sighting.confidence + sizeWeight * std::log(sighting.count + 1.0) -
           overflowWeight * std::min(sighting.overflow, 1.0) -
           oddsWeight * std::max(fairOdds - OddsAtClicks(candidate), 0.0);
  }

  /** From -1, where the clicked tones are far more common round the candidate than in it, to 1. */
  double
  OddsAtClicks(const Candidate & candidate) const
  {
    const Window &  window = candidate.belief.window;
    const Lattice & cells = window.Cells();
    const Field     valid = window.Valid(m_Proposer.GetScan());
    const Field     object(candidate.sighting.cells.begin(), candidate.sighting.cells.end());
    Field           rest(cells.count);
    std::transform(valid.begin(), valid.end(), object.begin(), rest.begin(), [](float all, float some) {
      return all * (1.0F - some);
    });
    const Tones tones = MeasureTones(cells, window.Sample(m_Proposer.GetScan()), valid, object, object);
    const Field odds = OddsOf({ tones.wide }, object, rest);
    double      sum = 0.0;
    for (const Index & voxel : m_Anchors)
    {
      const Index cell = window.CellOf(voxel);
      sum += cells.Contains(cell) ? odds[cells.Offset(cell)] : 0.0F;
    }
    return sum / static_cast<double>(m_Anchors.size());
  }

  const Proposer &   m_Proposer;
  const Lattice &    m_Scan;
  const Hints &      m_Hints;
  std::vector<Index> m_Anchors;
};
} // namespace

Field
ChangeOf(const Belief & belief, const Patch & mask, bool adds)
{
  Field change = belief.window.Sample(mask);
  std::transform(change.begin(), change.end(), belief.probability.begin(), change.begin(), [=](float last, float now) {
    return adds ? now - last : last - now;
  });
  return change;
}

Belief
Restrained(const Lattice & scan, Belief belief, const Hints & hints, const Patch & mask)
{
  const Window & window = belief.window;
  const Field    last = window.Sample(mask);
  const auto     nearest = [&](const std::vector<Index> & voxels, const Position & place) {
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < voxels.size(); i += voxels.size() / 64 + 1)
    {
      double squared = 0.0;
      for (int axis = 0; axis < scan.dimension; ++axis)
      {
        squared += std::pow((place[axis] - static_cast<double>(voxels[i][axis])) * scan.spacing[axis], 2);
      }
      least = std::min(least, squared);
    }
    return least;
  };
  const std::vector<Index> anchors = AnchorsOf(hints);
  window.Cells().ForVoxels(window.Cells().Whole(), [&](std::ptrdiff_t offset, const Index & cell) {
    const Position place = window.ToScan(cell);
    if (belief.probability[offset] < last[offset] && nearest(anchors, place) < nearest(hints.newest, place))
    {
      belief.probability[offset] = last[offset];
    }
  });
  return belief;
}

Belief
ProposeObject(const Proposer & proposer, const Hints & hints, double expectedCount)
{
  if (hints.box)
  {
    return ProposeInBox(proposer, hints);
  }
  const Lattice & scan = proposer.GetLattice();
  const Opening   opening(proposer, hints);
  if (const std::optional<Extent> known = ExtentByMarks(scan, hints))
  {
    const Extent frame = FrameAround(scan, Holding(scan, *known, hints.inside), foundMargin);
    return opening.Settle(std::move(opening.Ask({ { frame } }, usualViews)[0]));
  }
  return opening.Settle(opening.BestSize(expectedCount));
}

Belief
ProposeSmaller(const Proposer & proposer, const Hints & hints, double mostCount)
{
  const Opening opening(proposer, hints);
  return opening.Settle(opening.BestSize(0.0, mostCount), mostCount);
}

Belief
ProposeRepair(const Proposer & proposer, const Patch & mask)
{
  const Extent frame = FrameAround(proposer.GetLattice(), ExtentOf(mask.box), knownMargin);
  Belief       belief = proposer.Look({}, mask, { frame }, usualViews);
  for (int look = 0; look < furtherLooks; ++look)
  {
    belief = proposer.Look({}, mask, { frame, &belief }, usualViews);
  }
  return belief;
}

Belief
ProposeCorrection(const Proposer & proposer, const Hints & hints, const Patch & mask)
{
  const Lattice & scan = proposer.GetLattice();
  const Extent    object = Holding(scan, ExtentOf(mask.box), hints.newest);
  Belief          belief = proposer.Look(hints, mask, { FrameAround(scan, object, knownMargin) }, usualViews);
  Sighting        change = Sight(scan, belief.window, ChangeOf(belief, mask, hints.adds), hints.newest);
  for (int look = 0; look < pursuingLooks && hints.adds && change.overflow > slightOverflow; ++look)
  {
    const Extent wider = FrameAround(scan, Joined(object, change.extent), growingMargin);
    belief = proposer.Look(hints, mask, { wider, &belief }, usualViews);
    change = Sight(scan, belief.window, ChangeOf(belief, mask, hints.adds), hints.newest);
  }
  // The last look closes in on a small mistake, though never so far that the object is lost from sight.
  constexpr double closestShare = 0.4;
  constexpr double worthwhileZoom = 0.8;
  const Extent     least = CubeAt(scan, PositionOf(hints.newest[0]), closestShare * MeanSide(scan, object));
  Extent           frame = FrameAround(scan, Joined(change.extent, least), foundMargin);
  if (MeanSide(scan, frame) >= worthwhileZoom * MeanSide(scan, belief.window.GetExtent()))
  {
    frame = FrameAround(scan, hints.adds ? Joined(object, change.extent) : object, knownMargin);
  }
  return proposer.Look(hints, mask, { frame, &belief }, usualViews);
}
} // namespace varseg::interactive
