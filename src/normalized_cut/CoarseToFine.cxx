// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/CoarseToFine.h"

#include "normalized_cut/Refinement.h"
#include "normalized_cut/Weights.h"
#include "normalized_cut/Window.h"

namespace varseg::normalized_cut
{
namespace
{
class CoarseToFine
{
public:
  CoarseToFine(const Problem &            problem,
               const std::vector<Field> & planes,
               const Graph &              graph,
               std::optional<float>       airCeiling)
    : m_Problem(problem)
    , m_Image{ problem.box.GetLattice(),
               planes,
               problem.seeds.numbers.data(),
               problem.box.GetMask(),
               problem.map.empty() ? nullptr : problem.map.data() }
    , m_Graph(graph)
    , m_AirCeiling(airCeiling)
    , m_Window(problem)
  {}

  /** Returns false if there is no level to solve on. */
  bool
  SolveCoarsest(Monitor & monitor, const Relaxation::Writer & write)
  {
    while (!(m_Levels = LevelsWithin(m_Problem, m_Image, m_Window.Get())).empty())
    {
      const Level &      level = m_Levels.back();
      const LevelProblem coarse(m_Problem, m_Window.Get(), level);
      const Graph        graph = GraphOf(level);
      const Hierarchy    hierarchy(m_Problem.workers, graph);
      monitor.Progress(0.25);
      Relaxation relaxation(coarse.Get(), graph, hierarchy, monitor, [&](const std::vector<Vector> & unfinished) {
        write(Enlarge(m_Problem.workers, { level.lattice, unfinished, m_Window.Get() }, m_Image.lattice, m_Graph));
      });
      Answers    answers;
      if (!m_Window.MakeRoomFor(coarse.Get(), relaxation.FindPriors(level.planes, answers)[0]))
      {
        m_PriorWeight = coarse.Get().options.priorWeight.Get() / PriorGrowth(level.lattice, m_Image.lattice);
        m_Solutions = relaxation.Run(answers);
        return true;
      }
    }
    return false;
  }

  /** At full resolution. */
  double
  PriorWeight() const
  {
    return m_PriorWeight;
  }

  std::vector<Vector>
  RefineAll()
  {
    Lattice lattice = m_Levels.back().lattice;
    for (m_Levels.pop_back(); !m_Levels.empty(); m_Levels.pop_back())
    {
      const Level & level = m_Levels.back();
      m_Solutions = RefineOn(level.View(), GraphOf(level), { lattice, m_Solutions, level.lattice.Whole() }, nullptr);
      lattice = level.lattice;
    }
    std::optional<Appearance> appearance;
    if (m_Problem.options.priorModel.Get() == itk::NormalizedCutPrior::Mixture && m_PriorWeight > 0.0 &&
        IsInRange(lattice))
    {
      appearance.emplace(m_Problem, m_Image.planes);
    }
    return RefineOn(m_Image, m_Graph, { lattice, m_Solutions, m_Window.Get() }, appearance ? &*appearance : nullptr);
  }

private:
  /** If not, the rounding will go by the order of x, which must not then be each voxel's own looks. */
  bool
  IsInRange(const Lattice & lattice) const
  {
    const Vector & x = m_Solutions[0];
    const double   voxels = m_Problem.workers.SumItems(lattice.count, [&](std::ptrdiff_t i) { return x[i] > 0.5F; }) *
                          lattice.CellVolume() / m_Image.lattice.CellVolume();
    return !m_Problem.hasVolumeRange || (voxels >= static_cast<double>(m_Problem.leastVoxels) &&
                                         voxels <= static_cast<double>(m_Problem.mostVoxels));
  }

  Graph
  GraphOf(const Level & level) const
  {
    const Workers & workers = m_Problem.workers;
    const Air       air =
      m_AirCeiling ? AirBelow(*m_AirCeiling, workers, level.lattice, level.inside.data(), level.planes[0]) : Air();
    return FaceGraph(workers, level.lattice, level.inside.data(), level.planes, m_Problem.options.contrast, air);
  }

  std::vector<Vector>
  RefineOn(const LevelView & level, const Graph & graph, const Inherited & coarse, const Appearance * appearance) const
  {
    const Pull pull{ appearance, m_PriorWeight * PriorGrowth(level.lattice, m_Image.lattice) };
    return Refine(m_Problem.workers, coarse, level, graph, pull);
  }

  const Problem &      m_Problem;
  const LevelView      m_Image;
  const Graph &        m_Graph;
  std::optional<float> m_AirCeiling;
  Window               m_Window;
  std::deque<Level>    m_Levels;
  std::vector<Vector>  m_Solutions;
  double               m_PriorWeight{ 0.0 };
};

/** The summary tells of the whole solve alone. */
std::vector<Vector>
GiveUp(const Problem & problem, const itk::SegmentationSummary & before)
{
  constexpr double ofWholeSolve = 150.0;
  problem.box.RequireBytesPerVoxel(ofWholeSolve);
  itk::SegmentationSummary & summary = *problem.box.GetJob().summary = before;
  summary.notices.emplace_back("The constraints were not met on a coarser grid, so the image was solved whole.");
  return {};
}
} // namespace

std::vector<Vector>
SolveCoarseToFine(const Problem &            problem,
                  Options &                  options,
                  const std::vector<Field> & planes,
                  const Graph &              graph,
                  std::optional<float>       airCeiling,
                  Monitor &                  monitor,
                  const Relaxation::Writer & write)
{
  CoarseToFine                   levels(problem, planes, graph, airCeiling);
  const itk::SegmentationSummary before = *problem.box.GetJob().summary;
  try
  {
    if (!levels.SolveCoarsest(monitor, write))
    {
      return {};
    }
    std::vector<Vector> solutions = levels.RefineAll();
    std::for_each(solutions.begin(), solutions.end(), [&](Vector & x) { Equalize(problem.groups, x); });
    if (Project(problem.objectConstraints, problem.groups, options.solverTolerance, problem.workers, solutions[0]))
    {
      options.priorWeight.Resolve(levels.PriorWeight());
      return solutions;
    }
  }
  catch (const Contradiction &)
  {
    // Voxels that share a coarse one may well differ, so only the whole solve can tell.
    return GiveUp(problem, before);
  }
  return GiveUp(problem, before);
}
} // namespace varseg::normalized_cut
