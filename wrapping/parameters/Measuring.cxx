// SPDX-License-Identifier: Apache-2.0
#include "parameters/Measuring.h"

#include "grid/Message.h"
#include "grid/Threads.h"
#include "io/Placement.h"
#include "io/Roles.h"
#include "io/Segmentation.h"
#include "io/Staging.h"
#include "measure/Measure.h"
#include "parameters/FileOptions.h"
#include "parameters/Reading.h"
#include "parameters/RunCore.h"
#include "parameters/Writing.h"

namespace varseg
{
namespace
{
/** The same objects' names are in each. */
using Layers = std::vector<Volume>;

Method
DescribeMeasuring()
{
  Method method{ "measure",
                 "MeasureSegmentation",
                 "A table of each object's size, shape and intensities, and its agreement with a reference." };
  method.inputs = {
    { { "labels", "Labels", "A label image or segmentation, on any grid that overlaps the image." }, "", Role::Labels },
    { { "reference", "Reference", "Labels to compare with, by their names or else their values." }, "", Role::Labels }
  };
  method.options = {
    { { "label", "Only these labels", "Measure only this label." }, Kind::Labels },
    { { "tolerance", "Tolerance (mm)", "How far apart two boundaries may lie and still agree, for the surface Dice." },
      Kind::Number,
      false,
      {},
      itk::SegmentationMeasureOptions().tolerance }
  };
  method.essentials = { "labels", "reference" };
  return WithReadingOptions(method);
}

std::optional<std::size_t>
Picked(const Request & request, const std::string & flag)
{
  const auto place = Given<double>(request.options, flag);
  return place ? std::optional(static_cast<std::size_t>(*place)) : std::nullopt;
}

/** The image's place in space with the labels' time axis, or none, so that only space decides where they lie. */
Volume
WithFramesOf(const Volume & labels, Volume image)
{
  if (labels.Dimension() == 4 && image.Dimension() >= 3 && (image.Dimension() == 4 || labels.geometry.size[3] > 1))
  {
    Geometry & grid = image.geometry = WithDimension(image.geometry, 4);
    grid.size[3] = labels.geometry.size[3];
    grid.spacing[3] = labels.geometry.spacing[3];
    grid.origin[3] = labels.geometry.origin[3];
  }
  const bool isFilm = image.Dimension() == 4 && image.geometry.size[2] == 1 && labels.Dimension() == 3 &&
                      labels.geometry.size[2] == image.geometry.size[3] && !(labels.hasOrigin && labels.hasPosition);
  return image.Dimension() == 4 && labels.Dimension() < 4 && !isFilm ? image.Entry(0) : image;
}

/** An array's axes point so that coordinates come in its own order, which puts time first. Here space needs those
 * three. */
Volume
WithTimeLast(Volume volume)
{
  if (!volume.hasPosition && volume.Dimension() == 4 && volume.geometry.direction.back() == 0.0)
  {
    std::rotate(
      volume.geometry.direction.begin(), volume.geometry.direction.begin() + 4, volume.geometry.direction.end());
  }
  return volume;
}

/** The image, and the labels and the reference in its space, each at the time point that was asked for. */
class Sources
{
public:
  explicit Sources(const Request & request)
    : m_Request(request)
  {
    image = PickScan(AtTimePoint(Read(request.image, { request.series })), {}, Picked(request, "image-channel"));
    labels = ReadLayers("labels");
    reference = ReadLayers("reference");
    if (labels.empty())
    {
      throw UsageError("There are no labels to measure. Give them.");
    }
    if (const auto time = Picked(request, "time-point"); time && !m_HasTime)
    {
      image = PickTimePoint(image, *time); // Refuses any but the first.
    }
    m_Files.RequireSpared(request.destinations.table, FileKind::Other);
    if (image.channels > 1)
    {
      (image.isColor ? remarks.notices : remarks.warnings)
        .push_back(
          Text("The intensities are the mean of ", image.channels, " channels. Pick one with --image-channel."));
    }
  }

  Volume  image;
  Layers  labels;
  Layers  reference;
  Remarks remarks;

private:
  Volume
  Read(const Source & source, const ReadOptions & options)
  {
    Volume volume = WithTimeLast(Load(m_Request, source, options, remarks));
    m_Files.Add(volume);
    return volume;
  }

  /** A volume without a time axis serves any time point. */
  Volume
  AtTimePoint(const Volume & volume)
  {
    const auto time = Picked(m_Request, "time-point");
    m_HasTime = m_HasTime || volume.Dimension() == 4;
    return time && volume.Dimension() == 4 ? PickTimePoint(volume, *time) : volume;
  }

  Layers
  ReadLayers(const std::string & flag)
  {
    const auto source = m_Request.inputs.find(flag);
    if (source == m_Request.inputs.end() || source->second.empty())
    {
      return {};
    }
    const Texts names = m_Request.segments.count(flag) > 0 ? m_Request.segments.at(flag) : Texts();
    Volume      volume = Read(source->second.back(), { "", "", &image, true, names });
    if (const auto channel = Picked(m_Request, flag + "-channel"))
    {
      volume = PickChannel(volume, *channel, image.Dimension(), flag + "-channel");
    }
    volume = AtTimePoint(volume);
    Layers layers = IsSegmentation(volume) ? SeparateLayers(volume, names)
                                           : Layers{ AsRegion(AsLabels(volume, names, remarks), true, remarks) };
    for (Volume & layer : layers)
    {
      Remarks again;
      layer = Locate(layer, WithFramesOf(layer, image), &layer == layers.data() ? remarks : again);
    }
    return layers;
  }

  const Request & m_Request;
  InputFiles      m_Files;
  bool            m_HasTime{ false };
};

/** Two programs number the same structures differently. So if the two share names, those decide, and the reference's
 * other segments get values that the labels do not have. */
void
MatchByNames(Volume & labels, Layers & reference, Remarks & remarks)
{
  std::map<std::string, std::int64_t> byName;
  for (const auto & [label, look] : labels.segments)
  {
    byName[look.name] = label;
  }
  const auto & segments = reference.front().segments;
  const auto   isShared = [&](const auto & segment) { return byName.count(segment.second.name) > 0; };
  if (byName.size() == labels.segments.size() && std::any_of(segments.begin(), segments.end(), isShared))
  {
    std::map<std::int64_t, std::int64_t> changes;
    std::int64_t                         last = labels.segments.rbegin()->first;
    for (const auto & segment : segments)
    {
      changes[segment.first] = isShared(segment) ? byName[segment.second.name] : ++last;
    }
    for (Volume & layer : reference)
    {
      layer = Relabelled(layer, changes);
    }
    remarks.notices.push_back("The segments of " + reference.front().name + " were matched by their names.");
  }
  labels.segments.insert(reference.front().segments.begin(), reference.front().segments.end());
}

/** Without a position there is no axial plane. Slices then lie across the coarsest axis, or the slowest. */
unsigned int
CoarsestAxis(const Geometry & grid)
{
  const std::vector<double> spacing = WithDimension(grid, 3).spacing;
  return static_cast<unsigned int>(spacing.rend() - std::max_element(spacing.rbegin(), spacing.rend()) - 1);
}

itk::SegmentationMeasureOptions
MeasureOptionsOf(const Request & request, const Volume & image, const Volume & labels)
{
  itk::SegmentationMeasureOptions options;
  options.tolerance = Given<double>(request.options, "tolerance").value_or(options.tolerance);
  for (const double label : Given<Numbers>(request.options, "label").value_or(Numbers()))
  {
    options.labels.push_back(static_cast<std::int64_t>(label));
  }
  if (!image.hasPosition)
  {
    options.sliceAxis = CoarsestAxis(labels.geometry);
  }
  return options;
}

LabelLayers
ViewsOf(const Layers & layers)
{
  LabelLayers views{ layers.empty() ? "" : layers.front().name, {} };
  for (const Volume & layer : layers)
  {
    views.layers.push_back(layer.View());
  }
  return views;
}

/** A segment that was asked for by name must have voxels. Others that have none are only left out. */
void
JudgeEmptySegments(const Request &                request,
                   const Volume &                 labels,
                   const itk::SegmentationTable & measures,
                   Remarks &                      remarks)
{
  const bool isPicked = request.segments.count("labels") > 0 && !request.segments.at("labels").empty();
  for (const auto & segment : Given<Numbers>(request.options, "label") ? decltype(labels.segments)() : labels.segments)
  {
    if (std::none_of(
          measures.rows.begin(), measures.rows.end(), [&](const auto & row) { return row.label == segment.first; }))
    {
      const std::string cause = Text("The segment \"", segment.second.name, "\" of ", labels.name, " has no voxels");
      if (isPicked)
      {
        Fail(cause, ". Pick another.");
      }
      remarks.warnings.push_back(cause + ", and so no row.");
    }
  }
}

Table
MeasureFiles(const Request & request, const Listener & listener)
{
  Sources        sources(request);
  const Volume & image = sources.image;
  const Layers & labels = sources.labels;
  Layers &       reference = sources.reference;
  Remarks &      remarks = sources.remarks;
  Volume         named = labels.front();
  if (!reference.empty())
  {
    MatchByNames(named, reference, remarks);
  }

  Job job;
  job.image = image.View();
  UseItkThreads(job, request.threads);
  itk::SegmentationTable measures;
  const auto             options = MeasureOptionsOf(request, image, named);
  RunAndWatch(
    job,
    [&](const Job & watched) { measures = Measure(watched, image.name, ViewsOf(labels), ViewsOf(reference), options); },
    listener.onProgress ? listener.onProgress : [](double) {});
  JudgeEmptySegments(request, labels.front(), measures, remarks);
  for (itk::SegmentationMeasures & row : measures.rows)
  {
    row.frame += Picked(request, "time-point").value_or(0);
  }
  Table table = TableOf(measures, named, !reference.empty());
  remarks.Add(table.remarks);
  table.remarks = remarks;
  return table;
}
} // namespace

const Method &
Measuring()
{
  static const Method method = DescribeMeasuring();
  return method;
}

Table
ExecuteMeasuring(const Request & request, const Listener & listener)
{
  const Destinations & destinations = request.destinations;
  Table                table;
  const auto           write = [&](const std::string & path) { WriteTable(path, table, destinations.isForSlicer); };
  if (!destinations.table.empty())
  {
    RequireFormatForTable(destinations.table);
    Staging().Add(destinations.table, write);
  }
  table = MeasureFiles(request, listener);
  if (listener.onSegmented)
  {
    listener.onSegmented();
  }
  if (!destinations.table.empty())
  {
    Staging staging;
    Commit(staging, { staging.Add(destinations.table, write) }, listener);
  }
  if (listener.onRemarks)
  {
    listener.onRemarks(table.remarks);
  }
  return table;
}
} // namespace varseg
