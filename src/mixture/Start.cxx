// SPDX-License-Identifier: Apache-2.0
#include "mixture/Start.h"

#include "grid/Air.h"
#include "grid/Message.h"
#include "mixture/Iteration.h"

namespace varseg::mixture
{
namespace
{
/** From this noise on, relative to the gap between the closest classes, k-means cuts up the noise itself. */
constexpr double heavyNoise = 0.4;
/** The data can still overrule an atlas that is misregistered, or 0 for every class. */
constexpr float leastPrior = 1e-4F;

double
SmoothingFor(const Clustering & clustering)
{
  // Each of these calls for a smoothing of 1. The spread saturates there, as the clusters merge, and the noise goes on.
  constexpr double usualSpread = 0.29;
  constexpr double usualNoise = 0.24;
  // Less leaves specks even in a clean scan, and more erases sulci.
  constexpr double least = 0.5;
  constexpr double most = 3.0;
  return std::clamp(
    std::max(std::pow(clustering.relativeSpread / usualSpread, 3), clustering.relativeNoise / usualNoise), least, most);
}

/** Sets the proportions to the prior images, and the atlas to their powers. */
void
ReadAtlas(const WorkingBox & box, double weight, Model & model)
{
  const std::vector<std::string> names = box.Listed("PriorImage");
  const std::vector<Field>       priors = ReadProbabilities(box, names);
  for (int j = 0; j < model.classes; ++j)
  {
    if (*std::max_element(priors[j].begin(), priors[j].end()) == 0.0F)
    {
      Fail("The ",
           names[j],
           " is 0 everywhere inside the mask. Check that it is aligned with the image, or leave that class out.");
    }
  }
  model.atlas = PlaneStore(model.classes, model.sites.PlaneLength());
  model.sites.ForSites([&](std::ptrdiff_t position, std::ptrdiff_t offset) {
    float highest = 1e-20F;
    for (const Field & prior : priors)
    {
      highest = std::max(highest, prior[offset]);
    }
    for (int j = 0; j < model.classes; ++j)
    {
      const float relative = priors[j][offset] / highest;
      model.proportions[j][position] = priors[j][offset];
      model.atlas[j][position] =
        std::max(weight == 1.0 ? relative : std::pow(relative, static_cast<float>(weight)), leastPrior);
    }
  });
}

Labelling
ReadInitialLabels(const WorkingBox & box, int classes)
{
  Labelling labels = ReadLabelling(box, "InitialImage");
  for (const std::int64_t value : labels.values)
  {
    if (value < 0 || value > classes)
    {
      Fail("The InitialImage holds the label ",
           value,
           ", but there are ",
           classes,
           " classes. Use the labels 1 to ",
           classes,
           ", or ask for more classes.");
    }
  }
  if (labels.Count() < classes)
  {
    Fail("The InitialImage has ",
         labels.Count(),
         " labels inside the mask, but there are ",
         classes,
         " classes. Mark some voxels of each class.");
  }
  return labels;
}

void
ImposeLabels(const Labelling & labels, const Model & model)
{
  model.sites.ForSites([&](std::ptrdiff_t position, std::ptrdiff_t offset) {
    for (int j = 0; j < model.classes && labels.numbers[offset] != 0; ++j)
    {
      model.proportions[j][position] = labels.numbers[offset] == j + 1 ? 1.0F : 0.0F;
    }
  });
}

/** Blurs the features, but for those near air, whose blurred value would be neither air's nor tissue's. */
PlaneStore
Blurred(const Model & model)
{
  const Features & features = model.features;
  PlaneStore       blurred(features.channels, model.sites.PlaneLength());
  std::copy(features.values[0], features.values[features.channels], blurred[0]);
  model.sites.Blur(blurred, features.channels);
  if (features.air.data)
  {
    model.sites.ForSites([&](std::ptrdiff_t position, std::ptrdiff_t) {
      blurred[0][position] = (features.air[0][position] == Air::Tissue ? blurred : features.values)[0][position];
    });
  }
  return blurred;
}

void
AssignToNearest(Planes values, const Numbers & centers, const Model & model)
{
  const std::vector<float> rounded(centers.begin(), centers.end());
  model.sites.ForRuns([&](const Run & run) {
    Observations observed = model.Observe(run);
    observed.features = values.From(run.position);
    MarkNearest(observed, rounded, model.features.channels, model.proportions.From(run.position));
  });
}

/** Replaces each proportion p by p * scale + shift. */
void
Soften(const Model & model, float scale, float shift)
{
  model.sites.ForRuns([&, inside = model.sites.Inside()](const Run & run) {
    for (int j = 0; j < model.classes; ++j)
    {
      float * values = model.proportions[j] + run.position;
      std::transform(values, values + run.length, inside + run.position, values, [=](float value, float weight) {
        return (value * scale + shift) * weight;
      });
    }
  });
}
} // namespace

void
Start(const WorkingBox & box, Options & options, Model & model)
{
  const Features & features = model.features;
  const bool       hasAtlas = box.Has("PriorImage");
  const bool       hasLabels = box.Has("InitialImage");
  const Labelling  labels = hasLabels ? ReadInitialLabels(box, model.classes) : Labelling();
  const auto       evenShare = 1.0F / static_cast<float>(model.classes);

  Clustering clustering = Cluster(features, features.values, model.classes);
  const bool isNoisy = !options.paper && clustering.relativeNoise > heavyNoise;
  PlaneStore blurred;
  if (options.smoothStart.Resolve(isNoisy && !hasAtlas && !hasLabels))
  {
    blurred = Blurred(model);
    clustering = Cluster(features, blurred, model.classes);
  }
  options.smoothing.Resolve(options.paper ? 1.0 : SmoothingFor(clustering));
  options.siteSolver.Resolve(options.paper || isNoisy ? itk::MixtureSiteSolver::WeightedProjection
                                                      : itk::MixtureSiteSolver::Exact);

  model.proportions = PlaneStore(model.classes, model.sites.PlaneLength());
  if (hasAtlas)
  {
    ReadAtlas(box, options.priorWeight, model);
  }
  if (hasLabels)
  {
    ImposeLabels(labels, model);
  }
  if (!hasAtlas && !hasLabels)
  {
    AssignToNearest(blurred.data ? blurred : features.values, clustering.centers, model);
  }

  model.gaussians.assign(model.classes, Gaussian(features.channels));
  FitGaussiansToProportions(options, model);
  if (!blurred.data || hasAtlas || hasLabels)
  {
    model.StorePosteriors(model.proportions, true);
    if (hasLabels)
    {
      ImposeLabels(labels, model);
    }
    model.sites.Blur(model.proportions, model.classes);
  }
  constexpr float doubt = 1e-6F;
  Soften(model, 1.0F - doubt, doubt * evenShare);
}
} // namespace varseg::mixture
