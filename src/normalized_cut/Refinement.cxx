// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Refinement.h"

#include "grid/Masks.h"

#include <numeric>

namespace varseg::normalized_cut
{
namespace
{
Mask
LabelsOf(const Workers & workers, std::ptrdiff_t count, const std::vector<Vector> & solutions)
{
  Mask labels(count);
  if (solutions.size() == 1)
  {
    workers.ForItems(
      count, [x = solutions[0].Data(), out = labels.data()](std::ptrdiff_t i) { out[i] = x[i] > 0.5F ? 1 : 2; });
    return labels;
  }
  workers.ForItems(count, [&](std::ptrdiff_t i) {
    const auto largest = std::max_element(
      solutions.begin(), solutions.end(), [i](const Vector & a, const Vector & b) { return a[i] < b[i]; });
    labels[i] = static_cast<std::uint8_t>(1 + (largest - solutions.begin()));
  });
  return labels;
}

/** Fills the fine row at `index` by linear interpolation. */
void
InterpolateRow(const Lattice & coarse,
               const Vector &  solution,
               const Index &   halvings,
               const Index &   index,
               std::ptrdiff_t  length,
               float *         row)
{
  const std::ptrdiff_t width = coarse.size[0];
  const auto           placeOf = [&](int axis, std::ptrdiff_t at) {
    const float place = (static_cast<float>(at) + 0.5F) / static_cast<float>(1 << halvings[axis]) - 0.5F;
    return std::clamp(place, 0.0F, static_cast<float>(coarse.size[axis] - 1));
  };
  // With the first and last value once more at either end.
  std::vector<float> padded(width + 2, 0.0F);
  float *            blend = &padded[1];
  for (int corner = 0; corner < 1 << (coarse.dimension - 1); ++corner)
  {
    std::ptrdiff_t offset = 0;
    float          weight = 1.0F;
    for (int axis = 1; axis < coarse.dimension; ++axis)
    {
      const float          place = placeOf(axis, index[axis]);
      const std::ptrdiff_t at = static_cast<std::ptrdiff_t>(place) + (corner >> (axis - 1) & 1);
      offset += at * coarse.stride[axis];
      weight *= 1.0F - std::abs(place - static_cast<float>(at));
    }
    for (std::ptrdiff_t x = 0, end = weight > 0.0F ? width : 0; x < end; ++x)
    {
      blend[x] += weight * solution[offset + x];
    }
  }
  blend[-1] = blend[0];
  blend[width] = blend[width - 1];
  if (halvings[0] != 1)
  {
    // Only an unfinished solution skips levels.
    for (std::ptrdiff_t x = 0; x < length; ++x)
    {
      row[x] = blend[x >> halvings[0]];
    }
    return;
  }
  for (std::ptrdiff_t x = 0; x < length / 2; ++x)
  {
    row[2 * x] = 0.75F * blend[x] + 0.25F * blend[x - 1];
    row[2 * x + 1] = 0.75F * blend[x] + 0.25F * blend[x + 1];
  }
  row[length - 1] = length % 2 == 1 ? blend[width - 1] : row[length - 1];
}

/** Marks the voxels of a row that have another label across some face. */
Mask
BoundaryInRow(const Lattice & lattice, const std::uint8_t * labels, const Index & index)
{
  Mask marked(lattice.size[0], 0);
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    for (const std::ptrdiff_t step : { -1, 1 })
    {
      const bool           isThere = axis == 0 || (index[axis] + step >= 0 && index[axis] + step < lattice.size[axis]);
      const std::ptrdiff_t end = isThere ? lattice.size[0] - (axis == 0 && step > 0) : 0;
      const std::ptrdiff_t away = step * lattice.stride[axis];
      std::uint8_t *       marks = marked.data();
      for (std::ptrdiff_t x = axis == 0 && step < 0; x < end; ++x)
      {
        marks[x] |= static_cast<std::uint8_t>(labels[x] != labels[x + away]);
      }
    }
  }
  return marked;
}

/** Unseeded voxels of the band that no face joins, as on one colour of a chequerboard. */
struct Colour
{
  std::vector<std::int32_t> voxels;
  /** For each solution, those of the voxels. */
  std::vector<Field> priors;
};
/** The part of the band within some coarse rows. */
using Block = std::array<Colour, 2>;

class Refiner
{
public:
  Refiner(const Workers & workers, const Inherited & coarse, const LevelView & fine, Pull pull)
    : m_Workers(workers)
    , m_Coarse(coarse)
    , m_Fine(fine)
    , m_Halvings(Halvings(coarse.lattice, fine.lattice))
    , m_Length(coarse.window.end[0] - coarse.window.begin[0])
    , m_Labels(LabelsOf(workers, coarse.lattice.count, coarse.solutions))
    , m_Appearance(pull.appearance && pull.appearance->Clarity() > 0.0F ? pull.appearance : nullptr)
    // One voxel's intensity is noisy, so it counts only where it tells the strokes themselves apart.
    , m_Shares(coarse.solutions.size(), m_Appearance ? shareOfLooks * m_Appearance->Clarity() : 0.0F)
  {
    if (fine.map)
    {
      m_Shares[0] = static_cast<float>(pull.mapWeight / (1.0 + pull.mapWeight));
    }
  }

  /** `solutions` are the enlarged ones. */
  void
  Run(const Graph & graph, std::vector<Vector> & solutions) const
  {
    const Lattice &      lattice = m_Coarse.lattice;
    const std::ptrdiff_t rows = std::max<std::ptrdiff_t>(Workers::RowsPerBlock(lattice) / 4, 1);
    std::vector<Block>   band((lattice.Rows() + rows - 1) / rows);
    m_Workers.ForBlocks(lattice.Rows(), rows, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      lattice.ForRows(begin, end, [&](std::ptrdiff_t offset, const Index & index) {
        AddToBand(Unsure(offset, index, solutions), index, band[begin / rows]);
      });
      for (Colour & colour : band[begin / rows])
      {
        FindPriors(solutions, colour);
      }
    });
    // The band is a few voxels thick, and interpolation has smoothed it already.
    // But an island that only the map knows of has to rise from 0.
    const int sweeps = m_Fine.map ? 8 : 2;
    for (int half = 0; half < 2 * sweeps; ++half)
    {
      m_Workers.ForEach(static_cast<std::ptrdiff_t>(band.size()), [&](std::ptrdiff_t block) {
        for (std::size_t k = 0; k < solutions.size(); ++k)
        {
          Relax(graph, band[block][half % 2], k, solutions[k]);
        }
      });
    }
  }

private:
  static constexpr float shareOfLooks = 0.2F;

  /** The voxels of a coarse row whose children may change. It also puts the seeds among those in place. */
  Mask
  Unsure(std::ptrdiff_t offset, const Index & index, std::vector<Vector> & solutions) const
  {
    const std::uint8_t * labels = &m_Labels[offset];
    const std::ptrdiff_t shift = m_Halvings[0];
    Mask                 unsure = BoundaryInRow(m_Coarse.lattice, labels, index);
    ForWindowRows(m_Fine.lattice, m_Coarse.window, m_Halvings, index, [&](std::ptrdiff_t row, const Index &) {
      ForMarked(m_Fine.seeds + row, m_Length, [&](std::ptrdiff_t x, std::uint8_t seed) {
        unsure[x >> shift] |= static_cast<std::uint8_t>(labels[x >> shift] != seed);
        for (std::size_t k = 0; k < solutions.size(); ++k)
        {
          solutions[k][row + x] = seed == k + 1 ? 1.0F : 0.0F;
        }
      });
      for (std::ptrdiff_t x = 0; m_Fine.map && x < m_Length; ++x)
      {
        unsure[x >> shift] |= static_cast<std::uint8_t>((m_Fine.map[row + x] > 0.5F) != (labels[x >> shift] == 1));
      }
    });
    return unsure;
  }

  void
  AddToBand(const Mask & unsure, const Index & index, Block & block) const
  {
    const std::ptrdiff_t shift = m_Halvings[0];
    ForWindowRows(m_Fine.lattice, m_Coarse.window, m_Halvings, index, [&](std::ptrdiff_t row, const Index & at) {
      const std::ptrdiff_t parity = std::accumulate(at.begin(), at.end(), std::ptrdiff_t{ 0 });
      ForMarked(unsure.data(), m_Coarse.lattice.size[0], [&](std::ptrdiff_t parent, int) {
        for (std::ptrdiff_t x = parent << shift; x < std::min((parent + 1) << shift, m_Length); ++x)
        {
          if (m_Fine.seeds[row + x] == 0)
          {
            block[(parity + x) & 1].voxels.push_back(static_cast<std::int32_t>(row + x));
          }
        }
      });
    });
  }

  void
  FindPriors(const std::vector<Vector> & solutions, Colour & colour) const
  {
    for (const Vector & x : solutions)
    {
      const float * source = m_Fine.map && colour.priors.empty() ? m_Fine.map : x.Data();
      Field &       prior = colour.priors.emplace_back(colour.voxels.size());
      std::transform(
        colour.voxels.begin(), colour.voxels.end(), prior.begin(), [source](auto at) { return source[at]; });
    }
    if (m_Appearance)
    {
      m_Appearance->WeighAt(colour.voxels, colour.priors);
    }
  }

  /** One step of successive over-relaxation. */
  void
  Relax(const Graph & graph, const Colour & colour, std::size_t solution, Vector & x) const
  {
    constexpr float overshoot = 1.4F;
    const float     share = m_Shares[solution];
    for (std::size_t i = 0; i < colour.voxels.size(); ++i)
    {
      const std::ptrdiff_t voxel = colour.voxels[i];
      float                degree = 0.0F;
      float                pull = 0.0F;
      for (std::size_t axis = 0; axis < graph.offsets.size(); ++axis)
      {
        const std::ptrdiff_t offset = graph.offsets[axis];
        const float *        weight = &graph.weights[axis][voxel];
        degree += weight[0] + weight[-offset];
        pull += weight[0] * x[voxel + offset] + weight[-offset] * x[voxel - offset];
      }
      const float mean = degree > 0.0F ? pull / degree : x[voxel];
      const float aim = mean + share * (colour.priors[solution][i] - mean);
      x[voxel] = std::clamp(x[voxel] + overshoot * (aim - x[voxel]), 0.0F, 1.0F);
    }
  }

  const Workers &    m_Workers;
  const Inherited &  m_Coarse;
  const LevelView &  m_Fine;
  Index              m_Halvings;
  std::ptrdiff_t     m_Length;
  Mask               m_Labels;
  const Appearance * m_Appearance;
  /** For each solution, the prior's share of a voxel's edges. */
  std::vector<float> m_Shares;
};
} // namespace

std::vector<Vector>
Enlarge(const Workers & workers, const Inherited & coarse, const Lattice & fine, const Graph & graph)
{
  const Index         halvings = Halvings(coarse.lattice, fine);
  const Lattice       part = fine.Cropped(coarse.window);
  std::vector<Vector> enlarged;
  for (const Vector & solution : coarse.solutions)
  {
    float * values = enlarged.emplace_back(graph.NewVector()).Data();
    workers.ForRows(part, [&](std::ptrdiff_t, const Index & index) {
      InterpolateRow(
        coarse.lattice, solution, halvings, index, part.size[0], values + fine.Offset(Sum(index, coarse.window.begin)));
    });
  }
  return enlarged;
}

std::vector<Vector>
Refine(const Workers & workers, const Inherited & coarse, const LevelView & fine, const Graph & graph, Pull pull)
{
  std::vector<Vector> solutions = Enlarge(workers, coarse, fine.lattice, graph);
  if (coarse.lattice.count < fine.lattice.Cropped(coarse.window).count)
  {
    Refiner(workers, coarse, fine, pull).Run(graph, solutions);
  }
  return solutions;
}
} // namespace varseg::normalized_cut
