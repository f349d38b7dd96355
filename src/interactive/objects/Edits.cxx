// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Neighbors.h"

#include "grid/Message.h"
#include "interactive/marks/Snapshot.h"
#include "interactive/objects/Shapes.h"
#include "interactive/time/Spread.h"
#include "interactive/window/Framing.h"

namespace varseg::interactive
{
namespace
{
void
RequireObject(const Turn & turn, std::int64_t label, const char * purpose)
{
  if (!turn.board.Find(label))
  {
    std::vector<std::int64_t> labels;
    for (const auto & object : turn.board.objects)
    {
      labels.push_back(object.first);
    }
    Fail("There is no object ",
         label,
         " to ",
         purpose,
         ". ",
         labels.empty() ? "Mark one first." : "The labels are " + Listed(labels) + ".");
  }
}

void
DeleteObject(Turn & turn, const itk::SegmentationMark & mark)
{
  RequireObject(turn, mark.label, "delete");
  turn.board.Forgive(mark.label);
  turn.Put(mark.label, {});
  turn.board.objects.erase(mark.label);
}

void
MergeObjects(Turn & turn, const itk::SegmentationMark & mark)
{
  RequireObject(turn, mark.label, "merge");
  RequireObject(turn, mark.other, "merge");
  const Lattice & whole = turn.film.Whole();
  Board &         board = turn.board;
  const Patch     both = Union(whole, board.MaskOf(whole, mark.label), board.MaskOf(whole, mark.other));
  board.objects.erase(mark.other);
  board.objects[mark.label] = std::make_shared<PackedMask>(both);
  for (Loan & loan : board.loans)
  {
    loan.lender = loan.lender == mark.other ? mark.label : loan.lender;
  }
  board.Forgive(whole, mark.label, both);
}

/** What a click finds in the image, within the object. */
Patch
PartByImage(const Context & context, const Patch & mask, const Index & voxel)
{
  const RasterMark         click{ MarkKind::Inside, { voxel } };
  const RasterMarks        marks{ &click };
  itk::SegmentationSummary unsaid;
  const Patch              found = Update(context, marks, 1, {}, unsaid).Run({}, 0, [](const Patch &) {});
  return PiecesAt(Intersection(mask, found), PatchOf(context.scans[0].lattice, click.voxels)).Trimmed();
}

void
SplitObject(Turn & turn, const itk::SegmentationMark & mark)
{
  const Film & film = turn.film;
  Board &      board = turn.board;
  RequireObject(turn, mark.label, "split");
  const Index place = film.WholeRasterizer().IndexAt(mark.points[0], "point to split at");
  if (!board.Find(mark.label)->Holds(film.Whole(), place))
  {
    Fail("The point ", mark.points[0], " is not in label ", mark.label, ". Click in the part to split off.");
  }
  if (board.Find(mark.other))
  {
    Fail("Label ", mark.other, " is in use. Give the part that is split off a new one.");
  }
  const auto [voxel, frame] = film.Lowered(place);
  const Workers workers = film.GetBox().GetWorkers();
  const Frames  object = film.FramesOf(board.Find(mark.label));
  const auto    count = static_cast<double>(object[frame].Count());
  Frames        parts(film.Count());
  Patch &       part = parts[frame] = PartAt(workers, film.FrameLattice(), object[frame], voxel);
  if (static_cast<double>(part.Count()) == count)
  {
    part = PartByImage(film.ContextOf(frame), object[frame], voxel);
    // A rim is all that parts two answers for the same object.
    if (static_cast<double>(part.Count()) > 0.8 * count)
    {
      Fail("Label ",
           mark.label,
           " has no gap, neck or edge that parts ",
           mark.points[0],
           " from the rest. Click in the smaller part, or mark it as a new object with --overlap take.");
    }
  }
  std::vector<bool> isMarked(film.Count());
  isMarked[frame] = true;
  turn.WarnOfLostFrames(
    mark.other,
    Spread(film, workers, isMarked, Frames(film.Count()), parts, [&](std::size_t next, const Patch & offered) {
      return Intersection(offered, object[next]).Trimmed();
    }));
  board.Overwrite(film.Whole(), mark.other, std::make_shared<PackedMask>(film.Joined(std::move(parts))));
}

void
SmoothObject(Turn & turn, const itk::SegmentationMark & mark)
{
  RequireObject(turn, mark.label, "smooth");
  const Film &      film = turn.film;
  const Lattice &   scan = film.FrameLattice();
  const double      sigma = mark.sigma > 0.0 ? mark.sigma : MeanSpacing(scan);
  const Standing    standing = turn.StandingOf(mark.label);
  const Neighbors   neighbors(turn, { mark.label }, {});
  const RasterMarks none;
  Frames            frames = film.FramesOf(turn.board.Find(mark.label));
  for (std::size_t frame = 0; frame < frames.size(); ++frame)
  {
    if (Patch & mask = frames[frame]; !mask.IsEmpty())
    {
      const double side = MeanSide(scan, ExtentOf(scan.Whole()));
      RequireWithin("smoothing's sigma", sigma, 0.0, side);
      Confines confines = OwnConfines(film, standing, frame, mask);
      neighbors.Confine(frame, confines);
      const Patch demands =
        Demands(film.ContextOf(frame).scans[0], none, confines).Within(scan.Grown(mask.box, 2.0 * sigma));
      mask = Smoothed(film.GetBox().GetWorkers(), scan, mask, demands, sigma);
    }
  }
  turn.Put(mark.label, neighbors.Sparing(film.Joined(std::move(frames))));
}

void
LimitIntensities(Turn & turn, const itk::SegmentationMark & mark)
{
  const PackedMask * object = turn.board.Find(mark.label);
  if (!object || object->Count() == 0)
  {
    return; // It holds for the marks to come.
  }
  const Film &   film = turn.film;
  const Standing standing = turn.StandingOf(mark.label);
  Frames         frames = film.FramesOf(object);
  for (std::size_t frame = 0; frame < frames.size(); ++frame)
  {
    frames[frame] =
      Confined(film.ContextOf(frame).scans[0], OwnConfines(film, standing, frame, frames[frame]), frames[frame]);
  }
  turn.Put(mark.label, film.Joined(std::move(frames)));
  if (turn.board.Find(mark.label)->Count() == 0)
  {
    turn.Warn(Text("No voxel of label ",
                   mark.label,
                   " has an intensity from ",
                   mark.lowest,
                   " to ",
                   mark.highest,
                   ", so it is empty. Undo that, and check the range."));
  }
}

/** Exact masks. Where two are followed into the same voxel, the first keeps it. */
void
OpenObjects(Turn & turn)
{
  const Film &                 film = turn.film;
  const std::set<std::int64_t> labels = LabelsOf(turn.step);
  const Neighbors              neighbors(turn, labels, {});
  const Board                  earlier = turn.board;
  for (const std::int64_t label : labels)
  {
    turn.board.Forgive(label);
    if (earlier.Find(label))
    {
      turn.Put(label, {});
    }
  }
  // As they are given they do not meet, so thousands can wait aside and need not be compared in pairs.
  const bool canMeet = std::any_of(turn.step.begin(), turn.step.end(), std::mem_fn(&itk::SegmentationMark::spreads));
  Objects    aside;
  std::vector<std::int64_t> cut;
  for (const itk::SegmentationMark & mark : turn.step)
  {
    film.GetBox().GetWorkers().CheckAbort();
    Frames frames = film.FramesOf(film.WholeRasterizer().PatchOfRuns(mark.runs, "A mark"));
    if (mark.spreads)
    {
      std::vector<bool> isMarked;
      std::transform(
        frames.begin(), frames.end(), std::back_inserter(isMarked), [](const Patch & mask) { return !mask.IsEmpty(); });
      turn.WarnOfLostFrames(mark.label,
                            Spread(film,
                                   film.GetBox().GetWorkers(),
                                   isMarked,
                                   Frames(film.Count()),
                                   frames,
                                   [](std::size_t, const Patch & offered) { return offered; }));
    }
    const Standing standing = turn.StandingOf(mark.label);
    const Frames   before = film.FramesOf(earlier.Find(mark.label));
    for (std::size_t frame = 0; frame < frames.size(); ++frame)
    {
      Confines confines = OwnConfines(film, standing, frame, before[frame]);
      neighbors.Confine(frame, confines);
      frames[frame] = Confined(film.ContextOf(frame).scans[0], confines, frames[frame]);
    }
    Patch mask = film.Joined(std::move(frames));
    for (const auto & [other, voxels] : turn.board.objects)
    {
      if (canMeet && other != mark.label && labels.count(other) > 0)
      {
        const Patch shared = voxels->SharedWith(film.Whole(), mask);
        mask = Difference(std::move(mask), shared);
      }
    }
    cut.insert(cut.end(), !mark.spreads && mask.Count() < CountOfRuns(mark.runs) ? 1 : 0, mark.label);
    turn.Put(mark.label, mask);
    if (!canMeet)
    {
      aside.insert(turn.board.objects.extract(mark.label));
    }
    else if (turn.onStage)
    {
      turn.onStage(mark.label, mask);
    }
  }
  turn.board.objects.merge(aside);
  if (!cut.empty())
  {
    turn.Warn(
      Text("These labels lost voxels to other objects, the mask, a lock or an intensity range: ", Listed(cut), "."));
  }
}
} // namespace

void
EditObjects(Turn & turn)
{
  turn.summary.stopReason = itk::SegmentationStopReason::NothingToSolve;
  if (turn.step[0].kind == MarkKind::Mask)
  {
    turn.summary.stopDetail = "the objects were opened";
    return OpenObjects(turn);
  }
  turn.summary.stopDetail = "the objects were edited";
  for (const itk::SegmentationMark & mark : turn.step)
  {
    turn.film.GetBox().GetWorkers().CheckAbort();
    switch (mark.kind)
    {
      case MarkKind::Delete:
        DeleteObject(turn, mark);
        break;
      case MarkKind::Merge:
        MergeObjects(turn, mark);
        break;
      case MarkKind::Split:
        SplitObject(turn, mark);
        break;
      case MarkKind::Smooth:
        SmoothObject(turn, mark);
        break;
      case MarkKind::IntensityRange:
        LimitIntensities(turn, mark);
        break;
      default: // A lock changes nothing until a later step reads it.
        RequireObject(turn, mark.label, "lock or unlock");
    }
  }
}
} // namespace varseg::interactive
