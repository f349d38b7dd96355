#include "interactive/Update.h"

#include "grid/Distance.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "interactive/Framing.h"
#include "interactive/Mistakes.h"
#include "interactive/Proposals.h"
#include "interactive/Support.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
/** The finish may move a boundary out to where the proposal falls to these. */
constexpr float possibleObject = 0.3F;
constexpr float possibleChange = 0.25F;

/** The voxels under the cells whose value passes `level`, with a cell to spare. */
Box
VoxelsAbove(const Lattice & scan, const Window & window, Field values, float level, const std::vector<Index> & anchors)
{
  std::for_each(values.begin(), values.end(), [=](float & value) { value += 0.5F - level; });
  Extent extent = Sight(scan, window, values, anchors).extent;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double spare = std::max(window.Step(axis), 1.0);
    extent.low[axis] = std::max(extent.low[axis] - spare, window.GetExtent().low[axis]);
    extent.high[axis] = std::min(extent.high[axis] + spare, window.GetExtent().high[axis]);
  }
  return Window(scan, extent).Voxels();
}

Patch
Where(Patch demands, Demand demand)
{
  std::for_each(demands.values.begin(), demands.values.end(), [=](std::uint8_t & value) { value = value == demand; });
  return demands;
}

Cuboid
CuboidRound(const Lattice & scan, const Outline & lasso)
{
  const Extent extent = ExtentOf(lasso.filled.box);
  Cuboid       box;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const int    from = axis == lasso.axis ? (axis + 1) % scan.dimension : axis;
    const double half = 0.5 * (extent.high[from] - extent.low[from]) * scan.spacing[from] / scan.spacing[axis];
    box.center[axis] = 0.5 * (extent.low[axis] + extent.high[axis]);
    box.rows.emplace_back()[axis] = 1.0 / half;
    box.halfEdges.emplace_back()[axis] = half;
    box.bounds.low[axis] = box.center[axis] - half;
    box.bounds.high[axis] = box.center[axis] + half;
  }
  return box;
}

bool
IsBrushed(const Stamp * stamp)
{
  return stamp->isExact && stamp->kind != MarkKind::Mask;
}
} // namespace

Update::Update(const Context &            bench,
               const Stamps &             stamps,
               std::size_t                fresh,
               std::vector<Patch>         taken,
               itk::SegmentationSummary & summary)
  : m_Bench(bench)
  , m_Lattice(bench.scans[0].lattice)
  , m_Stamps(stamps)
  , m_Fresh(fresh)
  , m_Taken(std::move(taken))
  , m_Summary(summary)
  , m_Hints(HintsOf(m_Lattice, stamps))
  , m_Proposer(Workers(bench.job), bench.scans[0], bench.model ? Network::Compiled(m_Lattice.dimension) : nullptr)
{
  if (!m_Hints.box && !m_Hints.lassos.empty())
  {
    m_Hints.box = CuboidRound(m_Lattice, m_Hints.lassos[0]);
  }
}

bool
Update::IsFresh(MarkKind kind) const
{
  return std::any_of(
    m_Stamps.end() - m_Fresh, m_Stamps.end(), [=](const Stamp * stamp) { return stamp->kind == kind && !stamp->adds; });
}

Patch
Update::Demands(const Box & box) const
{
  Patch demands = DemandsWithin(m_Lattice, m_Stamps, box);
  for (const Patch & other : m_Taken)
  {
    demands.Combine(other,
                    [](std::uint8_t & own, std::uint8_t taken) { own = taken != 0 ? std::uint8_t{ Out } : own; });
  }
  if (m_Bench.scans[0].allowed && !box.IsEmpty())
  {
    const Mask allowed = Crop(m_Lattice, m_Bench.scans[0].allowed, box);
    std::transform(
      allowed.begin(), allowed.end(), demands.values.begin(), demands.values.begin(), [](auto is, auto own) {
        return is != 0 ? own : std::uint8_t{ Out };
      });
  }
  return demands;
}

/** The voxels of which the marks demand this in vain. */
Patch
Update::Unmet(const Patch & mask, Demand demand) const
{
  Patch unmet = Where(Demands(demand == In ? DemandedBounds(m_Lattice, m_Stamps) : mask.box), demand);
  unmet.Combine(mask, [=](std::uint8_t & own, std::uint8_t inside) { own &= inside != (demand == In); });
  return unmet.Trimmed();
}

/** What the marks put inside, whether or not it is free. */
Patch
Update::DemandedVoxels() const
{
  return Where(DemandsWithin(m_Lattice, m_Stamps, DemandedBounds(m_Lattice, m_Stamps)), In);
}

Patch
Update::Obeying(const Patch & mask) const
{
  return Union(m_Lattice, Difference(mask, Unmet(mask, Out)), Unmet(mask, In)).Trimmed();
}

Draft
Update::DraftOf(const Belief & belief, const Box & box) const
{
  const Window & window = belief.window;
  const double   cellSide = MeanSide(m_Lattice, window.GetExtent()) / static_cast<double>(window.Cells().size[0]);
  return { Demands(box), window.Enlarge(belief.probability, box), cellSide };
}

Patch
Update::Finished(const Draft & draft) const
{
  return m_Bench.finishes ? Finish(m_Bench.job, m_Bench.scans[0], draft) : Rounded(draft);
}

Patch
Update::Open()
{
  const itk::SegmentationVolumeRange range = RangeOf(m_Stamps);
  const double expected = range.maximum <= 8.0 * range.minimum ? std::sqrt(range.minimum * range.maximum) : 0.0;
  return ObjectOf(ProposeObject(m_Proposer, m_Hints, expected));
}

Patch
Update::ObjectOf(const Belief & belief) const
{
  const Box marked = DemandedBounds(m_Lattice, m_Stamps);
  Box       box = VoxelsAbove(m_Lattice, belief.window, belief.probability, possibleObject, {});
  box.Include(marked);
  Patch mask = Finished(DraftOf(belief, box));
  if (!marked.IsEmpty())
  {
    return PiecesAt(std::move(mask), Unmet({}, In)).Trimmed();
  }
  Patch pieces;
  for (const Patch & piece : LargePieces(mask, 0.1, 100))
  {
    pieces = Union(m_Lattice, pieces, piece);
  }
  return pieces;
}

/** Repairs one object. */
Patch
Update::RepairWhole(const Patch & mask)
{
  // People's labels and other tools' masks differ from our proposals by about this much, and are no worse for it.
  constexpr double goodAgreement = 0.87;
  constexpr double leastAgreement = 0.3;
  // Below these, the window's cells are too coarse for the mask, or its new boundary would be a guess.
  constexpr double leastFidelity = 0.7;
  constexpr double leastSupport = 0.15;
  const Belief     belief = ProposeRepair(m_Proposer, mask);
  Box              box = VoxelsAbove(m_Lattice, belief.window, belief.probability, possibleObject, {});
  box.Include(mask.box);
  const Belief itself{ belief.window, belief.window.Sample(mask) };
  if (Dice(Rounded(DraftOf(itself, box)), mask) < leastFidelity)
  {
    m_Summary.notices.emplace_back("The given mask has finer detail than a repair can keep, and was left as it is.");
    return mask;
  }
  const Draft  draft = DraftOf(belief, box);
  Patch        repaired = PiecesAt(Finished(draft), mask).Trimmed();
  const double agreement = Dice(repaired, mask);
  if (agreement < leastAgreement)
  {
    m_Summary.warnings.emplace_back(
      "The image shows no object like the given mask, which was left as it is. Check that it belongs to this image.");
    return mask;
  }
  if (SupportOf(m_Bench.scans[0], repaired).share < leastSupport)
  {
    m_Summary.notices.emplace_back("The image has no edge to fit the given mask to, so it was left as it is.");
    return mask;
  }
  if (agreement < goodAgreement)
  {
    return repaired;
  }
  Patch mended = WithPlainMistakesMended(m_Lattice, mask, draft);
  if (mended.box.begin == mask.box.begin && mended.values == mask.values)
  {
    m_Summary.notices.emplace_back("The given mask agrees with the image, and was left as it is.");
  }
  return mended;
}

/** A mask of several like pieces that lie apart is several objects, each of which needs a window of its own. */
Patch
Update::Repair(const Patch & mask)
{
  constexpr std::size_t    mostObjects = 12;
  const std::vector<Patch> objects = LargePieces(mask, 0.25, mostObjects + 1);
  const auto               isNearFirst = [&](const Patch & object) {
    const Box near = m_Lattice.Grown(objects[0].box, 0.1 * MeanSide(m_Lattice, ExtentOf(objects[0].box)));
    return !Overlap(m_Lattice.dimension, near, object.box).IsEmpty();
  };
  if (std::all_of(objects.begin(), objects.end(), isNearFirst))
  {
    return RepairWhole(mask);
  }
  if (objects.size() > mostObjects)
  {
    m_Summary.notices.push_back(Text("The given mask has over ", mostObjects, " pieces, and was left as it is."));
    return mask;
  }
  Patch repaired = mask;
  for (const Patch & object : objects)
  {
    repaired = Difference(std::move(repaired), object);
  }
  for (const Patch & object : objects)
  {
    repaired = Union(m_Lattice, repaired, RepairWhole(object));
  }
  return repaired.Trimmed();
}

Patch
Update::Correct(const Patch & mask, const Patch & mistake, bool adds)
{
  Hints hints = m_Hints;
  hints.newest = PointersInto(m_Lattice, mistake);
  hints.adds = adds;
  std::vector<Index> & clicks = adds ? hints.inside : hints.outside;
  clicks.insert(clicks.end(), hints.newest.begin(), hints.newest.end());
  const Belief belief = ProposeCorrection(m_Proposer, hints, mask);
  Patch        corrected = Changed(mask, mistake, hints, belief);
  if (std::optional<Patch> smaller = adds ? std::nullopt : SmallerObject(mask, mistake, corrected, hints))
  {
    return std::move(*smaller);
  }
  // A click into an even object says that a part must go, but the image does not say how much. If so much went that
  // good edges were given up for none, the cut belongs halfway to the inside clicks.
  constexpr double largeLoss = 0.25;
  constexpr double keptSupport = 0.5;
  if (static_cast<double>(corrected.Count()) < (1.0 - largeLoss) * static_cast<double>(mask.Count()) &&
      !corrected.IsEmpty() &&
      SupportOf(m_Bench.scans[0], corrected).share < keptSupport * SupportOf(m_Bench.scans[0], mask).share)
  {
    return Changed(mask, mistake, hints, Restrained(m_Lattice, belief, hints, mask));
  }
  return corrected;
}

/** A first click may have found a far larger neighbour, which outside clicks would only nibble at. */
std::optional<Patch>
Update::SmallerObject(const Patch & mask, const Patch & mistake, const Patch & corrected, const Hints & hints)
{
  constexpr double mostKept = 0.8;
  constexpr double farSmaller = 0.1;
  const auto       count = static_cast<double>(mask.Count());
  if (m_Hints.inside.empty() || m_Hints.outside.size() <= m_Hints.inside.size() || hints.newest.size() != 1 ||
      hints.box || hints.diameter || !hints.outlines.empty() ||
      static_cast<double>(corrected.Count()) > mostKept * count ||
      !PointsAtCore(Workers(m_Bench.job), m_Lattice, mask, hints.newest[0], hints.inside))
  {
    return std::nullopt;
  }
  const Patch found = ObjectOf(ProposeSmaller(m_Proposer, m_Hints, farSmaller * count));
  Patch smaller = WithoutSevered(m_Lattice, mask, PiecesAt(Difference(mask, found), mistake), Unmet({}, In)).Trimmed();
  if (smaller.IsEmpty() || static_cast<double>(smaller.Count()) > 2.0 * farSmaller * count)
  {
    return std::nullopt;
  }
  m_Summary.notices.emplace_back("The outside clicks reject the middle of the mask, so a smaller object was taken.");
  return smaller;
}

/** The mask with that part of the belief's change which hangs together with the mistake. */
Patch
Update::Changed(const Patch & mask, const Patch & mistake, const Hints & hints, const Belief & belief) const
{
  const bool adds = hints.adds;
  Box        box = VoxelsAbove(m_Lattice, belief.window, ChangeOf(belief, mask, adds), possibleChange, hints.newest);
  box.Include(mistake.box);
  Draft draft = DraftOf(belief, box);
  // A correction has a direction: what is already on its side stays there.
  const Patch last = mask.Within(m_Lattice, box);
  std::transform(last.values.begin(),
                 last.values.end(),
                 draft.demands.values.begin(),
                 draft.demands.values.begin(),
                 [=](std::uint8_t inside, std::uint8_t demand) {
                   return (inside != 0) == adds ? static_cast<std::uint8_t>(adds ? In : Out) : demand;
                 });
  if (hints.newest.size() == 1)
  {
    DoubtFarChanges(Workers(m_Bench.job), last, SupportOf(m_Bench.scans[0], mask).share, hints.newest[0], adds, draft);
  }
  const Patch found = Finished(draft);
  const Patch changed = PiecesAt(adds ? Difference(found, last) : Difference(last, found), mistake);
  return (adds ? Union(m_Lattice, mask, changed) : WithoutSevered(m_Lattice, mask, changed, Unmet({}, In))).Trimmed();
}

/** The unmet part of the oldest mark that has one, or nothing. */
Patch
Update::NextMistake(const Patch & mask, bool & adds) const
{
  const std::array<Patch, 2> unmet{ Unmet(mask, In), Unmet(mask, Out) };
  for (const Stamp * stamp : m_Stamps)
  {
    for (const bool isIn : { true, false })
    {
      const Patch & all = unmet[isIn ? 0 : 1];
      Patch         own;
      if (!all.values.empty() && (stamp->kind == MarkKind::Outside) != isIn && !stamp->voxels.empty())
      {
        own = Intersection(PatchOf(m_Lattice, stamp->voxels), all);
      }
      if (!own.IsEmpty())
      {
        adds = isIn;
        return FirstPiece(m_Lattice, own);
      }
    }
  }
  adds = unmet[0].Count() > unmet[1].Count();
  return m_Hints.outlines.empty() ? Patch() : unmet[adds ? 0 : 1];
}

Patch
Update::MeetRange(const Patch & mask)
{
  const itk::SegmentationVolumeRange range = RangeOf(m_Stamps);
  const auto                         count = static_cast<double>(mask.Count());
  if (count == 0.0 || (count >= range.minimum && count <= range.maximum))
  {
    return mask;
  }
  const double wanted = std::min(std::clamp(count, range.minimum, range.maximum), static_cast<double>(m_Lattice.count));
  const double growth = std::pow(wanted / count, 1.0 / m_Lattice.dimension);
  const double side = std::pow(count * m_Lattice.CellVolume(), 1.0 / m_Lattice.dimension);
  const Box    box = m_Lattice.Grown(mask.box, side * (0.1 + std::max(growth - 1.0, 0.0)));
  // The mask is the evidence, and the less so the nearer to its surface.
  Draft draft{ Demands(box),
               SignedDistance(
                 Workers(m_Bench.job), m_Lattice.Cropped(box), mask.Within(m_Lattice, box).values.data()) };
  for (float & value : draft.probability)
  {
    value = static_cast<float>(0.5 - 0.45 * value / (std::abs(value) + 0.25 * side));
  }
  const auto least = static_cast<double>(CountEqual(draft.demands.values, In));
  const auto most = least + static_cast<double>(CountEqual(draft.demands.values, Free));
  if (range.maximum < std::max(least, 1.0) || range.minimum > most - 1.0)
  {
    return mask;
  }
  return Finish(m_Bench.job, m_Bench.scans[0], draft, range).Trimmed();
}

Patch
Update::Run(Patch mask, std::size_t choice, const std::function<void(const Patch &)> & onStage)
{
  std::vector<Patch> found{ Likeliest(std::move(mask), onStage) };
  if (!found[0].IsEmpty())
  {
    Patch larger(m_Lattice, m_Lattice.Grown(found[0].box, m_Lattice.SmallestSpacing()));
    std::fill(larger.values.begin(), larger.values.end(), 1);
    found.push_back(Obeying(larger));
    m_Alternatives = { { static_cast<double>(found[0].Count()), 0.9 }, { static_cast<double>(found[1].Count()), 0.1 } };
  }
  if (choice >= found.size())
  {
    Fail("There is no choice ", choice, ".");
  }
  m_Summary.stopReason = itk::SegmentationStopReason::Converged;
  m_Summary.stopDetail = "the marks are met";
  return std::move(found[choice]);
}

Patch
Update::Likeliest(Patch mask, const std::function<void(const Patch &)> & onStage)
{
  // Beyond so many, further unmet marks are simply painted in.
  constexpr int mostCorrections = 40;
  const auto    given =
    std::find_if(m_Stamps.rbegin(), m_Stamps.rend(), [](const Stamp * stamp) { return stamp->kind == MarkKind::Mask; });
  const bool isGiven = given != m_Stamps.rend();
  const bool canOpen = !m_Hints.inside.empty() || m_Hints.box || m_Hints.diameter || !m_Hints.outlines.empty();
  const bool isReshaped =
    IsFresh(MarkKind::Box) || IsFresh(MarkKind::Lasso) || IsFresh(MarkKind::Diameter) || IsFresh(MarkKind::Outline);
  if (IsFresh(MarkKind::Mask))
  {
    mask = (*given)->mask;
    if (!canOpen && m_Hints.outside.empty() && !mask.IsEmpty() && !(*given)->isExact)
    {
      mask = Repair(Obeying(mask));
    }
  }
  const auto fresh = m_Stamps.end() - static_cast<std::ptrdiff_t>(m_Fresh);
  if (canOpen && (mask.IsEmpty() || (isReshaped && !isGiven)) && !std::all_of(fresh, m_Stamps.end(), IsBrushed))
  {
    mask = Open();
  }
  std::for_each(fresh, m_Stamps.end(), [&](const Stamp * stamp) {
    if (stamp->adds)
    {
      Hints hints;
      hints.box = stamp->lassos.empty() ? stamp->box : CuboidRound(m_Lattice, stamp->lassos[0]);
      const Belief part = ProposeObject(m_Proposer, hints, 0.0);
      mask = Union(m_Lattice, mask, Finished(DraftOf(part, Window(m_Lattice, hints.box->bounds).Voxels())));
    }
    if (IsBrushed(stamp) && !stamp->voxels.empty())
    {
      const Patch stroke = PatchOf(m_Lattice, stamp->voxels);
      mask = stamp->kind == MarkKind::Inside ? Union(m_Lattice, mask, Intersection(stroke, Unmet(mask, In)))
                                             : Difference(std::move(mask), stroke).Trimmed();
    }
  });
  onStage(mask);
  bool adds = true;
  for (int turn = 0; turn < mostCorrections && !mask.IsEmpty(); ++turn)
  {
    const Patch mistake = NextMistake(mask, adds);
    if (mistake.IsEmpty())
    {
      break;
    }
    mask = Correct(mask, mistake, adds);
    onStage(mask);
  }
  const Patch marked = DemandedVoxels();
  if (std::any_of(
        m_Taken.begin(), m_Taken.end(), [&](const Patch & other) { return !Intersection(marked, other).IsEmpty(); }))
  {
    m_Summary.warnings.emplace_back(
      "Some marked voxels belong to another object, and stay with it. Click them out of that object first.");
  }
  return MeetRange(Obeying(mask));
}
} // namespace varseg::interactive
