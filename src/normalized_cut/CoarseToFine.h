#pragma once

// A large problem is solved whole only on a coarse grid. Each finer one inherits that solution, and works it out anew
// where the label changes.

#include "normalized_cut/Priors.h"
#include "normalized_cut/Problem.h"

#include <deque>

namespace varseg::normalized_cut
{
/** The image and its marks, with some axes halved. */
struct Level
{
  Lattice            lattice;
  std::vector<Field> planes;
  Mask               seeds;
  Mask               inside;
};

/** Finest first; none if the problem is small, or a label would lose its seeds. */
std::deque<Level>
CoarserLevels(const Problem & problem, const std::vector<Field> & planes);

/** A job for one level. */
class LevelJob : public Job
{
public:
  LevelJob(const Job & outer, const Level & level);
  LevelJob(const LevelJob &) = delete;
  LevelJob &
  operator=(const LevelJob &) = delete;

private:
  Field                    m_Pixels;
  itk::SegmentationSummary m_Summary;
};

/** Each voxel of `fine`, whose graph is given, takes its coarse voxel's values. */
std::vector<Vector>
Enlarge(const Workers &             workers,
        const Lattice &             coarse,
        const std::vector<Vector> & solutions,
        const Lattice &             fine,
        const Graph &               graph);

/** Enlarges the solutions, and relaxes them on the finer graph near their boundaries and near seeds that they miss.
 * An `appearance`, if given, draws each such voxel towards the label that it looks like. */
std::vector<Vector>
Refine(const Workers &             workers,
       const Lattice &             coarse,
       const std::vector<Vector> & solutions,
       const Lattice &             fine,
       const Graph &               graph,
       const Mask &                seeds,
       const Appearance *          appearance);
} // namespace varseg::normalized_cut
