// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Monitor.h"
#include "normalized_cut/Dinkelbach.h"
#include "normalized_cut/Problem.h"

namespace varseg::normalized_cut
{
/** The answers of an update, from which the next may start. */
struct Answers
{
  std::vector<std::int64_t> values;
  std::vector<Vector>       walks;
  std::vector<Vector>       solutions;
};

/** The voxels in pieces of the mask that hold no seed. */
std::vector<std::ptrdiff_t>
Unreached(const Problem & problem);

/** Finds the relaxed solution of each label against all the others. */
class Relaxation
{
public:
  using Writer = std::function<void(const std::vector<Vector> &)>;

  /** `hierarchy` belongs to `graph`, the image's. `write` writes the labels of unfinished solutions. */
  Relaxation(const Problem &   problem,
             const Graph &     graph,
             const Hierarchy & hierarchy,
             Monitor &         monitor,
             Writer            write);

  /** The first step, which returns each label's prior. It drops the answers unless they are for the same labels. */
  const std::vector<Vector> &
  FindPriors(const std::vector<Field> & channels, Answers & answers);

  /** Starts from the answers, and leaves its own there if the options ask for it. */
  std::vector<Vector>
  Run(Answers & answers);

private:
  void
  WeighBySeeds(const std::vector<Field> & channels, Answers & answers);
  void
  Walk(Answers & answers);
  void
  TakePriorImage();
  /** The paper's N+ and N-. */
  std::pair<float, float>
  SeedCounts(int label) const;
  Ratio
  Augment(int label) const;
  void
  Pin(int label, Vector & x) const;
  void
  Solve(int label, Answers & answers);
  Outcome
  Start(int label, Ratio & ratio, Subproblem & subproblem);
  Outcome
  AimAtVolume(Subproblem & subproblem, Vector & x) const;
  void
  Note(Outcome outcome)
  {
    m_Outcome = m_Outcome == Outcome::Converged ? outcome : m_Outcome;
  }
  void
  Report();

  const Problem & m_Problem;
  const Options & m_Options;
  const Graph &   m_ImageGraph;
  Monitor &       m_Monitor;
  Writer          m_Write;
  /** Only where the solver cannot use the image's own. */
  std::unique_ptr<Graph>     m_Graph;
  std::unique_ptr<Hierarchy> m_Hierarchy;
  Solver                     m_Solver;
  /** For each label, first its prior and then its solution. */
  std::vector<Vector> m_Fields;
  /** The voxels that no path joins to a seed. */
  std::vector<std::ptrdiff_t> m_Unreached;
  std::vector<double>         m_Lambdas, m_Bounds;
  double                      m_LastFall{ 0.0 };
  Outcome                     m_Outcome{ Outcome::Converged };
};
} // namespace varseg::normalized_cut
