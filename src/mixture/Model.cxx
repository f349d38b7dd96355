// SPDX-License-Identifier: Apache-2.0
#include "mixture/Model.h"

#include <hwy/cache_control.h>

namespace varseg::mixture
{
Model::Scratch::Scratch(const Model & model)
  : posteriors(model.classes, model.sites.LongestRun())
  , stiffness(model.classes, posteriors.stride)
  , pull(model.classes, posteriors.stride)
  , work(2 * std::ptrdiff_t{ model.classes }, posteriors.stride)
{}

Observations
Model::Observe(const Run & run) const
{
  const float * inside = sites.Inside() + run.position;
  return { run.length,
           features.values.From(run.position),
           atlas.From(run.position),
           inside,
           features.outliers > 0 ? features.typical[0] + run.position : inside };
}

void
Model::Prefetch(const Run & run) const
{
  const std::ptrdiff_t ahead = run.neighbors[2 * sites.GetLattice().dimension - 1];
  for (std::ptrdiff_t i = 0; i <= run.length; i += packetSize)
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
Model::StorePosteriors(Planes posteriors, bool areEven) const
{
  Field even(sites.LongestRun(), 1.0F / static_cast<float>(classes));
  sites.ForBlocks([&](const Run * begin, const Run * end) {
    const Scratch scratch(*this);
    std::for_each(begin, end, [&](const Run & run) {
      const Planes known = areEven ? Planes{ even.data(), 0 } : proportions.From(run.position);
      ComputePosteriors(Observe(run), gaussians, known, scratch.posteriors);
      for (int j = 0; j < classes; ++j)
      {
        std::copy_n(scratch.posteriors[j], run.length, posteriors[j] + run.position);
      }
    });
  });
}
} // namespace varseg::mixture
