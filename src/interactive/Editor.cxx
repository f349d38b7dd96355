#include "itkSegmentationEditor.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Threads.h"
#include "interactive/History.h"

namespace itk
{
namespace
{
using varseg::interactive::History;
using varseg::interactive::Objects;
using varseg::interactive::Patch;

template <typename Work>
void
WithItkErrors(Work && work)
{
  try
  {
    work();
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
  /** Each edit adds a history, which shares its records with the one before. */
  std::vector<History> histories{ 1 };
  std::size_t          current{ 0 };
  varseg::Box          changed;

  const History &
  Now() const
  {
    return histories[current];
  }

  void
  GoTo(std::size_t next)
  {
    changed = BoundsOfChange(canvas->GetBox().GetLattice(), ObjectsOf(Now()), ObjectsOf(histories[next]));
    current = next;
  }

  /** Keeps the first records, and then takes these steps. */
  void
  Edit(std::size_t kept, const std::vector<SegmentationStep> & steps)
  {
    History history(Now().begin(), Now().begin() + static_cast<std::ptrdiff_t>(kept));
    WithItkErrors([&] {
      for (const SegmentationStep & step : steps)
      {
        history.push_back(canvas->Step(history, step));
      }
    });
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
SegmentationEditor::AddSteps(const std::vector<SegmentationStep> & steps)
{
  m_State->Edit(m_State->Now().size(), steps);
}

void
SegmentationEditor::RemoveMark(std::size_t position)
{
  std::vector<SegmentationStep> steps = GetSteps();
  auto                          step = steps.begin();
  std::size_t                   before = 0;
  for (; step != steps.end() && position >= before + step->size(); ++step)
  {
    before += step->size();
  }
  if (step == steps.end())
  {
    WithItkErrors([&] { varseg::Fail("There is no mark ", position, ": the ", before, " marks count from 0."); });
  }
  const auto kept = static_cast<std::size_t>(step - steps.begin());
  step->erase(step->begin() + static_cast<std::ptrdiff_t>(position - before));
  m_State->Edit(kept, { step->empty() ? step + 1 : step, steps.end() });
}

bool
SegmentationEditor::Undo()
{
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
  std::vector<SegmentationStep> steps;
  for (const auto & record : m_State->Now())
  {
    steps.push_back(record->marks);
  }
  return steps;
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
