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
  CoarseToFine(const Problem & problem, const std::vector<Field> & planes, const Graph & graph, bool hasAir)
    : m_Problem(problem)
    , m_Image{ problem.box.GetLattice(),
               planes,
               problem.seeds.numbers.data(),
               problem.box.GetMask(),
               problem.map.empty() ? nullptr : problem.map.data() }
    , m_Graph(graph)
    , m_HasAir(hasAir)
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
        m_Clarity = m_PriorWeight > 0.0 ? relaxation.Clarity() : 0.0F;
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
      m_Solutions = RefineOn(level.View(), GraphOf(level), { lattice, m_Solutions, level.lattice.Whole() });
      lattice = level.lattice;
    }
    return RefineOn(m_Image, m_Graph, { lattice, m_Solutions, m_Window.Get() });
  }

private:
  Graph
  GraphOf(const Level & level) const
  {
    const Workers & workers = m_Problem.workers;
    const Air       air = m_HasAir ? FindAir(workers, level.lattice, level.inside.data(), level.planes) : Air();
    return FaceGraph(workers, level.lattice, level.inside.data(), level.planes, m_Problem.options.contrast, air);
  }

  std::vector<Vector>
  RefineOn(const LevelView & level, const Graph & graph, const Inherited & coarse) const
  {
    const Pull pull{ m_Clarity, m_PriorWeight * PriorGrowth(level.lattice, m_Image.lattice) };
    return Refine(m_Problem.workers, coarse, level, graph, pull);
  }

  const Problem &     m_Problem;
  const LevelView     m_Image;
  const Graph &       m_Graph;
  bool                m_HasAir;
  Window              m_Window;
  std::deque<Level>   m_Levels;
  std::vector<Vector> m_Solutions;
  double              m_PriorWeight{ 0.0 };
  float               m_Clarity{ 0.0F };
};

/** The summary tells of the whole solve alone. */
std::vector<Vector>
GiveUp(const Problem & problem, const itk::SegmentationSummary & before)
{
  itk::SegmentationSummary & summary = *problem.box.GetJob().summary = before;
  summary.notices.emplace_back("The linear constraints were not met on a coarser grid, so the image was solved whole.");
  return {};
}
} // namespace

std::vector<Vector>
SolveCoarseToFine(const Problem &            problem,
                  Options &                  options,
                  const std::vector<Field> & planes,
                  const Graph &              graph,
                  bool                       hasAir,
                  Monitor &                  monitor,
                  const Relaxation::Writer & write)
{
  CoarseToFine                   levels(problem, planes, graph, hasAir);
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
