// SPDX-License-Identifier: Apache-2.0
#include "measure/Measure.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Threads.h"
#include "grid/Workers.h"
#include "measure/Agreement.h"
#include "measure/Crofton.h"
#include "measure/Diameters.h"
#include "measure/Intensities.h"

#include <set>

namespace varseg::measure
{
namespace
{
using Row = itk::SegmentationMeasures;
using LabelSet = std::set<std::int64_t>;

/** A label image's objects in each of its frames. */
struct Series
{
  explicit Series(const LabelLayers & source)
  {
    for (const ImageView & layer : source.layers)
    {
      if (layer.channels != 1)
      {
        Fail(
          source.name, " has ", layer.channels, " channels, so it is no label image. Give one with a single channel.");
      }
      frames.resize(FramesOf(layer.geometry));
      for (std::size_t frame = 0; frame < frames.size(); ++frame)
      {
        frames[frame].merge(ObjectsIn(FrameOf(layer, frame), source.name));
        for (const auto & object : frames[frame])
        {
          labels.insert(object.first);
        }
      }
    }
  }

  /** Null if it has no voxels there. */
  const Object *
  Find(std::int64_t label, std::size_t frame) const
  {
    if (frames.empty())
    {
      return nullptr;
    }
    const Objects & objects = frames[frames.size() > 1 ? frame : 0];
    const auto      found = objects.find(label);
    return found == objects.end() ? nullptr : &found->second;
  }

  std::vector<Objects> frames;
  LabelSet             labels;
};

/** "label 3 of x" or "the labels (3, 4) of x", with only the first few of many. */
std::string
Named(const LabelSet & labels, const std::string & name)
{
  std::vector<std::int64_t> first(labels.begin(), labels.end());
  first.resize(std::min<std::size_t>(first.size(), 10));
  const std::string more = labels.size() > first.size() ? Text(" and ", labels.size() - first.size(), " more") : "";
  return labels.size() == 1 ? Text("label ", first[0], " of ", name) : Text("the labels ", first, more, " of ", name);
}

/** Refuses images whose axes do not go together. */
std::size_t
CountFrames(const std::vector<LabelLayers> & images)
{
  const LabelLayers * timed = nullptr;
  for (const LabelLayers & image : images)
  {
    for (const ImageView & layer : image.layers)
    {
      const std::vector<std::size_t> & size = layer.geometry.size;
      if (size.size() > 4 || VoxelCount(layer.geometry) == 0 || !layer.data)
      {
        Fail("The size of ", image.name, " is ", size, ". Give an image of 2, 3 or 4 axes that is up to date.");
      }
      const std::size_t frames = FramesOf(layer.geometry);
      if (const std::size_t known = timed ? FramesOf(timed->layers[0].geometry) : frames; frames > 1 && frames != known)
      {
        Fail(
          "There are ", frames, " frames in ", image.name, " and ", known, " in ", timed->name, ". Pick one of each.");
      }
      timed = frames > 1 ? &image : timed;
    }
  }
  return timed ? FramesOf(timed->layers[0].geometry) : 1;
}

bool
Reaches(const Series & series, const Geometry & space)
{
  return std::any_of(series.frames.begin(), series.frames.end(), [&](const Objects & objects) {
    return std::any_of(objects.begin(), objects.end(), [&](const auto & object) {
      return !Clipped(BoundsOn(space, object.second), space).IsEmpty();
    });
  });
}

[[noreturn]] void
RefuseApart(const std::string & name, const std::string & imageName)
{
  Fail("No object of ", name, " overlaps ", imageName, ". Check that they belong together, or register them first.");
}

/** Two masks of one object often differ in their value, as 1 and 255 do. */
void
MatchLoneObjects(const Series & own, Series & reference, itk::SegmentationTable & table)
{
  if (own.labels.size() != 1 || reference.labels.size() != 1 || own.labels == reference.labels)
  {
    return;
  }
  const std::int64_t label = *own.labels.begin();
  table.notices.push_back(
    Text("Label ", label, " was compared with the reference's only one, ", *reference.labels.begin(), "."));
  for (Objects & objects : reference.frames)
  {
    objects = objects.empty() ? Objects() : Objects{ { label, objects.begin()->second } };
  }
  reference.labels = own.labels;
}

/** A label that only the reference has gets a row too, or a missed object would go unseen. */
LabelSet
LabelsToMeasure(const Series & own, const Series & reference, const std::string & name, const LabelSet & wanted)
{
  LabelSet all = own.labels;
  all.insert(reference.labels.begin(), reference.labels.end());
  if (all.empty())
  {
    Fail("There is no object in ", name, ": all its voxels are 0. Give labels that hold one.");
  }
  LabelSet empty;
  std::set_difference(wanted.begin(), wanted.end(), all.begin(), all.end(), std::inserter(empty, empty.end()));
  if (!empty.empty())
  {
    Fail("There are no voxels in ", Named(empty, name), ". Choose among ", Named(all, name), ".");
  }
  return wanted.empty() ? all : wanted;
}

/** The labels' axis of size 1, if the image is a picture too; else -1. A flat object in a volume has two more faces. */
int
FlatAxisOf(const Geometry & labels, const Geometry & image)
{
  const auto flat = std::find(labels.size.rbegin(), labels.size.rend(), 1);
  const bool isPicture = std::count(image.size.begin(), image.size.end(), 1) > 0;
  return isPicture ? static_cast<int>(labels.size.rend() - flat) - 1 : -1;
}

int
AxialAxisOf(const Geometry & space)
{
  const auto heights = space.direction.begin() + 6;
  const auto isLower = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return static_cast<int>(std::max_element(heights, heights + 3, isLower) - heights);
}

/** What all rows share. */
class Gauge
{
public:
  Gauge(const ImageView & image, const Geometry & labels, const itk::SegmentationMeasureOptions & options)
    : m_Image(image)
    , m_Space(SpaceOf(labels))
    , m_Axes(std::min<std::size_t>(labels.size.size(), 3))
    , m_FlatAxis(FlatAxisOf(m_Space, SpaceOf(image.geometry)))
    , m_SliceAxis(m_FlatAxis >= 0 ? m_FlatAxis : static_cast<int>(options.sliceAxis.GetOr(AxialAxisOf(m_Space))))
    , m_Tolerance(options.tolerance)
    , m_Crofton(m_Space, m_FlatAxis)
  {}

  Coverage
  Measure(const Object & object, Row & row) const
  {
    const Region    region(object);
    const Diameters diameters = DiametersOf(region, m_Space, m_SliceAxis);
    row.voxels = object.voxels;
    row.volume = VolumeOf(object);
    row.surfaceArea = m_Crofton.Area(region);
    row.centroid = CentroidOf(object);
    row.longestDiameter = diameters.longest;
    row.longAxis = diameters.longAxis;
    row.shortAxis = diameters.shortAxis;
    return MeasureIntensities(FrameOf(m_Image, row.frame), object, region, row);
  }

  /** Either may be null. */
  void
  Compare(const Object * object, const Object * reference, Row & row) const
  {
    row.referenceVolume = reference ? VolumeOf(*reference) : 0.0;
    if (object && reference)
    {
      MeasureAgreement(*object, *reference, m_FlatAxis, m_Tolerance, row);
    }
    else if (object || reference)
    {
      row.dice = row.surfaceDice = 0.0;
    }
  }

private:
  static double
  VolumeOf(const Object & object)
  {
    return static_cast<double>(object.voxels) * VoxelVolume(object.space);
  }

  std::vector<double>
  CentroidOf(const Object & object) const
  {
    const Lattice lattice = LatticeOf(m_Space);
    Vector3       mean{};
    for (const Run & run : object.runs)
    {
      const Index  first = lattice.IndexOf(run.offset);
      const double share = static_cast<double>(run.length) / static_cast<double>(object.voxels);
      for (int axis = 0; axis < 3; ++axis)
      {
        mean[axis] += share * static_cast<double>(2 * first[axis] + (axis == 0 ? run.length - 1 : 0)) / 2.0;
      }
    }
    const Vector3 point = IndexMap(m_Space)(mean);
    return { point.begin(), point.begin() + static_cast<std::ptrdiff_t>(m_Axes) };
  }

  const ImageView & m_Image;
  Geometry          m_Space;
  std::size_t       m_Axes;
  int               m_FlatAxis;
  int               m_SliceAxis;
  double            m_Tolerance;
  Crofton           m_Crofton;
};

/** Warns of objects whose intensities are incomplete, and refuses labels of which the image covers none. */
void
JudgeCoverage(const std::vector<Coverage> & coverages,
              const std::string &           name,
              const std::string &           imageName,
              itk::SegmentationTable &      table)
{
  std::map<Coverage, LabelSet> labels;
  for (std::size_t place = 0; place < coverages.size(); ++place)
  {
    if (table.rows[place].voxels > 0)
    {
      labels[coverages[place]].insert(table.rows[place].label);
    }
  }
  if (labels.size() == 1 && labels.count(Coverage::None) > 0)
  {
    RefuseApart(name, imageName);
  }
  labels.erase(Coverage::Whole);
  for (const auto & [coverage, some] : labels)
  {
    const std::string which = Named(some, name);
    table.warnings.push_back(
      coverage == Coverage::None ? Text("There are no intensities for ", which, ", outside ", imageName, ".")
      : coverage == Coverage::Part
        ? Text("The intensities leave out the part of ", which, " that lies outside ", imageName, ".")
        : Text("The intensities leave out voxels of ", which, " where ", imageName, " is NaN or infinite."));
  }
}

void
WarnOfUnmatched(const Series &           has,
                const Series &           lacks,
                const LabelSet &         measured,
                const std::string &      name,
                itk::SegmentationTable & table)
{
  LabelSet alone;
  std::copy_if(measured.begin(), measured.end(), std::inserter(alone, alone.end()), [&](std::int64_t label) {
    return has.labels.count(label) > lacks.labels.count(label);
  });
  if (!alone.empty())
  {
    table.warnings.push_back(Text("Dice is 0 for want of voxels in ", Named(alone, name), "."));
  }
}
} // namespace
} // namespace varseg::measure

namespace varseg
{
itk::SegmentationTable
Measure(const Job &                             job,
        const std::string &                     imageName,
        const LabelLayers &                     labels,
        const LabelLayers &                     reference,
        const itk::SegmentationMeasureOptions & options)
{
  RequireNotNegative("tolerance", options.tolerance);
  RequireWithin("slice axis", options.sliceAxis.GetOr(0), 0, 2);
  const std::size_t      frames = measure::CountFrames({ { imageName, { job.image } }, labels, reference });
  const bool             hasReference = !reference.layers.empty();
  const measure::Series  own(labels);
  measure::Series        others(reference);
  itk::SegmentationTable table;
  if (!others.labels.empty() && !Reaches(others, measure::SpaceOf(job.image.geometry)))
  {
    measure::RefuseApart(reference.name, imageName);
  }
  MatchLoneObjects(own, others, table);
  const auto measured = LabelsToMeasure(own, others, labels.name, { options.labels.begin(), options.labels.end() });
  for (const std::int64_t label : measured)
  {
    for (std::size_t frame = 0; frame < frames; ++frame)
    {
      table.rows.push_back({ label, frame });
    }
  }

  const measure::Gauge           gauge(job.image, labels.layers.front().geometry, options);
  std::vector<measure::Coverage> coverages(table.rows.size());
  Workers(job).ForEach(static_cast<std::ptrdiff_t>(table.rows.size()), [&](std::ptrdiff_t place) {
    itk::SegmentationMeasures & row = table.rows[place];
    const measure::Object *     object = own.Find(row.label, row.frame);
    coverages[place] = object ? gauge.Measure(*object, row) : measure::Coverage::None;
    if (hasReference)
    {
      gauge.Compare(object, others.Find(row.label, row.frame), row);
    }
  });
  measure::JudgeCoverage(coverages, labels.name, imageName, table);
  if (hasReference)
  {
    WarnOfUnmatched(own, others, measured, reference.name, table);
    WarnOfUnmatched(others, own, measured, labels.name, table);
  }
  return table;
}

itk::SegmentationTable
MeasureViews(const ImageView &                       image,
             const ImageView &                       labels,
             const ImageView &                       reference,
             const itk::SegmentationMeasureOptions & options)
{
  Job job;
  job.image = image;
  UseItkThreads(job, options.threads);
  const auto references = reference.geometry.size.empty() ? std::vector<ImageView>() : std::vector{ reference };
  return Measure(job, "the image", { "the label image", { labels } }, { "the reference", references }, options);
}
} // namespace varseg
