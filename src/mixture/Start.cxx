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

/** Adds each site's squared distance from a centre in one channel. */
void
AddSquaredGaps(const Features & features, Planes values, int channel, const Run & run, float center, float * sums)
{
  const float * own = values[channel] + run.position;
  for (std::ptrdiff_t i = 0; !features.air.data && i < run.length; ++i)
  {
    sums[i] += (own[i] - center) * (own[i] - center);
  }
  for (std::ptrdiff_t i = 0; features.air.data && i < run.length; ++i)
  {
    // Near air, a blurred value is neither air's nor tissue's.
    const float value =
      features.air[0][run.position + i] == Air::Tissue ? own[i] : features.values[channel][run.position + i];
    sums[i] += (value - center) * (value - center);
  }
}

void
AssignToNearest(Planes values, const Numbers & centers, const Model & model)
{
  const Sites & sites = model.sites;
  const int     channels = model.features.channels;
  const int     count = static_cast<int>(centers.size()) / channels;
  sites.GetWorkers().ForBlocks(sites.RunCount(), sites.RunsPerBlock(), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    std::vector<float> nearest, least, distance;
    std::for_each(sites.Runs().begin() + begin, sites.Runs().begin() + end, [&](const Run & run) {
      nearest.assign(run.length, 0.0F);
      least.assign(run.length, std::numeric_limits<float>::infinity());
      for (int j = 0; j < count; ++j)
      {
        distance.assign(run.length, 0.0F);
        for (int channel = 0; channel < channels; ++channel)
        {
          AddSquaredGaps(
            model.features, values, channel, run, static_cast<float>(centers[j * channels + channel]), distance.data());
        }
        for (std::ptrdiff_t i = 0; i < run.length; ++i)
        {
          // Without a branch, which noise would make unpredictable.
          nearest[i] = std::max(nearest[i], distance[i] < least[i] ? static_cast<float>(j) : 0.0F);
          least[i] = std::min(least[i], distance[i]);
        }
      }
      for (int j = 0; j < count; ++j)
      {
        std::transform(nearest.begin(),
                       nearest.end(),
                       sites.Inside() + run.position,
                       model.proportions[j] + run.position,
                       [j](float best, float inside) { return best == static_cast<float>(j) ? inside : 0.0F; });
      }
    });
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
    blurred = PlaneStore(features.channels, model.sites.PlaneLength());
    std::copy(features.values[0], features.values[features.channels], blurred[0]);
    model.sites.Blur(blurred, features.channels);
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
    Soften(model, 0.0F, evenShare);
    model.StorePosteriors(model.proportions);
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
