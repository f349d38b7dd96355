// SPDX-License-Identifier: Apache-2.0
#include "itkSegmentationEditor.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Threads.h"
#include "interactive/history/History.h"

#include <deque>

namespace itk
{
namespace
{
using varseg::interactive::History;
using varseg::interactive::Objects;
using varseg::interactive::Patch;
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

varseg::Box
BoundsOfChange(const varseg::Lattice & scan, const Objects & before, const Objects & after)
{
  varseg::Box changed;
  Objects     all = before;
  all.insert(after.begin(), after.end());
  for (const auto & object : all)
  {
    const auto in = [&](const Objects & objects) {
      return objects.count(object.first) > 0 ? objects.at(object.first) : nullptr;
    };
    if (in(before) != in(after))
    {
      const Patch old = in(before) ? in(before)->Unpacked(scan) : Patch();
      const Patch now = in(after) ? in(after)->Unpacked(scan) : Patch();
      changed.Include(Difference(old, now).Trimmed().box);
      changed.Include(Difference(now, old).Trimmed().box);
    }
  }
  return changed;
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
    changed = BoundsOfChange(canvas->GetBox().GetLattice(), ObjectsOf(Now()), ObjectsOf(histories[next]));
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
    m_State->Edit(m_State->canvas->Pending(steps, snapshot, warnings));
    m_State->histories.erase(m_State->histories.begin(), m_State->histories.end() - 1);
    m_State->current = 0;
  });
  return warnings;
}

void
SegmentationEditor::AddSteps(const std::vector<SegmentationStep> & steps)
{
  WithItkErrors([&] {
    History history = m_State->Now();
    for (const SegmentationStep & step : steps)
    {
      history.push_back(m_State->canvas->Pending(step));
    }
    m_State->Edit(std::move(history));
  });
}

void
SegmentationEditor::RemoveMark(std::size_t position)
{
  WithItkErrors([&] {
    const History & now = m_State->Now();
    auto            at = now.begin();
    std::size_t     before = 0;
    for (; at != now.end() && position >= before + (*at)->marks.size(); ++at)
    {
      before += (*at)->marks.size();
    }
    if (at == now.end())
    {
      varseg::Fail("There is no mark ", position, ": the ", before, " marks count from 0.");
    }
    History            history(now.begin(), at);
    const std::int64_t label = (*at)->Label();
    SegmentationStep   rest = (*at)->marks;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(position - before));
    if (!rest.empty())
    {
      rest.back().choice = 0; // Other marks have other alternatives.
      history.push_back(m_State->canvas->Pending(rest));
    }
    while (++at != now.end())
    {
      const std::shared_ptr<Record> later = m_State->canvas->Pending((*at)->marks);
      later->saved = later->Label() == label ? nullptr : (*at)->saved;
      history.push_back(later);
    }
    m_State->Edit(std::move(history));
  });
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
  return m_State->canvas->SnapshotOf(m_State->Now());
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
  const varseg::WorkingBox & box = m_State->canvas->GetBox();
  const varseg::Box &        changed = m_State->changed;
  const auto                 first = box.ImageIndex(changed.begin);
  ImageIORegion              region(static_cast<unsigned int>(first.size()));
  region.SetIndex({ first.begin(), first.end() });
  region.SetSize(ImageIORegion::SizeType(first.size(), changed.IsEmpty() ? 0 : 1));
  for (int axis = 0; axis < box.GetLattice().dimension; ++axis)
  {
    region.SetSize(box.ImageAxis(axis), changed.end[axis] - changed.begin[axis]);
  }
  return region;
}

void
SegmentationEditor::CopyLabels(const ImageIORegion & region, std::uint16_t * labels) const
{
  const varseg::WorkingBox & box = m_State->canvas->GetBox();
  const varseg::Lattice &    scan = box.GetLattice();
  const auto                 first = box.ImageIndex({});
  if (region.GetImageDimension() != first.size())
  {
    WithItkErrors([&] {
      varseg::Fail("The region has ", region.GetImageDimension(), " axes. Give it the image's ", first.size(), ".");
    });
  }
  std::fill_n(labels, region.GetNumberOfPixels(), 0);
  // Along an axis that the lattice drops, it has one voxel.
  std::vector<std::ptrdiff_t> strides;
  std::ptrdiff_t              origin = 0;
  varseg::Box                 wanted;
  for (unsigned int axis = 0; axis < first.size(); ++axis)
  {
    const std::ptrdiff_t begin = region.GetIndex(axis) - first[axis];
    const auto           end = begin + static_cast<std::ptrdiff_t>(region.GetSize(axis));
    strides.push_back(axis == 0 ? 1 : strides.back() * static_cast<std::ptrdiff_t>(region.GetSize(axis - 1)));
    origin -= begin * strides.back();
    int kept = 0;
    while (kept < scan.dimension && box.ImageAxis(kept) != static_cast<int>(axis))
    {
      ++kept;
    }
    if (kept < scan.dimension)
    {
      wanted.begin[kept] = begin;
      wanted.end[kept] = end;
    }
    else if (begin > 0 || end <= 0)
    {
      return;
    }
  }
  for (const auto & [label, packed] : ObjectsOf(m_State->Now()))
  {
    const varseg::Box shared = varseg::interactive::Overlap(scan.dimension, wanted, packed->GetBox());
    const Patch       part = shared.IsEmpty() ? Patch() : packed->Unpacked(scan).Within(scan, shared);
    part.ForRuns([&, value = static_cast<std::uint16_t>(label)](const varseg::Index & voxel, std::ptrdiff_t length) {
      std::ptrdiff_t offset = origin;
      for (int axis = 0; axis < scan.dimension; ++axis)
      {
        offset += voxel[axis] * strides[box.ImageAxis(axis)];
      }
      for (std::ptrdiff_t x = 0, step = strides[box.ImageAxis(0)]; x < length; ++x)
      {
        labels[offset + x * step] = value;
      }
    });
  }
}
} // namespace itk
