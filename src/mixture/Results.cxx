// SPDX-License-Identifier: Apache-2.0
#include "mixture/Results.h"

#include "grid/Inputs.h"
#include "grid/Message.h"
#include "grid/Outputs.h"
#include "mixture/PartialVolumes.h"

#include <numeric>

namespace varseg::mixture
{
namespace
{
/** The class behind each label. */
std::vector<int>
OrderOfClasses(const Model & model)
{
  std::vector<int> order(model.classes);
  std::iota(order.begin(), order.end(), 0);
  if (!model.atlas.data)
  {
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
      return model.gaussians[a].mean[0] < model.gaussians[b].mean[0];
    });
  }
  return order;
}

void
WriteFields(const WorkingBox & box, const std::string & name, const std::vector<Field> & fields, float outside = 0.0F)
{
  std::vector<const float *> planes(fields.size());
  std::transform(fields.begin(), fields.end(), planes.begin(), [](const Field & field) { return field.data(); });
  WriteField(box, name, planes, outside);
}

void
WriteLabelsAndProbabilities(const WorkingBox & box,
                            const Options &    options,
                            const Model &      model,
                            bool               withProbabilities)
{
  PlaneStore posteriors;
  if (options.labelSource.Get() == itk::MixtureLabelSource::Posteriors)
  {
    posteriors = PlaneStore(model.classes, model.sites.PlaneLength());
    model.StorePosteriors(posteriors);
  }
  std::vector<const float *> planes;
  for (const int j : OrderOfClasses(model))
  {
    planes.push_back(posteriors.data ? posteriors[j] : model.proportions[j]);
  }
  Mask numbers = Zeros<std::uint8_t>(box.GetLattice().count);
  model.sites.ForBlocks([&](const Run * begin, const Run * end) {
    Field largest(model.sites.LongestRun());
    std::for_each(begin, end, [&, in = largest.data(), out = numbers.data()](const Run & run) {
      FindLargest(run, planes, in);
      for (std::ptrdiff_t i = 0, count = run.count, offset = run.offset; i < count; ++i)
      {
        out[offset + 2 * i] = static_cast<std::uint8_t>(in[i]);
      }
    });
  });
  std::vector<std::int64_t> values(model.classes + 1);
  std::iota(values.begin(), values.end(), 0);
  WriteLabels(box, numbers.data(), values);
  if (withProbabilities)
  {
    std::vector<Field> fields(planes.size());
    std::transform(
      planes.begin(), planes.end(), fields.begin(), [&](const float * plane) { return model.sites.Unpack(plane); });
    WriteFields(box, "ProbabilityImage", fields);
  }
}

void
WriteBias(const WorkingBox & box, const Model & model)
{
  if (!box.Wants("BiasFieldImage") && !box.Wants("CorrectedImage"))
  {
    return;
  }
  std::vector<Field> fields = model.features.bias;
  fields.resize(model.features.channels, Field(box.GetLattice().count, 1.0F));
  Intensities image = ReadIntensities(box);
  for (std::size_t channel = 0; channel < fields.size(); ++channel)
  {
    box.GetWorkers().ForItems(box.GetLattice().count, [&, &plane = image.planes[channel]](std::ptrdiff_t offset) {
      plane[offset] =
        static_cast<float>((plane[offset] * image.unit[channel] + image.zero[channel]) / fields[channel][offset]);
    });
  }
  WriteFields(box, "BiasFieldImage", fields, 1.0F);
  WriteFields(box, "CorrectedImage", image.planes);
}

void
WritePartialVolumes(const WorkingBox & box, const Model & model, Monitor & monitor)
{
  const PartialVolumes partial = FindPartialVolumes(model);
  const Features &     features = model.features;
  std::vector<Field>   fields;
  Numbers              volumes;
  Numbers              means;
  for (const int j : OrderOfClasses(model))
  {
    const Field & field = fields.emplace_back(model.sites.Unpack(partial.fractions[j]));
    volumes.push_back(box.VoxelVolume() * std::accumulate(field.begin(), field.end(), 0.0));
    for (int a = 0; a < features.channels; ++a)
    {
      means.push_back(partial.pure[j].mean[a] * features.unit[a] + features.zero[a]);
    }
  }
  WriteFields(box, "PartialVolumeImage", fields);
  monitor.Figure("tissue-volumes", volumes);
  monitor.Figure("pure-means", means);
}

void
WriteLineProcess(const WorkingBox & box, const Model & model)
{
  Field least(box.GetLattice().count, 1.0F);
  model.sites.ForRuns([&](const Run & run) {
    for (int j = 0; j < model.classes; ++j)
    {
      for (int side = 0; side < 2 * model.prior.Axes(); ++side)
      {
        for (std::ptrdiff_t i = 0; i < run.count; ++i)
        {
          const std::ptrdiff_t other = run.neighbors[side] + i;
          const double         difference =
            (model.proportions[j][run.position + i] - model.proportions[j][other]) * model.sites.Inside()[other];
          float & value = least[run.offset + 2 * i];
          value = std::min(value, static_cast<float>(model.prior.LineProcess(j, side / 2, difference)));
        }
      }
    }
  });
  WriteField(box, "LineProcessImage", { least.data() });
  if (!model.prior.HasLineProcess())
  {
    box.GetJob().summary->notices.emplace_back(
      "The line process is 1 throughout, as only the edge-preserving prior has one.");
  }
}

void
ReportParameters(const Model & model, Monitor & monitor)
{
  const Features &               features = model.features;
  std::map<std::string, Numbers> figures;
  for (const int j : OrderOfClasses(model))
  {
    for (int a = 0; a < features.channels; ++a)
    {
      figures["means"].push_back(model.gaussians[j].mean[a] * features.unit[a] + features.zero[a]);
      for (int b = 0; b < features.channels; ++b)
      {
        figures["covariances"].push_back(model.gaussians[j].covariance[a * features.channels + b] * features.unit[a] *
                                         features.unit[b]);
      }
    }
    for (int axis = 0; axis < model.prior.Axes(); ++axis)
    {
      figures["prior-variances"].push_back(model.prior.Variance(j, axis));
      if (model.prior.HasLineProcess())
      {
        figures["prior-freedoms"].push_back(model.prior.Freedom(j, axis));
      }
    }
  }
  for (int channel = 0; channel < features.channels; ++channel)
  {
    figures["noise"].push_back(features.noise[channel] * features.unit[channel]);
  }
  figures["outliers"] = { static_cast<double>(features.outliers) };
  for (const auto & [name, values] : figures)
  {
    monitor.Figure(name, values);
  }
}
} // namespace

void
WriteClasses(const WorkingBox & box, const Options & options, const Model & model)
{
  WriteLabelsAndProbabilities(box, options, model, false);
}

void
WriteResults(const WorkingBox & box, const Options & options, const Model & model, Monitor & monitor)
{
  WriteLabelsAndProbabilities(box, options, model, box.Wants("ProbabilityImage"));
  WriteBias(box, model);
  ReportParameters(model, monitor);
  if (box.Wants("PartialVolumeImage"))
  {
    WritePartialVolumes(box, model, monitor);
  }
  if (box.Wants("LineProcessImage"))
  {
    WriteLineProcess(box, model);
  }
  itk::SegmentationSummary & summary = *box.GetJob().summary;
  for (const auto & [label, volume] : summary.volumes)
  {
    if (volume == 0.0)
    {
      monitor.Warn(
        Text("Class ",
             label,
             " is empty: no voxel has it as its label. Ask for fewer classes or less smoothing, or check its prior."));
    }
  }
  if (model.features.outliers > 0)
  {
    const std::string        text = Text(model.features.outliers,
                                  " very bright or dark voxels were kept out of the fit, and labelled like "
                                         "their surroundings. If they are a class, set the outlier fraction to 0.");
    constexpr std::ptrdiff_t strays = 1000; // One voxel in this many is too few to be a class that went missing.
    (model.features.outliers * strays > box.InsideCount() ? summary.warnings : summary.notices).push_back(text);
  }
}
} // namespace varseg::mixture
