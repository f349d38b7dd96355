// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Window.h"

#include "grid/Masks.h"
#include "grid/Quantiles.h"
#include "grid/Sample.h"

namespace varseg::normalized_cut
{
namespace
{
Box
BoxOf(const Lattice & lattice, std::ptrdiff_t voxel)
{
  Box box{ lattice.IndexOf(voxel), lattice.IndexOf(voxel) };
  std::for_each_n(box.end.begin(), lattice.dimension, [](std::ptrdiff_t & end) { ++end; });
  return box;
}

/** The bounds of the voxels for which test(voxel) holds. */
template <typename Test>
Box
BoundsWhere(const Workers & workers, const Lattice & lattice, Test test)
{
  const auto addRow = [&](Box & box, std::ptrdiff_t offset, const Index & index) {
    Mask row(lattice.size[0]);
    std::generate(row.begin(), row.end(), [test, offset]() mutable { return test(offset++); });
    box.Include(BoundsOfRow(lattice, index, row.data()));
  };
  return workers.ReduceRows(lattice, Box(), addRow, std::mem_fn(&Box::Include));
}

std::vector<Index>
SomeOf(const Lattice & lattice, const std::vector<std::ptrdiff_t> & voxels)
{
  constexpr std::ptrdiff_t enough = 100;
  std::vector<Index>       some;
  ForSample(static_cast<std::ptrdiff_t>(voxels.size()), enough, [&](std::ptrdiff_t number) {
    some.push_back(lattice.IndexOf(voxels[number]));
  });
  return some;
}

/** The median distance from the background's seeds to the object's. */
double
UsualGap(const Lattice & lattice, const std::vector<Index> & object, const std::vector<Index> & background)
{
  std::vector<double> gaps;
  for (const Index & from : background)
  {
    double & gap = gaps.emplace_back(std::numeric_limits<double>::infinity());
    for (const Index & to : object)
    {
      double squares = 0.0;
      for (int axis = 0; axis < lattice.dimension; ++axis)
      {
        squares += std::pow(static_cast<double>(from[axis] - to[axis]) * lattice.spacing[axis], 2);
      }
      gap = std::min(gap, squares);
    }
  }
  return std::sqrt(Quantile(gaps, 0.5));
}

Box
AroundSeeds(const Problem & problem)
{
  const Lattice &    lattice = problem.box.GetLattice();
  std::array<Box, 2> bounds;
  for (const int side : { 0, 1 })
  {
    for (const std::ptrdiff_t voxel : problem.seedVoxels[side])
    {
      bounds[side].Include(BoxOf(lattice, voxel));
    }
  }
  const double gap = UsualGap(lattice, SomeOf(lattice, problem.seedVoxels[0]), SomeOf(lattice, problem.seedVoxels[1]));
  bounds[1].Include(lattice.Grown(bounds[0], gap));
  return bounds[1];
}

Box
AroundMarks(const Problem & problem)
{
  const Lattice & lattice = problem.box.GetLattice();
  Box             box = problem.HasSeeds() ? AroundSeeds(problem) : Box();
  if (const float * map = problem.map.data(); !problem.map.empty())
  {
    box.Include(BoundsWhere(problem.workers, lattice, [map](std::ptrdiff_t voxel) { return map[voxel] > 0.5F; }));
  }
  for (const auto & group : problem.groups)
  {
    std::for_each(group.begin(), group.end(), [&](std::ptrdiff_t voxel) { box.Include(BoxOf(lattice, voxel)); });
  }
  for (const Row & row : problem.objectConstraints.rows)
  {
    std::for_each(row.terms.begin(), row.terms.end(), [&](auto term) { box.Include(BoxOf(lattice, term.first)); });
  }
  return box;
}

double
MeanSide(const Lattice & lattice, const Box & box)
{
  return std::pow(static_cast<double>(lattice.Cropped(box).count) * lattice.CellVolume(), 1.0 / lattice.dimension);
}
} // namespace

Window::Window(const Problem & problem)
  : m_Problem(problem)
  , m_Wanted(problem.box.GetLattice().Whole())
{
  // Only these priors say where the object ends, and only with two labels is the rest one background. A range that the
  // prior does not know of may take the object anywhere.
  const bool isTelling = problem.options.priorModel.Get() == itk::NormalizedCutPrior::Mixture || !problem.map.empty();
  if (problem.HasObjectPrior() || (problem.SolutionCount() == 1 && isTelling && !problem.hasVolumeRange))
  {
    constexpr double margin = 0.05;
    const Lattice &  lattice = problem.box.GetLattice();
    const Box        marks = AroundMarks(problem);
    m_Wanted = marks.IsEmpty() ? m_Wanted : lattice.Grown(marks, margin * MeanSide(lattice, marks));
    while (lattice.Cropped(m_Wanted).count < std::min(2 * problem.leastVoxels, lattice.count))
    {
      m_Wanted = lattice.Grown(m_Wanted, margin * MeanSide(lattice, m_Wanted));
    }
  }
  FitToMask();
}

void
Window::FitToMask()
{
  const Lattice & lattice = m_Problem.box.GetLattice();
  m_Box = m_Wanted;
  if (m_Problem.box.InsideCount() < lattice.count)
  {
    const Mask inside = Crop(lattice, m_Problem.box.GetMask(), m_Wanted);
    const Box  bounds = BoundsOf(m_Problem.workers, lattice.Cropped(m_Wanted), inside.data());
    m_Box = { Sum(m_Wanted.begin, bounds.begin), Sum(m_Wanted.begin, bounds.end) };
  }
  // A level's problem would drop an axis of one voxel.
  if (const Index size = lattice.Cropped(m_Box).size; std::count(size.begin(), size.end(), 1) > 0)
  {
    m_Box = m_Wanted = lattice.Whole();
  }
}

bool
Window::MakeRoomFor(const Problem & level, const Vector & prior)
{
  const Lattice & whole = m_Problem.box.GetLattice();
  const Lattice & lattice = level.box.GetLattice();
  if (m_Wanted.Holds(whole.Whole()))
  {
    return false;
  }
  Mask object(lattice.count);
  level.workers.ForItems(lattice.count, [&](std::ptrdiff_t i) {
    object[i] = level.fixed[i] != 0 ? level.seeds.numbers[i] == 1 : prior[i] > 0.5F;
  });
  if (level.HasSeeds())
  {
    KeepAnchored(level.workers, lattice, level.seeds.numbers.data(), object.data());
  }
  const Box reached = BoundsOf(level.workers, lattice, object.data());
  const Box before = m_Wanted;
  const Box wider = whole.Grown(before, 0.3 * MeanSide(whole, before));
  for (int axis = 0; axis < lattice.dimension && !reached.IsEmpty(); ++axis)
  {
    if (reached.begin[axis] == 0 && m_Box.begin[axis] == before.begin[axis])
    {
      m_Wanted.begin[axis] = wider.begin[axis];
    }
    if (reached.end[axis] == lattice.size[axis] && m_Box.end[axis] == before.end[axis])
    {
      m_Wanted.end[axis] = wider.end[axis];
    }
  }
  FitToMask();
  return !before.Holds(m_Wanted);
}
} // namespace varseg::normalized_cut
