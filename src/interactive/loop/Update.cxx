// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Update.h"

#include "grid/Limits.h"
#include "grid/Message.h"
#include "interactive/loop/Doubts.h"
#include "interactive/loop/Finish.h"
#include "interactive/window/Framing.h"
#include "interactive/window/Pieces.h"
#include "interactive/Policy.h"
#include "interactive/loop/Repair.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
using StopReason = itk::SegmentationStopReason;

bool
IsBrushed(const RasterMark * mark)
{
  return mark->isExact && mark->kind != MarkKind::Mask;
}

bool
SaysWhereObjectIs(const Hints & hints)
{
  return !hints.inside.empty() || hints.ShowSize();
}

/** Each mark that built on a mask speaks against a larger object, and each that cut into it for a smaller one. */
double
BackingOf(const RasterMarks & marks, bool adds)
{
  const auto all = static_cast<double>(marks.size());
  const auto outside = static_cast<double>(
    std::count_if(marks.begin(), marks.end(), [](const RasterMark * mark) { return mark->kind == MarkKind::Outside; }));
  return adds ? all - 1.0 : std::max(1.0 + all - 2.0 * outside, -0.5);
}

/** What is marked inside cannot be padding. */
std::vector<Scan>
ScansFor(const Context & context, const RasterMarks & marks)
{
  std::vector<Scan> scans = context.scans;
  const Box         marked = DemandedBounds(scans[0].lattice, marks);
  for (Scan & scan : scans)
  {
    Box & view = scan.lattice.view;
    view = view.Holds(marked) ? view : scan.lattice.Whole();
  }
  return scans;
}

Policy::Prior
PriorFor(const Context & context)
{
  if (context.scans[0].lattice.dimension == 2)
  {
    return policy.picture;
  }
  return context.model && context.model->IsTaught() ? policy.taught : policy.volume;
}

void
Append(std::vector<Candidate> & candidates, std::vector<Candidate> more)
{
  std::move(more.begin(), more.end(), std::back_inserter(candidates));
}

/** The objects that may replace a mask whose window has that side: larger or smaller ones, as the click asks. A box or
 * a lasso sets the windows itself, so all of its objects compete again. */
std::vector<Candidate>
RivalsFor(const Prompt & prompt, double side, bool adds)
{
  const double ratio = policy.windowRatio;
  if (prompt.hints.box || !prompt.hints.lassos.empty())
  {
    return ObjectsFor(prompt);
  }
  return adds ? ObjectsFor(prompt, side, side * ratio * ratio * ratio) : ObjectsFor(prompt, 0.0, side / ratio);
}

void
RequireChoice(std::size_t choice, std::size_t count)
{
  if (choice >= std::max<std::size_t>(count, 1))
  {
    Fail("There is no choice ",
         choice,
         ": the last mark has ",
         count,
         count == 1 ? " alternative" : " alternatives",
         ", counted from 0.");
  }
}
} // namespace

Update::Update(const Context &            context,
               const RasterMarks &        marks,
               std::size_t                fresh,
               Confines                   confines,
               itk::SegmentationSummary & summary)
  : m_Context(context)
  , m_Lattice(context.scans[0].lattice)
  , m_Scans(ScansFor(context, marks))
  , m_Marks(marks)
  , m_Fresh(marks.end() - static_cast<std::ptrdiff_t>(fresh), marks.end())
  , m_Demands(context.scans[0], marks, std::move(confines))
  , m_Summary(summary)
  , m_Hints(HintsOf(m_Lattice, marks))
  , m_Workers(context.job)
  , m_Predictor(m_Workers, context.model.get())
{}

bool
Update::IsFresh(MarkKind kind) const
{
  return std::any_of(
    m_Fresh.begin(), m_Fresh.end(), [=](const RasterMark * mark) { return mark->kind == kind && !mark->adds; });
}

/** Marks that follow a given mask point at its mistakes, and say little of the object as a whole. Those that come with
 * it may be the ones that made it. */
bool
Update::DoMarksTellObject() const
{
  const auto isMask = [](const RasterMark * mark) { return mark->kind == MarkKind::Mask; };
  return SaysWhereObjectIs(m_Hints) &&
         (IsFresh(MarkKind::Mask) || std::none_of(m_Marks.begin(), m_Marks.end(), isMask));
}

/** Each scan has candidates of its own, so one that does not show the object only loses. */
std::vector<Prompt>
Update::Prompts(const Hints & hints, const Patch * mask) const
{
  std::vector<Prompt> prompts;
  for (const Scan & scan : m_Scans)
  {
    prompts.push_back({ &scan, hints, mask, m_Demands.Excluded() });
  }
  return prompts;
}

Ranked
Update::Choose(std::vector<Candidate> candidates, const Goal & goal)
{
  Develop(m_Predictor, candidates);
  if (auto fallback = candidates[0].prompt.mask ? std::nullopt : ShapeOfMarks(candidates[0].prompt))
  {
    candidates.push_back(std::move(*fallback));
  }
  std::vector<Ranked> ranking = Rank(m_Workers, candidates, goal, RangeOf(m_Marks), PriorFor(m_Context));
  m_Summary.stopReason = StopReason::Converged;
  m_Summary.stopDetail = "the marks are met";
  if (!m_Alternatives.empty())
  {
    return std::move(ranking[0]);
  }
  RequireChoice(m_Choice, ranking.size());
  for (const Ranked & one : ranking)
  {
    m_Alternatives.push_back({ one.candidate.count, one.probability });
  }
  ReportDoubts(ranking, m_Choice, m_Summary);
  return std::move(ranking[m_Choice]);
}

Patch
Update::DemandsFor(Box box, const Patch & anchors) const
{
  constexpr double bytesAVoxel = 6.0; // So many masks are held at once.
  box.Include(anchors.box);
  RequireMemory(bytesAVoxel * static_cast<double>(m_Lattice.Cropped(box).count), "The object");
  return m_Demands.Within(box);
}

/** The voxels that the winner changes, refined and finished: those that hang together with the anchors, if any. */
Patch
Update::VoxelsOf(const Candidate & winner, const Patch & anchors)
{
  const Goal &  goal = winner.goal;
  const Refined refined = Refine(m_Predictor, winner);
  if (!refined.isWhole)
  {
    SayOnce(m_Summary.notices, "The object may run on beyond what one mark can follow. Click where it does.");
  }
  Patch demands = DemandsFor(refined.voxels, anchors);
  if (goal.mask) // A correction has a direction: what is already on its side stays there.
  {
    demands.Combine(goal.mask->Within(m_Lattice, demands.box),
                    [adds = goal.adds](std::uint8_t & demand, std::uint8_t inside) {
                      demand = (inside != 0) == adds ? static_cast<std::uint8_t>(adds ? In : Out) : demand;
                    });
  }
  Patch found = Finish(m_Workers, *winner.prompt.scan, refined.map, demands, m_Context.finishes);
  if (goal.mask)
  {
    found.Combine(*goal.mask, [](std::uint8_t & now, std::uint8_t before) { now ^= before; });
  }
  return (anchors.values.empty() ? WithoutCrumbs(std::move(found)) : PiecesAt(std::move(found), anchors)).Trimmed();
}

Patch
Update::Open(const Hints & hints, const Patch & anchors)
{
  std::vector<Candidate> candidates;
  for (const Prompt & prompt : Prompts(hints, nullptr))
  {
    Append(candidates, ObjectsFor(prompt));
  }
  const Ranked winner = Choose(std::move(candidates), {});
  Patch        object = VoxelsOf(winner.candidate, anchors);
  ReportOutgrowth(hints.lassos, object, m_Summary);
  return object;
}

/** The mask with a local change competes with the other objects that all the marks together may mean. */
Patch
Update::Correct(const Patch & mask, const Patch & mistake, bool adds)
{
  Hints hints = m_Hints;
  hints.newest = PointersInto(m_Lattice, mistake);
  hints.adds = adds;
  std::vector<Index> & clicks = adds ? hints.inside : hints.outside;
  clicks.insert(clicks.end(), hints.newest.begin(), hints.newest.end());
  const Goal             goal{ &mask,
                   adds,
                   hints.newest,
                   DepthOf(m_Lattice, mask, hints.newest),
                   FewOf(adds ? hints.outside : hints.inside),
                   BackingOf(InForce(m_Marks), adds) };
  std::vector<Candidate> candidates;
  for (const Prompt & prompt : Prompts(hints, &mask))
  {
    candidates.push_back(ChangedMask(prompt, goal));
  }
  const double side = MeanSide(m_Lattice, candidates[0].map.window.GetExtent());
  const bool   isDeep = goal.depth > policy.deepClick * SideOf(mask);
  if (isDeep && !candidates[0].isPart && DoMarksTellObject())
  {
    for (const Prompt & prompt : Prompts(m_Hints, nullptr))
    {
      Append(candidates, RivalsFor(prompt, side, adds));
    }
  }
  const Candidate winner = Choose(std::move(candidates), goal).candidate;
  Patch           change;
  if (winner.goal.mask)
  {
    change = VoxelsOf(winner, mistake);
    ReportLeap(goal, change, m_Summary);
  }
  else
  {
    const Patch object = VoxelsOf(winner, m_Demands.Unmet({}, In));
    change = PiecesAt(adds ? Difference(object, mask) : Difference(mask, object), mistake);
    SayOnce(m_Summary.notices,
            Text("The marks together point at a ", adds ? "larger" : "smaller", " object, which was taken."));
  }
  return (adds ? Union(m_Lattice, mask, change) : WithoutSevered(m_Lattice, mask, change, m_Demands.Unmet({}, In)))
    .Trimmed();
}

/** Each large piece is an object, with a window of its own. */
Patch
Update::Repair(const Patch & mask)
{
  const std::vector<Patch> pieces = LargePieces(mask, policy.mostCorrections);
  Patch                    repaired = mask;
  for (const Patch & piece : pieces)
  {
    repaired = Difference(std::move(repaired), piece);
  }
  for (const Patch & piece : pieces)
  {
    std::vector<Candidate> candidates;
    for (const Prompt & prompt : Prompts({}, &piece))
    {
      candidates.push_back(ChangedMask(prompt, {}));
    }
    const Candidate winner = Choose(std::move(candidates), {}).candidate;
    Refined         refined = Refine(m_Predictor, winner);
    Patch           demands = DemandsFor(refined.voxels, piece);
    KeepWhereClose(m_Workers, piece, refined.map, demands);
    Patch found = PiecesAt(Finish(m_Workers, *winner.prompt.scan, refined.map, demands, m_Context.finishes), piece);
    if (Dice(found, piece) < 1.0 - policy.sameDice)
    {
      SayOnce(
        m_Summary.warnings,
        "The image shows no object like the given mask, which was left as it is. Check that it belongs to this image.");
      found = piece;
    }
    repaired = Union(m_Lattice, repaired, found);
  }
  ReportRepair(mask, repaired, m_Summary);
  return repaired.Trimmed();
}

/** What a brush stroke, or a box or lasso that adds, makes of the mask. */
Patch
Update::Apply(const RasterMark & mark, Patch mask)
{
  if (mark.adds)
  {
    Hints hints;
    hints.lassos = mark.lassos;
    hints.box = mark.kind == MarkKind::Box ? std::optional(mark.box) : std::nullopt;
    return Union(m_Lattice, mask, Open(hints, {}));
  }
  if (IsBrushed(&mark) && !mark.voxels.empty())
  {
    const Patch stroke = DrawnBy(m_Lattice, mark);
    return mark.kind == MarkKind::Inside ? Union(m_Lattice, mask, Intersection(stroke, m_Demands.Unmet(mask, In)))
                                         : Difference(std::move(mask), stroke).Trimmed();
  }
  return mask;
}

/** The mask that the new marks then correct: the last one, a given one, or the object that they find. */
Patch
Update::Begin(Patch mask)
{
  const auto given = std::find_if(
    m_Marks.rbegin(), m_Marks.rend(), [](const RasterMark * mark) { return mark->kind == MarkKind::Mask; });
  const bool canOpen = SaysWhereObjectIs(m_Hints);
  if (IsFresh(MarkKind::Mask))
  {
    const bool isAlone = !canOpen && m_Hints.outside.empty() &&
                         given == m_Marks.rbegin() + (m_Marks.back()->kind == MarkKind::VolumeRange ? 1 : 0);
    mask = isAlone && !(*given)->isExact && !(*given)->mask.IsEmpty() ? Repair(m_Demands.Obeying((*given)->mask))
                                                                      : (*given)->mask;
  }
  const bool isReshaped = given == m_Marks.rend() && (IsFresh(MarkKind::Box) || IsFresh(MarkKind::Lasso) ||
                                                      IsFresh(MarkKind::Diameter) || IsFresh(MarkKind::Outline));
  if (canOpen && (mask.IsEmpty() || isReshaped) && !std::all_of(m_Fresh.begin(), m_Fresh.end(), IsBrushed))
  {
    mask = Open(m_Hints, m_Demands.Unmet({}, In));
  }
  for (const RasterMark * mark : m_Fresh)
  {
    mask = Apply(*mark, std::move(mask));
  }
  return mask;
}

Patch
Update::MeetRange(const Patch & mask)
{
  const itk::SegmentationVolumeRange range = RangeOf(m_Marks);
  const auto                         count = static_cast<double>(mask.Count());
  if (count == 0.0 || (count >= range.minimum && count <= range.maximum))
  {
    return mask;
  }
  const double wanted = std::min(std::clamp(count, range.minimum, range.maximum), static_cast<double>(m_Lattice.count));
  const double growth = std::pow(wanted / count, 1.0 / m_Lattice.dimension);
  Patch        demands = DemandsFor(m_Lattice.Grown(mask.box, SideOf(mask) * (0.1 + std::max(growth - 1.0, 0.0))), {});
  const auto   least = static_cast<double>(CountEqual(demands.values, In));
  const auto   most = least + static_cast<double>(CountEqual(demands.values, Free));
  if (range.maximum < std::max(least, 1.0) || range.minimum > most - 1.0)
  {
    m_Summary.stopReason = StopReason::VolumeLimit;
    m_Summary.stopDetail = "the other marks leave no object in the volume range";
    return mask;
  }
  m_Summary.stopReason = StopReason::Converged;
  m_Summary.stopDetail = "the volume range moved the boundary";
  return Resized(m_Context.job, m_Context.scans[0], mask, std::move(demands), range);
}

Patch
Update::Run(Patch mask, std::size_t choice, const std::function<void(const Patch &)> & onStage)
{
  m_Choice = choice;
  m_Summary.stopReason = StopReason::NothingToSolve;
  m_Summary.stopDetail = "the marks settle the mask";
  mask = Begin(std::move(mask));
  onStage(mask);
  // A brush changes its own voxels, whatever the other marks then ask for.
  const bool isBrushedOnly = !m_Fresh.empty() && std::all_of(m_Fresh.begin(), m_Fresh.end(), IsBrushed);
  for (int corrections = 0; !mask.IsEmpty() && !isBrushedOnly; ++corrections)
  {
    const auto [mistake, adds] = m_Demands.NextMistake(mask);
    if (mistake.IsEmpty())
    {
      break;
    }
    if (corrections == policy.mostCorrections)
    {
      m_Summary.stopReason = StopReason::IterationLimit;
      m_Summary.stopDetail = Text(corrections, " corrections were made");
      m_Summary.notices.push_back(Text(
        "After ", corrections, " corrections, the other marks changed only their own voxels. Give fewer at a time."));
      break;
    }
    mask = Correct(mask, mistake, adds);
    onStage(mask);
  }
  if (m_Demands.ClaimsAnotherObject())
  {
    m_Summary.warnings.emplace_back(
      "Some marked voxels belong to another object, and stay with it. Click them out of that object first.");
  }
  if (!isBrushedOnly)
  {
    mask = m_Demands.Obeying(mask);
    // An outline in a picture is the whole object, and beats an earlier range.
    mask =
      !m_Fresh.empty() && m_Fresh.back()->kind == MarkKind::Mask && m_Fresh.back()->isExact ? mask : MeetRange(mask);
  }
  if (mask.IsEmpty())
  {
    m_Summary.stopReason = StopReason::Vanished;
    m_Summary.stopDetail = "no voxel is inside";
  }
  else if (m_Alternatives.empty())
  {
    m_Alternatives.push_back({ static_cast<double>(mask.Count()), 1.0 });
  }
  RequireChoice(choice, m_Alternatives.size());
  return mask;
}
} // namespace varseg::interactive
