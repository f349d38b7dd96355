#include "interactive/History.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "interactive/Support.h"

namespace varseg::interactive
{
namespace
{
Scan
ScanOf(const WorkingBox & box)
{
  const ImageView & image = box.GetJob().image;
  Scan scan{ box.GetLattice(), image.data, image.scalar, image.channels, box.ImageOffset({}), {}, box.GetMask() };
  for (int axis = 0; axis < scan.lattice.dimension; ++axis)
  {
    Index next{};
    next[axis] = 1;
    scan.stride[axis] = box.ImageOffset(next) - scan.first;
  }
  return scan;
}

const Network *
NetworkFor(int dimension, itk::InteractiveSegmentationOptions & options)
{
  using Proposal = itk::SegmentationProposal;
  if (options.proposal.Resolve(dimension <= 3 ? Proposal::Network : Proposal::Rules) == Proposal::Rules)
  {
    return nullptr;
  }
  if (dimension > 3)
  {
    Fail("There is no network for ", dimension, " axes. Leave the proposal automatic, and rules will make it.");
  }
  return Network::Compiled(dimension);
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

Objects
ObjectsOf(const History & history)
{
  return history.empty() ? Objects() : history.back()->objects;
}

Canvas::Canvas(const Job & job, itk::InteractiveSegmentationOptions & options)
  : m_Box(job, options.maskLabels)
  , m_Scan(ScanOf(m_Box))
  , m_Stamper(m_Box)
  , m_Bench{ job, m_Scan, NetworkFor(m_Scan.lattice.dimension, options), options.finish.Resolve(true) }
{
  if (options.paper)
  {
    Fail("This method has no paper. Turn Paper off.");
  }
}

void
Canvas::Judge(const Stamps & stamps, const Patch & mask, itk::SegmentationSummary & summary) const
{
  const auto count = static_cast<double>(mask.Count());
  if (count == 0.0)
  {
    summary.warnings.emplace_back(
      "The object is empty. Click inside it, or give a box, a diameter, an outline or a mask.");
    return;
  }
  const double voxel = m_Box.VoxelVolume();
  if (const auto range = RangeOf(stamps); count < range.minimum - 0.5 || count > range.maximum + 0.5)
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
  const itk::SegmentationPoint next = m_Stamper.PointOf(center);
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

std::shared_ptr<const Record>
Canvas::Step(const History &                              history,
             const itk::SegmentationStep &                marks,
             const std::function<void(const Objects &)> & onStage) const
{
  const std::int64_t         label = LabelOf(marks);
  const auto                 record = std::make_shared<Record>(Record{ marks, {}, ObjectsOf(history), {} });
  itk::SegmentationSummary & summary = record->summary;
  for (const itk::SegmentationMark & mark : marks)
  {
    record->stamps.push_back(m_Stamper.StampOf(mark, summary.notices));
  }
  Stamps  stamps;
  History all = history;
  all.push_back(record);
  for (const auto & step : all)
  {
    for (std::size_t i = 0; i < step->stamps.size() && step->marks[0].label == label; ++i)
    {
      stamps.push_back(&step->stamps[i]);
    }
  }
  Patch              mask;
  std::vector<Patch> taken;
  for (const auto & [other, packed] : record->objects)
  {
    (other == label ? mask : taken.emplace_back()) = packed->Unpacked(m_Scan.lattice);
  }
  const auto keep = [&](const Patch & now) { record->objects[label] = std::make_shared<PackedMask>(now); };
  Update     update(m_Bench, stamps, marks.size(), std::move(taken), summary);
  mask = update.Run(std::move(mask), [&](const Patch & now) {
    if (onStage)
    {
      keep(now);
      onStage(record->objects);
    }
  });
  keep(mask);
  Judge(stamps, mask, summary);
  for (const auto & [each, packed] : record->objects)
  {
    summary.volumes[each] = static_cast<double>(packed->Count()) * m_Box.VoxelVolume();
  }
  summary.stopReason = itk::SegmentationStopReason::Converged;
  summary.stopDetail = "the marks are met";
  return record;
}
} // namespace varseg::interactive
