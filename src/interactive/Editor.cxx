// SPDX-License-Identifier: Apache-2.0
#include "itkSegmentationEditor.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Threads.h"
#include "interactive/history/Regions.h"
#include "interactive/history/SavedObjects.h"
#include "interactive/objects/Rules.h"

#include <deque>

namespace itk
{
namespace
{
using varseg::interactive::History;
using varseg::interactive::Record;

template <typename Work>
void
WithItkErrors(Work && work)
{
  try
  {
    work();
  }
  catch (const varseg::Aborted &)
  {
    throw ProcessAborted(__FILE__, __LINE__);
  }
  catch (const varseg::Error & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, error.what(), "SegmentationEditor");
  }
}
} // namespace

struct SegmentationEditor::State
{
  std::shared_ptr<const void>                owner;
  varseg::Job                                job;
  InteractiveSegmentationOptions             options;
  std::optional<varseg::interactive::Canvas> canvas;
  /** Each edit adds a history, which shares its records with the one before. Undoing the first drops its last step. */
  std::deque<History> histories{ History() };
  std::size_t         current{ 0 };
  varseg::Box         changed;

  const History &
  Now() const
  {
    return histories[current];
  }

  /** The current history without its last step. What had to be replayed for that is kept for the next time. */
  History
  BeforeLastStep()
  {
    History before(Now().begin(), Now().end() - 1);
    canvas->Complete(before);
    varseg::Workers(job).CheckAbort();
    std::copy(before.begin(), before.end(), histories[current].begin());
    return before;
  }

  void
  GoTo(std::size_t next)
  {
    changed = BoundsOfChange(canvas->GetBox().GetLattice(), BoardOf(Now()).objects, BoardOf(histories[next]).objects);
    current = next;
  }

  /** Takes the history's pending steps, and makes it the current one. */
  void
  Edit(History history)
  {
    canvas->Complete(history);
    varseg::Workers(job).CheckAbort();
    histories.resize(current + 1);
    histories.push_back(std::move(history));
    GoTo(current + 1);
  }

  /** One edit. The warnings are about its last step. */
  void
  Add(std::vector<SegmentationStep> steps, const std::vector<std::string> & warnings = {})
  {
    History history = Now();
    for (SegmentationStep & step : steps)
    {
      varseg::interactive::AllowTaking(options.overlap, step);
      const std::shared_ptr<Record> record = canvas->Pending(step);
      record->summary.warnings = warnings;
      history.push_back(record);
    }
    Edit(std::move(history));
  }
};

SegmentationEditor::SegmentationEditor(const varseg::Job &                    images,
                                       std::shared_ptr<const void>            owner,
                                       const InteractiveSegmentationOptions & options)
  : m_State(new State{ std::move(owner), images, options })
{
  SetNumberOfThreads(0);
  WithItkErrors([&] { m_State->canvas.emplace(m_State->job, m_State->options); });
}

SegmentationEditor::SegmentationEditor(SegmentationEditor &&) noexcept = default;
SegmentationEditor &
SegmentationEditor::operator=(SegmentationEditor &&) noexcept = default;
SegmentationEditor::~SegmentationEditor() = default;

void
SegmentationEditor::SetNumberOfThreads(unsigned int threads)
{
  varseg::UseItkThreads(m_State->job, threads);
}

void
SegmentationEditor::SetAbortCheck(std::function<bool()> isAborted)
{
  m_State->job.isAborted = std::move(isAborted);
}

std::vector<std::string>
SegmentationEditor::Open(const std::vector<SegmentationStep> & steps, const SegmentationSnapshot & snapshot)
{
  std::vector<std::string> warnings;
  WithItkErrors([&] {
    m_State->Edit(PendingWork(*m_State->canvas, steps, snapshot, warnings));
    m_State->histories.erase(m_State->histories.begin(), m_State->histories.end() - 1);
    m_State->current = 0;
  });
  return warnings;
}

void
SegmentationEditor::SetOverlap(SegmentationOverlap overlap)
{
  m_State->options.overlap = overlap;
}

void
SegmentationEditor::AddSteps(const std::vector<SegmentationStep> & steps)
{
  WithItkErrors([&] { m_State->Add(steps); });
}

void
SegmentationEditor::AddObjects(const varseg::ImageView & labels,
                               const varseg::ImageView & earlier,
                               AutoValue<unsigned int>   frame)
{
  WithItkErrors([&] {
    std::vector<std::string> warnings;
    const SegmentationStep   step = m_State->canvas->Opening(labels, earlier, frame, warnings);
    m_State->Add({ step }, warnings);
  });
}

void
SegmentationEditor::AddObjectsAt(const std::vector<SegmentationPoint> & points, std::int64_t firstLabel)
{
  WithItkErrors([&] {
    if (points.empty())
    {
      varseg::Fail("There is no point. Give one in each object.");
    }
    m_State->Add({ varseg::interactive::StepOfPoints(points, firstLabel) });
  });
}

void
SegmentationEditor::Delete(std::int64_t label)
{
  AddMark({ SegmentationMarkKind::Delete, label });
}

void
SegmentationEditor::Merge(std::int64_t label, std::int64_t other)
{
  SegmentationMark mark{ SegmentationMarkKind::Merge, label };
  mark.other = other;
  AddMark(mark);
}

void
SegmentationEditor::Split(const SegmentationPoint & point, std::int64_t newLabel)
{
  WithItkErrors([&] { m_State->Add({ { m_State->canvas->SplitAt(m_State->Now(), point, newLabel) } }); });
}

void
SegmentationEditor::Smooth(std::int64_t label, double sigma)
{
  SegmentationMark mark{ SegmentationMarkKind::Smooth, label };
  mark.sigma = sigma;
  AddMark(mark);
}

void
SegmentationEditor::SetLocked(std::int64_t label, const SegmentationPoint & point, int axis, bool isLocked)
{
  AddMark({ isLocked ? SegmentationMarkKind::Lock : SegmentationMarkKind::Unlock, label, { point }, {}, {}, axis });
}

void
SegmentationEditor::SetIntensityRange(std::int64_t label, double lowest, double highest)
{
  SegmentationMark mark{ SegmentationMarkKind::IntensityRange, label };
  mark.lowest = lowest;
  mark.highest = highest;
  AddMark(mark);
}

void
SegmentationEditor::RemoveMark(std::size_t position)
{
  WithItkErrors([&] { m_State->Edit(WithoutMark(*m_State->canvas, m_State->Now(), position)); });
}

void
SegmentationEditor::Choose(std::size_t index)
{
  const std::size_t count = GetAlternatives().size();
  WithItkErrors([&] {
    if (index >= count)
    {
      varseg::Fail("There is no alternative ", index, ": the last step has ", count, ", which count from 0.");
    }
    SegmentationStep marks = m_State->Now().back()->marks;
    marks.back().choice = static_cast<unsigned int>(index);
    History history = m_State->BeforeLastStep();
    history.push_back(m_State->canvas->Step(history, marks));
    m_State->Edit(std::move(history));
  });
}

std::vector<SegmentationAlternative>
SegmentationEditor::GetAlternatives() const
{
  if (m_State->Now().empty())
  {
    return {};
  }
  if (!m_State->Now().back()->alternatives)
  {
    WithItkErrors([&] {
      // The saved voxels stay: the step is taken only to see what it offers.
      const auto       last = std::make_shared<Record>(*m_State->Now().back());
      SegmentationStep marks = last->marks;
      marks.back().choice = 0;
      last->alternatives = m_State->canvas->Step(m_State->BeforeLastStep(), marks)->alternatives;
      m_State->histories[m_State->current].back() = last;
    });
  }
  return m_State->Now().back()->alternatives.value_or(std::vector<SegmentationAlternative>());
}

bool
SegmentationEditor::Undo()
{
  if (m_State->current == 0 && !m_State->Now().empty())
  {
    WithItkErrors([&] { m_State->histories.push_front(m_State->BeforeLastStep()); });
    m_State->current = 1;
  }
  const bool isPossible = m_State->current > 0;
  m_State->GoTo(m_State->current - static_cast<std::size_t>(isPossible));
  return isPossible;
}

bool
SegmentationEditor::Redo()
{
  const bool isPossible = m_State->current + 1 < m_State->histories.size();
  m_State->GoTo(m_State->current + static_cast<std::size_t>(isPossible));
  return isPossible;
}

std::vector<SegmentationStep>
SegmentationEditor::GetSteps() const
{
  return StepsOf(m_State->Now());
}

SegmentationSnapshot
SegmentationEditor::GetSnapshot() const
{
  return SnapshotOf(*m_State->canvas, m_State->Now());
}

const InteractiveSegmentationOptions &
SegmentationEditor::GetResolvedOptions() const
{
  return m_State->options;
}

SegmentationSummary
SegmentationEditor::GetSummary() const
{
  return m_State->Now().empty() ? SegmentationSummary() : m_State->Now().back()->summary;
}

ImageIORegion
SegmentationEditor::GetChangedRegion() const
{
  return varseg::interactive::RegionOf(m_State->canvas->GetBox(), m_State->changed);
}

std::vector<ImageIORegion>
SegmentationEditor::GetLockedRegions(std::int64_t label) const
{
  const History &            now = m_State->Now();
  std::vector<ImageIORegion> regions;
  for (const varseg::Box & slice :
       LockedSlicesOf(m_State->canvas->GetFilm(), varseg::interactive::StandingOf(MarksOf(now, now.size()), label)))
  {
    regions.push_back(varseg::interactive::RegionOf(m_State->canvas->GetBox(), slice));
  }
  return regions;
}

std::int64_t
SegmentationEditor::GetUnusedLabel() const
{
  return UnusedLabel(m_State->Now());
}

void
SegmentationEditor::CopyLabels(const ImageIORegion & region, std::uint16_t * labels) const
{
  WithItkErrors([&] {
    varseg::interactive::CopyLabels(m_State->canvas->GetBox(), BoardOf(m_State->Now()).objects, region, labels);
  });
}
} // namespace itk
