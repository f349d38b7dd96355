#include "normalized_cut/CoarseToFine.h"

#include "grid/Frame.h"
#include "grid/Masks.h"
#include "grid/Pyramid.h"
#include "statistics/Ramp.h"

#include <numeric>

namespace varseg::normalized_cut
{
namespace
{
/** A level's means keep its edges where they are, and calm its noise. A voxel with seeds of two labels has none. */
Level
Coarsen(const Workers &            workers,
        const Lattice &            fine,
        const std::vector<Field> & planes,
        const Mask &               seeds,
        const std::uint8_t *       inside)
{
  const Lattice lattice = Halved(fine);
  Level         coarse{ lattice, {}, Mask(lattice.count, 0), Mask(lattice.count, 0) };
  std::generate_n(std::back_inserter(coarse.planes), planes.size(), [&] { return Field(lattice.count); });
  const Index halvings = Halvings(lattice, fine);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    Mask isContested(lattice.size[0], 0);
    for (Field & plane : coarse.planes)
    {
      std::fill_n(&plane[offset], lattice.size[0], 0.0F);
    }
    ForFineRows(fine, halvings, index, [&, shift = halvings[0], length = fine.size[0]](std::ptrdiff_t row) {
      for (std::size_t channel = 0; channel < planes.size(); ++channel)
      {
        float * sums = &coarse.planes[channel][offset];
        for (std::ptrdiff_t x = 0; x < length; ++x)
        {
          sums[x >> shift] += planes[channel][row + x];
        }
      }
      std::uint8_t * counts = &coarse.inside[offset];
      for (std::ptrdiff_t x = 0; x < length; ++x)
      {
        counts[x >> shift] += inside ? inside[row + x] : 1;
      }
      for (std::ptrdiff_t x = 0; x < length; x = seeds[row + x] == 0 ? EndOfRun(&seeds[row], x, length) : x + 1)
      {
        if (std::uint8_t & seed = coarse.seeds[offset + (x >> shift)]; seeds[row + x] != 0)
        {
          isContested[x >> shift] |= static_cast<std::uint8_t>(seed != 0 && seed != seeds[row + x]);
          seed = seeds[row + x];
        }
      }
    });
    for (std::ptrdiff_t at = offset; at < offset + lattice.size[0]; ++at)
    {
      for (Field & plane : coarse.planes)
      {
        plane[at] /= std::max<float>(coarse.inside[at], 1.0F);
      }
      coarse.inside[at] = static_cast<std::uint8_t>(coarse.inside[at] != 0);
      coarse.seeds[at] = isContested[at - offset] != 0 ? 0 : coarse.seeds[at];
    }
  });
  return coarse;
}

Mask
LabelsOf(const Workers & workers, std::ptrdiff_t count, const std::vector<Vector> & solutions)
{
  Mask labels(count);
  workers.ForItems(count, [&](std::ptrdiff_t i) {
    const auto largest = std::max_element(
      solutions.begin(), solutions.end(), [i](const Vector & a, const Vector & b) { return a[i] < b[i]; });
    labels[i] = static_cast<std::uint8_t>(solutions.size() == 1 ? 1 + ((*largest)[i] <= 0.5F)
                                                                : 1 + (largest - solutions.begin()));
  });
  return labels;
}

/** Marks the voxels for which `differs(own, neighbour's)` holds across some face. */
template <typename Differs>
Mask
WhereNeighbours(const Workers & workers, const Lattice & lattice, const Mask & values, Differs differs)
{
  Mask marked(lattice.count, 0);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      for (const std::ptrdiff_t step : { -1, 1 })
      {
        const bool isThere = axis == 0 || (index[axis] + step >= 0 && index[axis] + step < lattice.size[axis]);
        const std::ptrdiff_t end = isThere ? lattice.size[0] - (axis == 0 && step > 0) : 0;
        const std::ptrdiff_t away = step * lattice.stride[axis];
        const std::uint8_t * own = &values[offset];
        std::uint8_t *       marks = &marked[offset];
        for (std::ptrdiff_t x = axis == 0 && step < 0; x < end; ++x)
        {
          marks[x] |= static_cast<std::uint8_t>(differs(own[x], own[x + away]));
        }
      }
    }
  });
  return marked;
}

/** The unseeded voxels of a band, as the two colours of a chequerboard. */
using Colours = std::array<std::vector<std::int32_t>, 2>;

Colours
ColoursOf(const Workers & workers, const Lattice & lattice, const Mask & band, const Mask & seeds)
{
  const auto addRow = [&](Colours & colours, std::ptrdiff_t offset, const Index & index) {
    const std::ptrdiff_t parity = std::accumulate(index.begin(), index.end(), std::ptrdiff_t{ 0 });
    for (std::ptrdiff_t x = 0; x < lattice.size[0];
         x = band[offset + x] == 0 ? EndOfRun(&band[offset], x, lattice.size[0]) : x + 1)
    {
      if (band[offset + x] != 0 && seeds[offset + x] == 0)
      {
        colours[(parity + x) % 2].push_back(static_cast<std::int32_t>(offset + x));
      }
    }
  };
  return workers.ReduceRows(lattice, Colours(), addRow, [](Colours & all, const Colours & part) {
    for (const int colour : { 0, 1 })
    {
      all[colour].insert(all[colour].end(), part[colour].begin(), part[colour].end());
    }
  });
}

/** Successive over-relaxation. The band is a few voxels thick, so a few sweeps cross it. */
void
Relax(const Workers &                      workers,
      const Graph &                        graph,
      const Colours &                      colours,
      const std::array<const float *, 2> & priors,
      float                                priorShare,
      Vector &                             x)
{
  constexpr int   sweeps = 4;
  constexpr float overshoot = 1.4F;
  for (int half = 0; half < 2 * sweeps; ++half)
  {
    const std::vector<std::int32_t> & voxels = colours[half % 2];
    const float *                     prior = priors[half % 2];
    workers.ForBlocks(static_cast<std::ptrdiff_t>(voxels.size()), 8192, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      for (std::ptrdiff_t i = begin; i < end; ++i)
      {
        float degree = 0.0F;
        float pull = 0.0F;
        graph.ForEdges(voxels[i], [&](std::ptrdiff_t other, float weight) {
          degree += weight;
          pull += weight * x[other];
        });
        float &     own = x[voxels[i]];
        const float mean = degree > 0.0F ? pull / degree : own;
        const float aim = prior ? mean + priorShare * (prior[i] - mean) : mean;
        own = std::clamp(own + overshoot * (aim - own), 0.0F, 1.0F);
      }
    });
  }
}
} // namespace

std::deque<Level>
CoarserLevels(const Problem & problem, const std::vector<Field> & planes)
{
  // A photo's thin parts need its pixels, and a volume's seldom do.
  constexpr double  comfortableVolume = 100000;
  constexpr double  comfortablePicture = 400000;
  const Lattice &   finest = problem.box.GetLattice();
  std::deque<Level> levels;
  auto              count = static_cast<double>(problem.box.InsideCount());
  while (count > (finest.dimension == 2 ? comfortablePicture : comfortableVolume) && finest.size[1] > 1)
  {
    const Level * last = levels.empty() ? nullptr : &levels.back();
    Level         next = last ? Coarsen(problem.workers, last->lattice, last->planes, last->seeds, last->inside.data())
                              : Coarsen(problem.workers, finest, planes, problem.seeds.numbers, problem.box.GetMask());
    bool          isSound = next.lattice.count < (last ? last->lattice : finest).count;
    for (int label = 1; label <= problem.seeds.Count(); ++label)
    {
      isSound = isSound && CountEqual(next.seeds, static_cast<std::uint8_t>(label)) > 0;
    }
    count = static_cast<double>(CountOf(next.inside));
    if (!isSound || static_cast<double>(CountOf(next.seeds)) == count)
    {
      break;
    }
    levels.push_back(std::move(next));
  }
  return levels;
}

LevelJob::LevelJob(const Job & outer, const Level & level)
  : m_Pixels(level.lattice.count * level.planes.size())
{
  for (std::size_t i = 0; i < m_Pixels.size(); ++i)
  {
    m_Pixels[i] = level.planes[i % level.planes.size()][i / level.planes.size()];
  }
  const Geometry geometry = GeometryOf(level.lattice);
  image = { geometry, m_Pixels.data(), Scalar::Float, static_cast<unsigned int>(level.planes.size()) };
  inputs["SeedImage"] = { geometry, level.seeds.data(), Scalar::UInt8 };
  inputs["MaskImage"] = { geometry, level.inside.data(), Scalar::UInt8 };
  summary = &m_Summary;
  threads = outer.threads;
  runOnThreads = outer.runOnThreads;
  isAborted = outer.isAborted;
}

std::vector<Vector>
Enlarge(const Workers &             workers,
        const Lattice &             coarse,
        const std::vector<Vector> & solutions,
        const Lattice &             fine,
        const Graph &               graph)
{
  std::vector<Vector> enlarged;
  for (const Vector & solution : solutions)
  {
    varseg::Enlarge(workers, coarse, solution.Data(), fine, enlarged.emplace_back(graph.NewVector()).Data());
  }
  return enlarged;
}

std::vector<Vector>
Refine(const Workers &             workers,
       const Lattice &             coarse,
       const std::vector<Vector> & solutions,
       const Lattice &             fine,
       const Graph &               graph,
       const Mask &                seeds,
       const Appearance *          appearance)
{
  std::vector<Vector> refined = Enlarge(workers, coarse, solutions, fine, graph);
  const Mask          labels = LabelsOf(workers, coarse.count, solutions);
  Mask                unsure = WhereNeighbours(workers, coarse, labels, std::not_equal_to<>());
  const Index         halvings = Halvings(coarse, fine);
  for (std::ptrdiff_t at = 0; at < fine.count; at = seeds[at] == 0 ? EndOfRun(seeds.data(), at, fine.count) : at + 1)
  {
    if (seeds[at] != 0)
    {
      const std::ptrdiff_t parent = coarse.Offset(Coarsened(fine.IndexOf(at), halvings));
      unsure[parent] |= static_cast<std::uint8_t>(labels[parent] != seeds[at]);
      for (std::size_t k = 0; k < refined.size(); ++k)
      {
        refined[k][at] = seeds[at] == k + 1 ? 1.0F : 0.0F;
      }
    }
  }
  Mask band(fine.count);
  varseg::Enlarge(workers, coarse, unsure.data(), fine, band.data());
  const Colours colours = ColoursOf(workers, fine, band, seeds);
  // One voxel's intensity is noisy, so it counts only where it tells the strokes themselves apart.
  constexpr double mostShare = 0.1;
  const auto       share = static_cast<float>(appearance ? mostShare * Ramp(appearance->Clarity(), 0.9, 0.95) : 0.0);
  std::array<std::vector<Field>, 2> priors;
  for (int colour = 0; share > 0.0F && colour < 2; ++colour)
  {
    priors[colour] = appearance->WeighedAt(colours[colour], refined);
  }
  for (std::size_t k = 0; k < refined.size(); ++k)
  {
    const auto priorOf = [&](int colour) { return share > 0.0F ? priors[colour][k].data() : nullptr; };
    Relax(workers, graph, colours, { priorOf(0), priorOf(1) }, share, refined[k]);
  }
  return refined;
}
} // namespace varseg::normalized_cut
