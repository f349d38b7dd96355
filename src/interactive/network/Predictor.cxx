// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Predictor.h"

#include "interactive/network/Network.h"
#include "interactive/Policy.h"
#include "interactive/network/Rules.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
thread_local Observer currentObserver;

Field
Logistic(Field odds, float bias)
{
  for (float & value : odds)
  {
    // In this order a NaN, which a foreign model may give, becomes a number too.
    value = 1.0F / (1.0F + std::exp(std::min(20.0F, std::max(-20.0F, -value - bias))));
  }
  return odds;
}

/** Cells beyond the scan's border have no answer. Each takes a valid neighbour's, or else 0, so that an object can
 * reach the border. */
void
ExtendOverInvalid(const Lattice & cells, const Field & invalid, Field & probability)
{
  Mask known(cells.count);
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    known[i] = static_cast<std::uint8_t>(invalid[i] == 0.0F);
    probability[i] *= 1.0F - invalid[i];
  }
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    const Mask           before = known;
    const std::ptrdiff_t stride = cells.stride[axis];
    const std::ptrdiff_t slab = stride * cells.size[axis];
    for (std::ptrdiff_t first = 0; first < cells.count; first += slab)
    {
      for (std::ptrdiff_t i = first; i < first + slab - stride; ++i)
      {
        if (before[i] != before[i + stride])
        {
          const auto [to, from] = before[i] == 0 ? std::pair(i, i + stride) : std::pair(i + stride, i);
          probability[to] = probability[from];
          known[to] = 1;
        }
      }
    }
  }
}

Field
OddsByModel(const Model & model, const Window & window, const Channels & channels, const Observer & observer)
{
  std::vector<const Field *> planes;
  for (const Channel channel : model.Inputs())
  {
    planes.push_back(&channels[channel]);
  }
  if (observer.sees)
  {
    observer.sees(window, channels.orientation, Fold(window.Cells(), planes));
  }
  return RunNetwork(model, window.Cells(), planes);
}

/** Towards what the marks ask for, unless clicks alone pull both ways in this window. Tiles see the boundary best, and
 * need least of it. */
float
BiasFor(const Query & query, const Window & window)
{
  const Hints & hints = query.prompt->hints;
  if (query.prompt->mask)
  {
    return hints.newest.empty() ? 0.0F : hints.adds ? policy.generosity : -0.5F * policy.generosity;
  }
  const auto isInWindow = [&](const Index & voxel) { return !window.CellsAt(voxel).IsEmpty(); };
  if (!hints.ShowSize() && std::any_of(hints.outside.begin(), hints.outside.end(), isInWindow))
  {
    return 0.0F;
  }
  return query.isTile ? 0.25F * policy.generosity : hints.ShowSize() ? 0.0F : policy.generosity;
}

Field
ProbabilityOf(const Model * model, const Query & query, const Window & window, const Observer & observer)
{
  if (observer.wants && !observer.wants(query))
  {
    const Field nothing(window.Cells().count, 0.0F);
    return query.guess ? window.Sample(*query.guess, nothing) : nothing;
  }
  const Prompt & prompt = *query.prompt;
  const Channels channels = ComputeChannels(prompt, query.guess, window, query.isMirrored);
  Field          probability = Logistic(model ? OddsByModel(*model, window, channels, observer)
                                     : OddsByRules(window.Cells(), channels, prompt.hints, prompt.mask != nullptr),
                               model ? BiasFor(query, window) : 0.0F);
  ExtendOverInvalid(window.Cells(), channels[Invalid], probability);
  channels.orientation.TurnBack(probability);
  return probability;
}
} // namespace

void
Observe(Observer observer)
{
  currentObserver = std::move(observer);
}

std::vector<ProbabilityMap>
Predictor::Predict(const std::vector<Query> &                                 queries,
                   const std::function<void(std::size_t, ProbabilityMap &)> & finish) const
{
  std::vector<ProbabilityMap> maps;
  maps.reserve(queries.size());
  for (const Query & query : queries)
  {
    maps.push_back({ Window(query.prompt->scan->lattice, query.extent), {} });
  }
  const Observer & observer = currentObserver;
  m_Workers.ForEach(static_cast<std::ptrdiff_t>(queries.size()), [&](std::size_t i) {
    maps[i].probability = ProbabilityOf(m_Model, queries[i], maps[i].window, observer);
    if (finish)
    {
      finish(i, maps[i]);
    }
  });
  return maps;
}
} // namespace varseg::interactive
