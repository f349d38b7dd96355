// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Workers.h"
#include "interactive/network/Model.h"

namespace varseg::interactive
{
/** One forward pass. */
struct Query
{
  const Prompt * prompt{ nullptr };
  Extent         extent;
  /** An earlier prediction, or null. */
  const ProbabilityMap * guess{ nullptr };
  /** Successive passes see opposite mirror images, so that they do not repeat one mistake. */
  bool isMirrored{ false };
  bool isTile{ false };
};

/** How training gets its examples from the loop that users run. Both are called on the job's threads. */
struct Observer
{
  /** A pass that it declines gives back its guess, which saves training the time of what it would not learn from. */
  std::function<bool(const Query &)> wants;
  /** With the inputs folded. */
  std::function<void(const Window &, const Orientation &, const Field & inputs)> sees;
};

/** For all the passes that this thread asks for. An empty one stops it. */
void
Observe(Observer observer);

/** Says where the object probably is: by a model, or else by rules. */
class Predictor
{
public:
  /** A null model means rules. */
  Predictor(const Workers & workers, const Model * model)
    : m_Workers(workers)
    , m_Model(model)
  {}

  const Workers &
  GetWorkers() const
  {
    return m_Workers;
  }
  bool
  HasModel() const
  {
    return m_Model != nullptr;
  }

  /** On all threads. Each then calls finish(number, map), if that is given. */
  std::vector<ProbabilityMap>
  Predict(const std::vector<Query> &                                 queries,
          const std::function<void(std::size_t, ProbabilityMap &)> & finish = {}) const;

private:
  Workers       m_Workers;
  const Model * m_Model;
};
} // namespace varseg::interactive
