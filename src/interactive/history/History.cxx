// SPDX-License-Identifier: Apache-2.0
#include "interactive/history/History.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "interactive/network/Model.h"
#include "interactive/marks/Snapshot.h"
#include "interactive/loop/Support.h"

#include <set>

namespace varseg::interactive
{
namespace
{
Scan
ScanOf(const WorkingBox & box, const ImageView & image)
{
  Scan scan{ box.GetLattice(), image.data, image.scalar, image.channels, box.ImageOffset({}), {}, box.GetMask() };
  for (int axis = 0; axis < scan.lattice.dimension; ++axis)
  {
    Index next{};
    next[axis] = 1;
    scan.stride[axis] = box.ImageOffset(next) - scan.first;
  }
  return scan;
}

std::vector<Scan>
ScansOf(const WorkingBox & box)
{
  std::vector<Scan> scans{ ScanOf(box, box.GetJob().image) };
  for (const std::string & name : box.Listed("ChannelImage"))
  {
    const ImageView & channel = box.GetJob().inputs.at(name);
    if (!channel.data)
    {
      Fail("The ", name, " has no voxels. Allocate or update it.");
    }
    box.RequireFinite(channel, name);
    scans.push_back(ScanOf(box, channel));
  }
  return scans;
}

/** Null for rules. */
std::shared_ptr<const Model>
ModelFor(int dimension, itk::InteractiveSegmentationOptions & options)
{
  using Proposal = itk::SegmentationProposal;
  const std::string & path = options.modelFileName;
  const bool          hasNetwork = dimension <= 3 || !path.empty();
  if (options.proposal.Resolve(hasNetwork ? Proposal::Network : Proposal::Rules) == Proposal::Rules)
  {
    if (!path.empty())
    {
      Fail("The model ", path, " was given, but the proposal is by rules, which use none. Leave one of the two out.");
    }
    return nullptr;
  }
  if (!hasNetwork)
  {
    Fail("There is no network for ", dimension, " axes. Leave the proposal automatic, and rules will make it.");
  }
  std::shared_ptr<const Model> model = path.empty() ? Model::BuiltIn(dimension) : Model::Read(path);
  if (model->Dimension() != dimension)
  {
    Fail("The model ",
         path,
         " is for images of ",
         model->Dimension(),
         " axes, and this one has ",
         dimension,
         " that are longer than one voxel. Give a model for those, or none.");
  }
  return model;
}

std::int64_t
LabelOf(const itk::SegmentationStep & marks)
{
  if (marks.empty())
  {
    Fail("A step has no mark. Give one or more.");
  }
  const std::int64_t label = marks[0].label;
  RequireWithin("label of a mark", static_cast<double>(label), 1, 65535);
  if (std::any_of(marks.begin(), marks.end(), [=](const auto & mark) { return mark.label != label; }))
  {
    Fail("A step has marks for several objects. Give each object a step of its own.");
  }
  return label;
}

itk::SegmentationPoint
RoundedPoint(itk::SegmentationPoint point, double spacing)
{
  const double unit = std::pow(10.0, std::floor(std::log10(spacing)) - 1.0);
  std::for_each(point.begin(), point.end(), [=](double & value) { value = std::round(value / unit) * unit + 0.0; });
  return point;
}

/** The rasters of the record's object: those of the history's first `place` records, and then its own. */
RasterMarks
MarksUpTo(const History & history, std::size_t place, const Record & record)
{
  RasterMarks rasters;
  for (std::size_t step = 0; step <= place; ++step)
  {
    const Record & each = step < place ? *history[step] : record;
    for (std::size_t i = 0; i < each.rasters.size() && each.Label() == record.Label(); ++i)
    {
      rasters.push_back(&each.rasters[i]);
    }
  }
  return rasters;
}

/** Where the pending steps begin, and which of them have to be taken. Saved voxels spare an object's earlier steps,
 * unless another object's step is taken in between and needs to know where that one lay at the time. */
std::pair<std::size_t, std::vector<bool>>
PendingStepsToTake(const History & history)
{
  std::vector<bool>      isNeeded(history.size(), false);
  std::set<std::int64_t> spared;
  std::size_t            first = history.size();
  for (; first > 0 && history[first - 1]->isPending; --first)
  {
    const Record & record = *history[first - 1];
    if (record.saved)
    {
      spared.insert(record.Label());
    }
    else if (spared.count(record.Label()) == 0)
    {
      isNeeded[first - 1] = true;
      spared.clear();
    }
  }
  return { first, isNeeded };
}

/** Gives an object its saved voxels, even those that a replay by another model has given to other objects. */
void
PutSavedObject(const Lattice & scan, const Record & record, Objects & objects)
{
  objects.erase(record.Label());
  std::optional<Patch> saved;
  for (auto & object : objects)
  {
    if (Overlap(scan.dimension, object.second->GetBox(), record.saved->GetBox()).IsEmpty())
    {
      continue;
    }
    bool isMet = false;
    saved = saved ? std::move(saved) : record.saved->Unpacked(scan);
    object.second->ForRuns(scan, [&](Index voxel, std::ptrdiff_t length) {
      const std::ptrdiff_t end = std::min(voxel[0] + length, saved->box.end[0]);
      voxel[0] = std::max(voxel[0], saved->box.begin[0]);
      if (const std::ptrdiff_t at = voxel[0] < end ? saved->Find(voxel) : -1; at >= 0)
      {
        const std::ptrdiff_t limit = at + end - voxel[0];
        isMet = isMet || saved->values[at] != 0 || EndOfRun(saved->values.data(), at, limit) < limit;
      }
    });
    if (isMet)
    {
      object.second = std::make_shared<PackedMask>(Difference(object.second->Unpacked(scan), *saved).Trimmed());
    }
  }
  objects[record.Label()] = record.saved;
}
} // namespace

PackedMask::PackedMask(const Patch & mask)
  : m_Box(mask.box)
  , m_Count(mask.Count())
{
  const auto size = static_cast<std::ptrdiff_t>(mask.values.size());
  m_Ends.assign(size > 0 && mask.values[0] != 0 ? 1 : 0, 0);
  for (std::ptrdiff_t at = 0; at < size; at = m_Ends.back())
  {
    m_Ends.push_back(EndOfRun(mask.values.data(), at, size));
  }
}

Patch
PackedMask::Unpacked(const Lattice & scan) const
{
  Patch mask(scan, m_Box);
  for (std::size_t run = 1; run < m_Ends.size(); run += 2)
  {
    std::fill(mask.values.begin() + m_Ends[run - 1], mask.values.begin() + m_Ends[run], 1);
  }
  return mask;
}

void
PackedMask::ForRuns(const Lattice & scan, const std::function<void(const Index &, std::ptrdiff_t)> & visit) const
{
  const Lattice lattice = scan.Cropped(m_Box);
  for (std::size_t run = 1; run < m_Ends.size(); run += 2)
  {
    for (std::ptrdiff_t at = m_Ends[run - 1], length = 0; at < m_Ends[run]; at += length)
    {
      const Index first = lattice.IndexOf(at);
      length = std::min(m_Ends[run] - at, lattice.size[0] - first[0]);
      visit(Sum(first, m_Box.begin), length);
    }
  }
}

std::vector<itk::SegmentationStep>
StepsOf(const History & history)
{
  std::vector<itk::SegmentationStep> steps;
  for (const auto & record : history)
  {
    steps.push_back(record->marks);
  }
  return steps;
}

Objects
ObjectsOf(const History & history)
{
  return history.empty() ? Objects() : history.back()->objects;
}

Canvas::Canvas(const Job & job, itk::InteractiveSegmentationOptions & options)
  : m_Box(job, options.maskLabels)
  , m_Rasterizer(m_Box)
  , m_Context{ job, ScansOf(m_Box), ModelFor(m_Box.GetLattice().dimension, options), options.finish.Resolve(true) }
  , m_Scan(m_Context.scans.front())
{
  if (options.paper)
  {
    Fail("This method has no paper. Turn Paper off.");
  }
}

void
Canvas::Judge(const RasterMarks & rasters, const Patch & mask, itk::SegmentationSummary & summary) const
{
  const auto count = static_cast<double>(mask.Count());
  if (count == 0.0)
  {
    summary.warnings.emplace_back(
      "The object is empty. Click inside it, or give a box, a diameter, an outline or a mask.");
    return;
  }
  const double voxel = m_Box.VoxelVolume();
  if (const auto range = RangeOf(rasters); count < range.minimum - 0.5 || count > range.maximum + 0.5)
  {
    summary.warnings.push_back(Text("The volume range ",
                                    range.minimum * voxel,
                                    " to ",
                                    range.maximum * voxel,
                                    " cannot be met with these marks: the object's volume is ",
                                    count * voxel,
                                    ". Check the units."));
  }
  const Support support = SupportOf(m_Scan, mask);
  Position      center = support.weakest;
  for (int axis = 0; axis < m_Scan.lattice.dimension; ++axis)
  {
    center[axis] = std::clamp(std::round(center[axis]), 0.0, static_cast<double>(m_Scan.lattice.size[axis] - 1));
  }
  const itk::SegmentationPoint next = m_Rasterizer.PointOf(center);
  summary.figures["support"] = { support.share };
  summary.figures["next_click"] = next;
  if (support.share < 0.5)
  {
    summary.warnings.push_back(Text(support.isFlat ? "The image is constant here, so the boundary"
                                                   : Text("The image shows an edge along only ",
                                                          std::lround(100 * support.share),
                                                          "% of the boundary, so the rest"),
                                    " is a guess. The next click would help most near ",
                                    RoundedPoint(next, m_Scan.lattice.SmallestSpacing()),
                                    "."));
  }
}

void
Canvas::Conclude(const RasterMarks & rasters, const Patch & mask, Record & record) const
{
  Judge(rasters, mask, record.summary);
  for (const auto & [label, packed] : record.objects)
  {
    record.summary.volumes[label] = static_cast<double>(packed->Count()) * m_Box.VoxelVolume();
  }
  record.isPending = false;
}

std::shared_ptr<Record>
Canvas::Pending(const itk::SegmentationStep & marks) const
{
  m_Box.GetWorkers().CheckAbort();
  LabelOf(marks);
  auto record = std::make_shared<Record>(Record{ marks });
  for (const itk::SegmentationMark & mark : marks)
  {
    record->rasters.push_back(m_Rasterizer.Rasterize(mark, record->summary.notices));
  }
  return record;
}

History
Canvas::Pending(const std::vector<itk::SegmentationStep> & steps,
                const itk::SegmentationSnapshot &          snapshot,
                std::vector<std::string> &                 warnings) const
{
  History                          history;
  std::map<std::int64_t, Record *> latest;
  for (const itk::SegmentationStep & step : steps)
  {
    const std::shared_ptr<Record> record = Pending(step);
    latest[record->Label()] = record.get();
    history.push_back(record);
  }
  if (!StandsFor(snapshot, steps))
  {
    if (!snapshot.objects.empty())
    {
      warnings.emplace_back("The marks or their voxels were changed after they were saved, so the marks were replayed. "
                            "Check the result.");
    }
    return history;
  }
  for (const auto & [label, runs] : snapshot.objects)
  {
    if (latest.count(label) == 0)
    {
      Fail("Label ", label, " has saved voxels, but no mark. Give them as a mask instead.");
    }
    const Patch mask = m_Rasterizer.PatchOfRuns(runs, Text("Label ", label));
    latest[label]->saved = std::make_shared<PackedMask>(mask);
    std::int64_t lost = -latest[label]->saved->Count();
    for (std::size_t length = 1; length < runs.size(); length += 2)
    {
      lost += runs[length];
    }
    if (lost > 0 && m_Box.GetMask())
    {
      warnings.push_back(Text(lost,
                              " saved voxels of label ",
                              label,
                              " are outside the mask, and were left out. Give the mask that they were made with."));
    }
  }
  return history;
}

std::shared_ptr<Record>
Canvas::Take(Record record, const History & history, std::size_t place, const StageObserver & onStage) const
{
  m_Box.GetWorkers().CheckAbort();
  const std::int64_t label = record.Label();
  const RasterMarks  rasters = MarksUpTo(history, place, record);
  Patch              mask;
  std::vector<Patch> taken;
  for (const auto & [other, packed] : record.objects)
  {
    (other == label ? mask : taken.emplace_back()) = packed->Unpacked(m_Scan.lattice);
  }
  const auto keep = [&](const Patch & now) { record.objects[label] = std::make_shared<PackedMask>(now); };
  Update     update(m_Context, rasters, record.marks.size(), std::move(taken), record.summary);
  mask = update.Run(std::move(mask), record.marks.back().choice, [&](const Patch & now) {
    if (onStage)
    {
      keep(now);
      onStage(place, label, record.objects);
    }
  });
  keep(mask);
  record.alternatives.emplace();
  for (const Alternative & each : update.Alternatives())
  {
    record.alternatives->push_back({ each.count * m_Box.VoxelVolume(), each.probability });
    record.summary.figures["alternatives"].push_back(record.alternatives->back().volume);
    record.summary.figures["alternative_probabilities"].push_back(each.probability);
  }
  Conclude(rasters, mask, record);
  return std::make_shared<Record>(std::move(record));
}

std::shared_ptr<Record>
Canvas::Restore(Record record, const History & history, std::size_t place) const
{
  record.summary.stopReason = itk::SegmentationStopReason::NothingToSolve;
  record.summary.stopDetail = "the saved voxels were taken";
  Conclude(MarksUpTo(history, place, record), record.saved->Unpacked(m_Scan.lattice), record);
  return std::make_shared<Record>(std::move(record));
}

std::shared_ptr<const Record>
Canvas::Step(const History & history, const itk::SegmentationStep & marks, const StageObserver & onStage) const
{
  const std::shared_ptr<Record> record = Pending(marks);
  record->objects = ObjectsOf(history);
  return Take(std::move(*record), history, history.size(), onStage);
}

void
Canvas::Complete(History & history, const StageObserver & onStage) const
{
  const auto [first, isNeeded] = PendingStepsToTake(history);
  Objects                  objects = first > 0 ? history[first - 1]->objects : Objects();
  std::vector<std::string> lostChoices;
  for (std::size_t place = first; place < history.size(); ++place)
  {
    const bool isLast = place + 1 == history.size();
    if (history[place]->saved)
    {
      PutSavedObject(m_Scan.lattice, *history[place], objects);
    }
    if (!isNeeded[place] && !isLast)
    {
      continue;
    }
    Record record = *history[place];
    record.objects = objects;
    std::shared_ptr<Record> done = record.saved ? Restore(record, history, place) : nullptr;
    if (unsigned int & choice = record.marks.back().choice; !done && choice > 0)
    {
      try
      {
        done = Take(record, history, place, onStage);
      }
      catch (const Error &) // Any cause but the choice comes up again below.
      {
        lostChoices.push_back(
          Text("Step ", place + 1, " no longer has the alternative ", choice, ", so its likeliest was taken."));
        choice = 0;
      }
    }
    done = done ? done : Take(std::move(record), history, place, onStage);
    std::vector<std::string> & warnings = done->summary.warnings;
    warnings.insert(warnings.begin(), lostChoices.begin(), isLast ? lostChoices.end() : lostChoices.begin());
    objects = done->objects;
    history[place] = done;
  }
}

itk::SegmentationSnapshot
Canvas::SnapshotOf(const History & history) const
{
  itk::SegmentationSnapshot snapshot;
  for (const auto & object : ObjectsOf(history))
  {
    std::vector<std::int64_t> & runs = snapshot.objects[object.first];
    object.second->ForRuns(m_Scan.lattice, [&](const Index & first, std::ptrdiff_t length) {
      const std::ptrdiff_t offset = m_Box.ImageOffset(first);
      const std::ptrdiff_t together = m_Box.ImageStep() == 1 ? length : 1;
      for (std::ptrdiff_t x = 0; x < length; x += together)
      {
        AppendRun(runs, offset + x * m_Box.ImageStep(), together);
      }
    });
  }
  snapshot.checksum = ChecksumOf(StepsOf(history), snapshot);
  snapshot.model = m_Context.model ? m_Context.model->Name() : "";
  return snapshot;
}
} // namespace varseg::interactive
