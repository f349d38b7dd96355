// SPDX-License-Identifier: Apache-2.0

#include "normalized_cut/Relaxation.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "normalized_cut/Nearness.h"
#include "normalized_cut/ObjectPrior.h"
#include "normalized_cut/Priors.h"

namespace varseg::normalized_cut
{
namespace
{
using Prior = itk::NormalizedCutPrior;

/** Ties a voxel without any edge to the terminals, so that it has a value. */
constexpr float lonelyWeight = 1e-6F;

/** The paper keeps only the edges between unseeded voxels. */
std::unique_ptr<Graph>
WithoutSeedEdges(const Problem & problem, const Graph & graph)
{
  if (!problem.IsPublished() || !problem.HasSeeds())
  {
    return nullptr;
  }
  auto cut = std::make_unique<Graph>(graph);
  for (std::size_t k = 0; k < graph.offsets.size(); ++k)
  {
    problem.workers.ForItems(graph.count - graph.offsets[k], [&](std::ptrdiff_t i) {
      cut->weights[k][i] = (problem.fixed[i] | problem.fixed[i + graph.offsets[k]]) != 0 ? 0.0F : graph.weights[k][i];
    });
  }
  return cut;
}

std::unique_ptr<Hierarchy>
OwnHierarchy(const Problem & problem, const Graph * own, const Graph & graph)
{
  if (!problem.groups.empty())
  {
    return std::make_unique<Hierarchy>(problem.workers, own ? *own : graph, problem.groups, problem.fixed.data());
  }
  return own ? std::make_unique<Hierarchy>(problem.workers, *own) : nullptr;
}
} // namespace

std::vector<std::ptrdiff_t>
Unreached(const Problem & problem)
{
  const WorkingBox &          box = problem.box;
  std::vector<std::ptrdiff_t> voxels;
  if (problem.HasSeeds() && box.InsideCount() < box.GetLattice().count)
  {
    Mask reached(box.GetMask(), box.GetMask() + box.GetLattice().count);
    KeepAnchored(problem.workers, box.GetLattice(), problem.seeds.numbers.data(), reached.data());
    for (std::ptrdiff_t voxel = 0; voxel < box.GetLattice().count; ++voxel)
    {
      if (reached[voxel] == 0 && box.IsInside(voxel))
      {
        voxels.push_back(voxel);
      }
    }
  }
  return voxels;
}

Relaxation::Relaxation(const Problem &   problem,
                       const Graph &     graph,
                       const Hierarchy & hierarchy,
                       Monitor &         monitor,
                       Writer            write)
  : m_Problem(problem)
  , m_Options(problem.options)
  , m_ImageGraph(graph)
  , m_Monitor(monitor)
  , m_Write(std::move(write))
  , m_Graph(WithoutSeedEdges(problem, graph))
  , m_Hierarchy(OwnHierarchy(problem, m_Graph.get(), graph))
  , m_Solver(problem.workers,
             m_Graph ? *m_Graph : graph,
             m_Hierarchy ? *m_Hierarchy : hierarchy,
             problem.fixed,
             problem.options.maximumIterations)
  , m_Unreached(Unreached(problem))
{
  m_Solver.onIteration = [this] {
    const double typical = 20.0 * m_Problem.SolutionCount();
    m_Monitor.Progress(0.95 - 0.7 * std::exp(-static_cast<double>(m_Solver.iterations) / typical));
  };
}

std::vector<Vector>
Relaxation::Run(Answers & answers)
{
  for (int label = 1; label <= m_Problem.SolutionCount(); ++label)
  {
    Solve(label, answers);
  }
  if (m_Options.warmStart)
  {
    answers.solutions = m_Fields;
  }
  Report();
  return std::move(m_Fields);
}

void
Relaxation::Pin(int label, Vector & x) const
{
  m_Problem.workers.ForItems(m_ImageGraph.count, [&](std::ptrdiff_t i) {
    x[i] = m_Problem.fixed[i] == 0 ? x[i] : static_cast<float>(m_Problem.seeds.numbers[i] == label);
  });
  Equalize(m_Problem.groups, x);
}

const std::vector<Vector> &
Relaxation::FindPriors(const std::vector<Field> & channels, Answers & answers)
{
  if (!m_Options.warmStart || answers.values != m_Problem.values)
  {
    answers = { m_Problem.values, {}, {} };
  }
  const Prior model = m_Options.priorModel.Get();
  const float even = 1.0F / static_cast<float>(std::max(m_Problem.seeds.Count(), 2));
  for (int label = 1; label <= m_Problem.SolutionCount(); ++label)
  {
    std::fill_n(m_Fields.emplace_back(m_ImageGraph.NewVector()).Data(), m_ImageGraph.count, even);
  }
  if (model == Prior::Mixture || (model == Prior::Image && m_Fields.size() > 1))
  {
    WeighBySeeds(channels, answers);
  }
  if (model == Prior::Intensity)
  {
    MarkDarkerCluster(m_Problem.box, channels, m_Fields[0]);
  }
  for (std::size_t k = 0; k < m_Fields.size(); ++k)
  {
    for (const std::ptrdiff_t voxel : m_Unreached)
    {
      m_Fields[k][voxel] = k > 0 && k + 1 == m_Fields.size() ? 1.0F : 0.0F;
    }
  }
  if (model == Prior::Image)
  {
    TakePriorImage();
  }
  return m_Fields;
}

void
Relaxation::WeighBySeeds(const std::vector<Field> & channels, Answers & answers)
{
  // Appearance alone would let in distant tissue that looks alike, so a random walk from the seeds weighs it. In a
  // volume a walk all but misses a stroke, so there the distance does.
  const Appearance appearance(m_Problem, channels);
  if (m_Problem.HasObjectPrior())
  {
    FindObjectPrior(m_Problem, m_ImageGraph, channels, appearance, m_Fields[0]);
    return;
  }
  if (m_Problem.GoesByNearness())
  {
    WeighByNearness(m_Problem, m_ImageGraph, m_Fields);
  }
  else if (!m_Problem.IsPublished())
  {
    Walk(answers);
  }
  appearance.Weigh(m_Fields);
}

void
Relaxation::Walk(Answers & answers)
{
  const Vector zero = m_ImageGraph.NewVector();
  const auto   laplacian = [&](const Vector & direction, Vector & out) {
    m_Solver.Pass(Sweep::Product, zero, direction, zero, out);
  };
  m_Solver.SetSink(zero);
  for (std::size_t k = 0; k < m_Fields.size(); ++k)
  {
    Vector & x = m_Fields[k];
    if (k < answers.walks.size())
    {
      x = answers.walks[k];
    }
    for (const std::ptrdiff_t voxel : m_Unreached)
    {
      x[voxel] = 0.0F;
    }
    Pin(static_cast<int>(k) + 1, x);
    m_Solver.Pass(Sweep::Residual, zero, x, zero, m_Solver.residual);
    // The walk is only one factor of the prior, so it can be rough.
    const Outcome outcome = m_Solver.Solve(laplacian, x, 10.0 * m_Options.solverTolerance);
    Note(outcome == Outcome::NotConvex ? Outcome::Stalled : outcome);
  }
  if (m_Options.warmStart)
  {
    answers.walks = m_Fields;
  }
  for (Vector & walk : m_Fields)
  {
    Rebalance(m_Problem.workers, m_Problem.fixed, walk);
  }
}

void
Relaxation::TakePriorImage()
{
  const Field & object = m_Problem.map;
  m_Problem.workers.ForItems(m_ImageGraph.count, [&](std::ptrdiff_t i) {
    // The other labels share what the map leaves, in the proportions that they had.
    float others = std::numeric_limits<float>::min();
    for (std::size_t k = 1; k < m_Fields.size(); ++k)
    {
      others += m_Fields[k][i];
    }
    for (std::size_t k = 1; k < m_Fields.size(); ++k)
    {
      m_Fields[k][i] = m_Fields[k][i] / others * (1.0F - object[i]);
    }
    m_Fields[0][i] = object[i];
  });
}

std::pair<float, float>
Relaxation::SeedCounts(int label) const
{
  if (!m_Problem.HasSeeds())
  {
    return { 1.0F, 1.0F };
  }
  const std::ptrdiff_t own = m_Problem.SeedCount(label);
  return { static_cast<float>(own), static_cast<float>(m_Problem.box.InsideCount() - m_Problem.freeCount - own) };
}

Ratio
Relaxation::Augment(int label) const
{
  const Workers & workers = m_Problem.workers;
  const bool      isNearest = m_Options.priorModel.Get() == Prior::NearestNeighbor;
  const bool      isPublished = m_Problem.IsPublished();
  Vector          own =
    isNearest ? StrongestEdgeToSeeds(workers, m_ImageGraph, m_Problem.seeds, label, true) : m_Fields[label - 1];
  Vector sink =
    isNearest ? StrongestEdgeToSeeds(workers, m_ImageGraph, m_Problem.seeds, label, false) : m_ImageGraph.NewVector();
  const auto                    gamma = static_cast<float>(m_Options.priorWeight.Get());
  const std::pair<float, float> counts = SeedCounts(label);
  const Vector &                fallback = m_Fields[label - 1];
  workers.ForItems(m_ImageGraph.count, [&](std::ptrdiff_t i) {
    const float object = own[i] * (isPublished ? counts.first : 1.0F);
    const float both = object + (isNearest ? sink[i] : 1.0F - own[i]) * (isPublished ? counts.second : 1.0F);
    const float weight = isPublished ? both : gamma * m_Solver.degree[i];
    sink[i] = m_Problem.fixed[i] != 0 ? 0.0F : std::max(weight, m_Solver.degree[i] > 0.0F ? 0.0F : lonelyWeight);
    own[i] = sink[i] * (both > 0.0F ? object / both : fallback[i]);
  });
  return { m_Solver, std::move(own), std::move(sink) };
}

Outcome
Relaxation::AimAtVolume(Subproblem & subproblem, Vector & x) const
{
  // The sum of x is not the mask's volume, so volumes map to sums along a line from none, through the present, to all.
  const auto overFree = [&](auto term) {
    return m_Problem.workers.SumItems(m_ImageGraph.count,
                                      [&](std::ptrdiff_t i) { return m_Problem.fixed[i] == 0 ? term(x[i]) : 0.0F; });
  };
  const double sum = overFree([](float value) { return value; });
  const double voxels = overFree([](float value) { return value > 0.5F ? 1.0F : 0.0F; });
  const auto   all = static_cast<double>(m_Problem.freeCount);
  const auto   bound = [&](std::ptrdiff_t volume) {
    const auto target = static_cast<double>(volume - m_Problem.SeedCount(1));
    return target < voxels ? sum * target / std::max(voxels, 1.0)
                             : sum + (all - sum) * (target - voxels) / std::max(all - voxels, 1.0);
  };
  Row row = DenseRow("the volume range", m_Problem.fixed, nullptr);
  row.lower = bound(m_Problem.leastVoxels);
  row.upper = std::max(bound(m_Problem.mostVoxels), row.lower);
  const bool isMet = row.lower <= sum && sum <= row.upper;
  subproblem.Add(std::move(row));
  return isMet ? Outcome::Converged : subproblem.Minimize(0.0, x);
}

Outcome
Relaxation::Start(int label, Ratio & ratio, Subproblem & subproblem)
{
  Vector &   x = m_Fields[label - 1];
  const bool hasVolume = label == 1 && m_Problem.hasVolumeRange && !m_Problem.HasObjectPrior();
  if (!m_Problem.IsPublished() || hasVolume)
  {
    Note(subproblem.Minimize(0.0, x));
  }
  if (hasVolume)
  {
    Note(AimAtVolume(subproblem, x));
  }
  if (m_Problem.IsPublished())
  {
    const auto [own, others] = SeedCounts(label);
    return StartAsPublished(m_Solver, own, others, ratio, subproblem, x, m_Bounds.emplace_back());
  }

  const auto massWhere = [&](auto test) {
    return m_Problem.workers.SumItems(m_ImageGraph.count, [&](std::ptrdiff_t i) {
      return test(m_Problem.seeds.numbers[i]) ? m_Solver.degree[i] : 0.0F;
    });
  };
  const double volume = std::max<double>(massWhere([](int) { return true; }), lonelyWeight);
  const double gamma = m_Options.priorWeight.Get();
  const double bound = m_Bounds.emplace_back(gamma / (1.0 + gamma));
  double       terminal = m_Options.terminalWeight.Get() * volume;
  if (m_Problem.raisesTerminals && bound > 0.0)
  {
    // As G >= K / 2, this keeps every lambda below the bound, and so every problem convex.
    terminal = std::max(terminal, 2.0 * ratio.Numerator(x) / bound);
  }
  ratio.objectMass = terminal + ratio.ObjectPrior() + massWhere([&](int number) { return number == label; });
  ratio.restMass = terminal + ratio.RestPrior() + massWhere([&](int number) { return number != label && number != 0; });
  return Outcome::Converged;
}

void
Relaxation::Solve(int label, Answers & answers)
{
  Ratio    ratio = Augment(label);
  Vector & x = m_Fields[label - 1];
  if (static_cast<std::size_t>(label) <= answers.solutions.size())
  {
    Vector & last = answers.solutions[label - 1];
    for (const std::ptrdiff_t voxel : m_Unreached)
    {
      last[voxel] = x[voxel];
    }
    x = last;
  }
  Pin(label, x);
  Subproblem subproblem(m_Solver,
                        ratio,
                        label == 1 ? m_Problem.objectConstraints
                                   : CommonConstraints(m_Problem.workers, m_Options, m_Problem.fixed),
                        m_Options.solverTolerance);
  Note(Start(label, ratio, subproblem));
  const auto record = [&](double lambda) {
    m_Monitor.Iteration(
      { static_cast<double>(m_Problem.values[label]), lambda, static_cast<double>(m_Solver.iterations) },
      [this] { m_Write(m_Fields); });
  };
  const DinkelbachSettings settings{
    m_Options.tolerance.Get(), m_Options.maximumIterations, !m_Problem.IsPublished(), record
  };
  Descended     result = Dinkelbach(ratio, subproblem, settings, x);
  constexpr int mostRaises = 6;
  for (int raise = 0; raise < mostRaises && m_Problem.IsPublished() && result.outcome == Outcome::NotConvex; ++raise)
  {
    const auto [own, others] = SeedCounts(label);
    RaisePublishedTerminals(own, others, x, ratio);
    result = Dinkelbach(ratio, subproblem, settings, x);
  }
  Note(result.outcome);
  // Without constraints, only the solver's error and a trace of lambda take x beyond 0 to 1.
  if (m_Problem.raisesTerminals && !m_Problem.IsPublished() && !subproblem.IsConstrained())
  {
    m_Problem.workers.ForItems(x.Size(), [&](std::ptrdiff_t i) { x[i] = std::clamp(x[i], 0.0F, 1.0F); });
  }
  m_Lambdas.push_back(result.lambda);
  m_LastFall = std::max(m_LastFall, result.lastFall);
}

void
Relaxation::Report()
{
  using Reason = itk::SegmentationStopReason;
  m_Monitor.Figure("lambda", m_Lambdas);
  m_Monitor.Figure("convexity-bound", m_Bounds);
  m_Monitor.Figure("solver-iterations", { static_cast<double>(m_Solver.iterations) });
  m_Monitor.Figure("solved-voxels", { static_cast<double>(m_Problem.box.InsideCount()) });
  switch (m_Outcome)
  {
    case Outcome::Converged:
      return m_Monitor.Stop(
        Reason::Converged,
        Text(
          "lambda last fell by ", Roughly(100.0 * m_LastFall), "%, after ", m_Solver.iterations, " solver iterations"));
    case Outcome::IterationLimit:
      return m_Monitor.Stop(
        Reason::IterationLimit,
        Text("a solve reached the limit of ", m_Options.maximumIterations, " iterations; raise it"));
    case Outcome::NotConvex:
      return m_Monitor.Stop(
        Reason::SolverStalled,
        Text("the problem at lambda ", m_Lambdas, " is not convex, so the last convex one's solution was kept"));
    case Outcome::Stalled:
      return m_Monitor.Stop(Reason::SolverStalled,
                            "the solver made no more progress, and the constraints may not be met");
  }
}
} // namespace varseg::normalized_cut
