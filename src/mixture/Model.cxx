#include "mixture/Model.h"

#include <hwy/cache_control.h>

namespace varseg::mixture
{
Model::Scratch::Scratch(const Model & model)
  : bias(model.features.channels, model.sites.LongestRun())
  , posteriors(model.classes, bias.stride)
  , stiffness(model.classes, bias.stride)
  , pull(model.classes, bias.stride)
  , work(2 * std::ptrdiff_t{ model.classes }, bias.stride)
{
  std::fill(bias[0], bias[model.features.channels], 1.0F);
}

Observations
Model::Observe(const Run & run, const Scratch & scratch) const
{
  if (!bias.IsFlat())
  {
    bias.Evaluate(run, scratch.bias);
  }
  const float * inside = sites.Inside() + run.position;
  return { run.length,
           features.values.From(run.position),
           scratch.bias.From(0),
           atlas.From(run.position),
           inside,
           features.outliers > 0 ? features.typical[0] + run.position : inside };
}

void
Model::Prefetch(const Run & run) const
{
  const std::ptrdiff_t ahead = run.neighbors[2 * sites.GetLattice().dimension - 1];
  for (std::ptrdiff_t i = 0; i <= run.length; i += packet)
  {
    for (int channel = 0; channel < features.channels; ++channel)
    {
      hwy::Prefetch(features.values[channel] + run.position + i);
    }
    for (const std::ptrdiff_t position : { run.position + i, ahead + i })
    {
      hwy::Prefetch(sites.Inside() + position);
      for (int j = 0; j < classes; ++j)
      {
        hwy::Prefetch(proportions[j] + position);
      }
    }
  }
}

std::vector<Moments>
Model::NoMoments() const
{
  std::vector<Moments> moments(classes, Moments(features.channels));
  return moments;
}

void
Model::StorePosteriors(Planes posteriors) const
{
  sites.GetWorkers().ForBlocks(sites.RunCount(), sites.RunsPerBlock(), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    const Scratch scratch(*this);
    std::for_each(sites.Runs().begin() + begin, sites.Runs().begin() + end, [&](const Run & run) {
      ComputePosteriors(Observe(run, scratch), gaussians, proportions.From(run.position), scratch.posteriors);
      for (int j = 0; j < classes; ++j)
      {
        std::copy_n(scratch.posteriors[j], run.length, posteriors[j] + run.position);
      }
    });
  });
}
} // namespace varseg::mixture
