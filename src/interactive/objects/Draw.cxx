// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Neighbors.h"

#include "grid/Message.h"
#include "interactive/marks/InForce.h"
#include "interactive/time/Spread.h"
#include "interactive/window/Framing.h"
#include "interactive/window/Pieces.h"

namespace varseg::interactive
{
namespace
{
bool
IsBrushStroke(const itk::SegmentationMark & mark)
{
  return mark.isExact && (mark.kind == MarkKind::Inside || mark.kind == MarkKind::Outside);
}

/** A voxel amid the first of the marks that say where the object is. */
std::optional<Index>
PlaceOfMarks(const RasterMarks & marks)
{
  for (const RasterMark * mark : marks)
  {
    const std::vector<Outline> & loops = mark->outlines.empty() ? mark->lassos : mark->outlines;
    if (!mark->voxels.empty())
    {
      return mark->voxels[mark->voxels.size() / 2];
    }
    if (mark->kind == MarkKind::Box || !loops.empty())
    {
      const Position center = loops.empty() ? mark->box.center : CenterOf(ExtentOf(loops[0].filled.box));
      Index          voxel{};
      std::copy(center.begin(), center.end(), voxel.begin());
      return voxel;
    }
  }
  return std::nullopt;
}

/** A step of marks that go through the loop, in the frames that they lie in and from there in the others. */
class DrawnStep
{
public:
  explicit DrawnStep(Turn & turn)
    : m_Turn(turn)
    , m_Film(turn.film)
    , m_Label(turn.step[0].label)
    , m_Standing(turn.StandingOf(m_Label))
    , m_Before(m_Film.FramesOf(turn.board.Find(m_Label)))
    , m_After(m_Before)
    , m_IsBrushed(std::all_of(turn.step.begin(), turn.step.end(), IsBrushStroke))
  {}

  void
  Run()
  {
    const Neighbors   neighbors(m_Turn, { m_Label }, Pointed());
    std::vector<bool> isMarked(m_Film.Count());
    for (std::size_t frame = 0; frame < m_Film.Count(); ++frame)
    {
      Drawing           drawing(m_Film, m_Standing, frame, m_Turn.step.size());
      const RasterMarks fresh = drawing.Fresh();
      isMarked[frame] = !m_Film.IsFollowed() || std::any_of(fresh.begin(), fresh.end(), [](const RasterMark * mark) {
        return mark->kind != MarkKind::VolumeRange;
      });
      if (isMarked[frame])
      {
        Answer(frame, drawing, neighbors);
      }
    }
    if (m_Film.IsFollowed() && !m_IsBrushed)
    {
      const auto admit = [&](std::size_t frame, const Patch & offered) { return Admit(frame, offered, neighbors); };
      m_Turn.WarnOfLostFrames(m_Label,
                              Spread(m_Film, m_Film.GetBox().GetWorkers(), isMarked, m_Before, m_After, admit));
      MeetRange(isMarked, neighbors);
    }
    Patch mask = m_Film.Joined(std::move(m_After));
    ForgiveLoans();
    m_Turn.Put(m_Label, m_IsBrushed ? mask : neighbors.Sparing(std::move(mask)));
  }

private:
  std::vector<Index>
  Pointed() const
  {
    std::vector<Index> voxels;
    for (const itk::SegmentationMark & mark : m_Turn.step)
    {
      const bool points = (mark.kind == MarkKind::Inside || mark.kind == MarkKind::Diameter) && voxels.size() < 100000;
      for (std::size_t frame = 0; points && frame < m_Film.Count(); ++frame)
      {
        const RasterMark raster = m_Film.Rasterize(mark, frame).value_or(RasterMark());
        for (const Index & voxel : raster.voxels)
        {
          voxels.push_back(m_Film.Lifted(voxel, frame));
        }
      }
    }
    return voxels;
  }

  Confines
  ConfinesIn(std::size_t frame, const Neighbors & neighbors) const
  {
    Confines confines = OwnConfines(m_Film, m_Standing, frame, m_Before[frame]);
    neighbors.Confine(frame, confines);
    return confines;
  }

  void
  Show()
  {
    if (m_Turn.onStage)
    {
      m_Turn.onStage(m_Label, m_Film.Joined(m_After));
    }
  }

  /** The loop's answer to the new marks of one frame. */
  void
  Answer(std::size_t frame, Drawing & drawing, const Neighbors & neighbors)
  {
    const Context &   context = m_Film.ContextOf(frame);
    const Confines    confines = ConfinesIn(frame, neighbors);
    const RasterMarks fresh = drawing.Fresh();
    if (const auto place = m_IsBrushed ? std::nullopt : PlaceOfMarks(fresh))
    {
      drawing.AddOutside(NearestTo(m_Film.FrameLattice(), *place, neighbors.ClicksIn(frame)));
    }
    const bool isFirst = m_Turn.alternatives.empty();
    Update     update(context, drawing.Marks(), fresh.size(), confines, m_Turn.summary);
    Patch      mask = update.Run(m_Before[frame], isFirst ? m_Turn.step.back().choice : 0, [&](const Patch & now) {
      if (m_Turn.onStage)
      {
        m_After[frame] = now;
        Show();
      }
    });
    for (std::size_t i = 0; isFirst && i < update.Alternatives().size(); ++i)
    {
      const Alternative & each = update.Alternatives()[i];
      m_Turn.alternatives.push_back({ each.count * m_Film.VoxelVolume(), each.probability });
    }
    if (m_Turn.Takes() && !m_IsBrushed)
    {
      mask = neighbors.Sharing(frame, FewOf(HintsOf(m_Film.FrameLattice(), drawing.Marks()).inside), std::move(mask));
    }
    if (confines.HasRange() || !confines.locked.empty())
    {
      mask = Confined(context.scans[0], confines, mask);
      WarnIfOverruled(context.scans[0], confines, fresh);
    }
    m_After[frame] = std::move(mask);
  }

  void
  WarnIfOverruled(const Scan & scan, const Confines & confines, const RasterMarks & fresh)
  {
    const RasterMarks none;
    const Demands     locks(scan, none, { {}, {}, confines.locked });
    const Demands     range(scan, none, { {}, {}, {}, confines.lowest, confines.highest });
    Box               bounds = DemandedBounds(scan.lattice, fresh);
    std::for_each(
      confines.locked.begin(), confines.locked.end(), [&](const auto & slice) { bounds.Include(slice.second.box); });
    const Patch wanted = DemandsWithin(scan.lattice, fresh, bounds);
    const auto  contradicts = [&](const Demands & demands) {
      const Patch held = demands.Within(bounds);
      return !std::equal(wanted.values.begin(), wanted.values.end(), held.values.begin(), [](auto a, auto b) {
        return a == Free || b == Free || a == b;
      });
    };
    if (contradicts(locks))
    {
      m_Turn.Warn("A mark lies on a locked slice, which stays as it is. Unlock the slice to change it.");
    }
    if (contradicts(range))
    {
      m_Turn.Warn("Some marked voxels are beyond the object's intensity range, and stay outside. Widen the range.");
    }
  }

  /** A change stops at a frame whose own marks it would disobey, or that is locked as a whole. */
  std::optional<Patch>
  Admit(std::size_t frame, const Patch & offered, const Neighbors & neighbors)
  {
    const Scan &   scan = m_Film.ContextOf(frame).scans[0];
    const Confines confines = ConfinesIn(frame, neighbors);
    const Drawing  drawing(m_Film, m_Standing, frame);
    const Demands  demands(scan, drawing.Marks(), confines);
    const Patch    mask = Confined(scan, confines, offered);
    const auto     isWhole = [&](const auto & slice) { return slice.first.Holds(scan.lattice.Whole()); };
    const Hints    hints = HintsOf(scan.lattice, drawing.Marks());
    const auto     isChanged = [&](const Index & voxel) { return mask.Holds(voxel) != m_Before[frame].Holds(voxel); };
    if (std::any_of(confines.locked.begin(), confines.locked.end(), isWhole) ||
        std::any_of(hints.inside.begin(), hints.inside.end(), isChanged) ||
        std::any_of(hints.outside.begin(), hints.outside.end(), isChanged))
    {
      return std::nullopt;
    }
    Show();
    return demands.Obeying(mask);
  }

  /** A volume range holds in every frame. */
  void
  MeetRange(const std::vector<bool> & isMarked, const Neighbors & neighbors)
  {
    for (std::size_t frame = 0; frame < m_Film.Count(); ++frame)
    {
      const Drawing drawing(m_Film, m_Standing, frame);
      if (!isMarked[frame] && RangeOf(drawing.Marks()).IsSet() && !m_After[frame].IsEmpty())
      {
        itk::SegmentationSummary unsaid;
        m_After[frame] = Update(m_Film.ContextOf(frame), drawing.Marks(), 0, ConfinesIn(frame, neighbors), unsaid)
                           .Run(m_After[frame], 0, [](const Patch &) {});
      }
    }
  }

  /** An eraser leaves its voxels empty, and a new mask has no claim to what the last one lost. */
  void
  ForgiveLoans()
  {
    for (const itk::SegmentationMark & mark : m_Turn.step)
    {
      if (mark.kind == MarkKind::Mask)
      {
        m_Turn.board.Forgive(m_Label);
      }
      if (mark.kind == MarkKind::Outside && mark.isExact && !m_Turn.board.loans.empty())
      {
        Frames erased(m_Film.Count());
        for (std::size_t frame = 0; frame < erased.size(); ++frame)
        {
          erased[frame] = Intersection(
            DrawnBy(m_Film.FrameLattice(), m_Film.Rasterize(mark, frame).value_or(RasterMark())), m_Before[frame]);
        }
        m_Turn.board.Forgive(m_Film.Whole(), 0, m_Film.Joined(std::move(erased)));
      }
    }
  }

  Turn &       m_Turn;
  const Film & m_Film;
  std::int64_t m_Label;
  Standing     m_Standing;
  Frames       m_Before;
  Frames       m_After;
  bool         m_IsBrushed;
};
} // namespace

void
Draw(Turn & turn)
{
  turn.summary.stopReason = itk::SegmentationStopReason::NothingToSolve;
  turn.summary.stopDetail = "the marks settle the mask";
  DrawnStep(turn).Run();
}
} // namespace varseg::interactive
