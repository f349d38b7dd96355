#include "grid/Smoothing.h"
#include "interactive/Framing.h"
#include "interactive/Proposals.h"

#include <cmath>
#include <numeric>

namespace varseg::interactive
{
namespace
{
/** How well an extent fills a box, from 0 to 1. A gap at a face counts only beyond what most people leave. */
double
FitTo(const Lattice & scan, const Extent & box, const Extent & extent)
{
  constexpr double usualGap = 0.15;
  double           fit = 1.0;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double side = box.high[axis] - box.low[axis];
    const double gaps = std::max(extent.low[axis] - box.low[axis] - usualGap * side, 0.0) +
                        std::max(box.high[axis] - extent.high[axis] - usualGap * side, 0.0);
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
      merit[i] *= std::min(std::abs(channels[WideTone][i] - channels[WideTone][best]) * 4.0F, 1.0F);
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
AfterTrials(const Proposer & proposer, const Hints & hints, const Extent & frame, Belief first)
{
  constexpr int    trialCount = 3;
  constexpr double fitWeight = 0.6;
  constexpr double meritSpread = 0.05;

  const std::vector<Index> clicks = TrialClicks(proposer, hints, first, trialCount);
  std::vector<Question>    questions(clicks.size(), { frame });
  std::vector<Hints>       trials(clicks.size(), hints);
  for (std::size_t i = 0; i < clicks.size(); ++i)
  {
    trials[i].inside = { clicks[i] };
    questions[i].hints = &trials[i];
  }
  std::vector<Belief> beliefs = proposer.Look(hints, {}, questions, 1);
  beliefs.push_back(std::move(first));
  questions.push_back({ frame });
  for (std::size_t i = 0; i < beliefs.size(); ++i)
  {
    questions[i].guess = &beliefs[i];
  }
  const auto merit = [&, &scan = proposer.GetLattice()](const Belief & belief) {
    const Sighting sighting = Sight(scan, belief.window, belief.probability, {});
    return sighting.count == 0.0 ? -1.0
                                 : sighting.confidence + fitWeight * FitTo(scan, hints.box->bounds, sighting.extent);
  };
  return Blend(proposer.Look(hints, {}, questions, 1), merit, meritSpread);
}

/** Where the image gives nothing that clearly fills the box, the ellipsoid in it is the better guess. */
void
FallBackOnEllipsoid(const Lattice & scan, const Cuboid & box, Belief & belief)
{
  constexpr double fairFit = 0.3;
  constexpr double guesswork = 0.5;
  constexpr double sure = 0.7;
  const Sighting   found = Sight(scan, belief.window, belief.probability, {});
  const double     fit = found.count == 0.0 ? 0.0 : FitTo(scan, box.bounds, found.extent);
  const double     share =
    1.0 - std::min(fit / fairFit, std::max((found.confidence - guesswork) / (sure - guesswork), 0.0));
  const Lattice & cells = belief.window.Cells();
  cells.ForVoxels(share > 0.0 ? cells.Whole() : Box(), [&](std::ptrdiff_t offset, const Index & cell) {
    double squared = 0.0;
    for (const Position & row : box.rows)
    {
      squared += std::pow(box.Along(row, belief.window.ToScan(cell)), 2);
    }
    belief.probability[offset] =
      static_cast<float>(std::min(belief.probability[offset] + share * std::max(1.2 - squared, 0.0), 1.0));
  });
}
} // namespace

Belief
ProposeInBox(const Proposer & proposer, const Hints & hints)
{
  constexpr double boxMargin = 1.3;
  const Extent     frame = FrameAround(proposer.GetLattice(), hints.box->bounds, boxMargin);
  Belief           belief = proposer.Look(hints, {}, { frame }, usualViews);
  if (hints.inside.empty() && hints.outlines.empty() && !hints.diameter)
  {
    belief = AfterTrials(proposer, hints, frame, std::move(belief));
  }
  belief = proposer.Look(hints, {}, { frame, &belief }, usualViews);
  FallBackOnEllipsoid(proposer.GetLattice(), *hints.box, belief);
  return belief;
}
} // namespace varseg::interactive
