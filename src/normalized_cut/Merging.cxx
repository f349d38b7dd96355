// SPDX-License-Identifier: Apache-2.0
#include "grid/Masks.h"
#include "normalized_cut/Rounding.h"
#include "statistics/KMeans.h"

#include <numeric>
#include <queue>

namespace varseg::normalized_cut
{
namespace
{
/** Each voxel's cluster of x, from 1; 0 outside the mask. */
Regions
Levels(const Problem & problem, const Vector & x)
{
  constexpr std::ptrdiff_t mostSamples = 20000;
  const int                wanted = std::clamp(2 * static_cast<int>(problem.options.classes.Get()), 30, 255);
  const std::ptrdiff_t     count = problem.box.GetLattice().count;
  std::vector<float>       samples;
  for (std::ptrdiff_t i = 0, seen = 0; i < count; ++i)
  {
    if (problem.fixed[i] == 0 && seen++ * mostSamples % problem.freeCount < mostSamples)
    {
      samples.push_back(x[i]);
    }
  }
  std::vector<double> borders = KMeans(samples, 1, wanted).centers;
  for (std::size_t k = 0; k + 1 < borders.size(); ++k)
  {
    borders[k] = 0.5 * (borders[k] + borders[k + 1]);
  }
  borders.pop_back();
  Regions levels(count);
  problem.workers.ForItems(count, [&](std::ptrdiff_t i) {
    levels[i] = static_cast<std::uint8_t>(
      problem.fixed[i] != 0 ? 0 : 1 + (std::upper_bound(borders.begin(), borders.end(), x[i]) - borders.begin()));
  });
  return levels;
}

/** Pieces, numbered from 1, and the cuts between them. */
class PieceGraph
{
public:
  PieceGraph(const Workers & workers, const Graph & graph, const Vector & degree, const Components & pieces)
    : m_Parents(pieces.count + 1)
    , m_Volumes(pieces.count + 1, 0.0)
    , m_Cuts(pieces.count + 1)
    , m_Count(pieces.count)
  {
    std::iota(m_Parents.begin(), m_Parents.end(), 0);
    for (std::ptrdiff_t i = 0; i < graph.count; ++i)
    {
      const std::int32_t own = pieces.ids[i];
      if (i % 4096 == 0)
      {
        workers.CheckAbort();
      }
      m_Volumes[own] += degree[i];
      graph.ForEdges(i, [&](std::ptrdiff_t other, float weight) {
        if (pieces.ids[other] > own)
        {
          m_Cuts[pieces.ids[other]][own] = m_Cuts[own][pieces.ids[other]] += weight;
        }
      });
    }
    for (std::int32_t piece = 1; piece <= pieces.count; ++piece)
    {
      for (const auto & cut : m_Cuts[piece])
      {
        if (cut.first > piece)
        {
          Offer(piece, cut.first);
        }
      }
    }
  }

  std::int32_t
  Root(std::int32_t piece)
  {
    while (m_Parents[piece] != piece)
    {
      piece = m_Parents[piece] = m_Parents[m_Parents[piece]];
    }
    return piece;
  }

  void
  Join(std::int32_t first, std::int32_t second)
  {
    std::int32_t kept = Root(first);
    std::int32_t gone = Root(second);
    if (kept == gone)
    {
      return;
    }
    if (m_Cuts[kept].size() < m_Cuts[gone].size())
    {
      std::swap(kept, gone);
    }
    m_Parents[gone] = kept;
    m_Volumes[kept] += m_Volumes[gone];
    --m_Count;
    for (const auto & [other, cut] : std::exchange(m_Cuts[gone], {}))
    {
      m_Cuts[other].erase(gone);
      if (other != kept)
      {
        m_Cuts[other][kept] = m_Cuts[kept][other] += cut;
        Offer(kept, other);
      }
    }
  }

  /** Joins the pair with the largest normalized cut between them, until `count` are left. */
  void
  MergeDownTo(const Workers & workers, std::int32_t count)
  {
    while (m_Count > count && !m_Queue.empty())
    {
      workers.CheckAbort();
      const auto [offered, first, second] = m_Queue.top();
      m_Queue.pop();
      // Growth only lowers the value of an untouched cut, so an entry is brought up to date when it comes first.
      if (m_Parents[first] != first || m_Parents[second] != second)
      {
        continue;
      }
      if (Value(first, second) < offered)
      {
        Offer(first, second);
      }
      else
      {
        Join(first, second);
      }
    }
    // A mask in many pieces leaves more. The smallest of them share one class.
    std::vector<std::int32_t> roots = Roots();
    std::stable_sort(roots.begin(), roots.end(), [&](std::int32_t left, std::int32_t right) {
      return m_Volumes[left] > m_Volumes[right];
    });
    for (std::size_t k = count; k < roots.size(); ++k)
    {
      Join(roots[count - 1], roots[k]);
    }
  }

  std::vector<std::int32_t>
  Roots() const
  {
    std::vector<std::int32_t> roots;
    for (std::int32_t piece = 1; piece < static_cast<std::int32_t>(m_Parents.size()); ++piece)
    {
      if (m_Parents[piece] == piece)
      {
        roots.push_back(piece);
      }
    }
    return roots;
  }

private:
  double
  Value(std::int32_t first, std::int32_t second) const
  {
    return m_Cuts[first].at(second) * (1.0 / m_Volumes[first] + 1.0 / m_Volumes[second]);
  }
  void
  Offer(std::int32_t first, std::int32_t second)
  {
    m_Queue.emplace(Value(first, second), first, second);
  }

  std::vector<std::int32_t>                                           m_Parents;
  std::vector<double>                                                 m_Volumes;
  std::vector<std::map<std::int32_t, double>>                         m_Cuts;
  std::int32_t                                                        m_Count;
  std::priority_queue<std::tuple<double, std::int32_t, std::int32_t>> m_Queue;
};
} // namespace

Regions
MergeLevels(const Problem & problem, const Graph & graph, const Vector & x)
{
  Regions regions = Levels(problem, x);
  // The paper merges whole levels, which may lie scattered over the image.
  const Components pieces =
    problem.IsPublished()
      ? Components{ { regions.begin(), regions.end() }, *std::max_element(regions.begin(), regions.end()) }
      : FindComponents(problem.workers, problem.box.GetLattice(), regions.data());
  PieceGraph merged(problem.workers, graph, Degrees(problem.workers, graph), pieces);
  for (const auto & group : problem.groups)
  {
    for (const std::ptrdiff_t voxel : group)
    {
      merged.Join(pieces.ids[group.front()], pieces.ids[voxel]);
    }
  }
  merged.MergeDownTo(problem.workers, static_cast<std::int32_t>(problem.options.classes.Get()));

  std::vector<double> sums(pieces.count + 1, 0.0);
  std::vector<double> sizes(pieces.count + 1, 1e-9);
  for (std::ptrdiff_t i = 0; i < graph.count; ++i)
  {
    sums[merged.Root(pieces.ids[i])] += x[i];
    sizes[merged.Root(pieces.ids[i])] += 1.0;
  }
  std::vector<std::int32_t> roots = merged.Roots();
  std::stable_sort(roots.begin(), roots.end(), [&](std::int32_t left, std::int32_t right) {
    return sums[left] / sizes[left] > sums[right] / sizes[right];
  });
  Regions numbers(pieces.count + 1, 0);
  for (std::size_t k = 0; k < roots.size(); ++k)
  {
    numbers[roots[k]] = static_cast<std::uint8_t>(k + 1);
  }
  for (std::ptrdiff_t i = 0; i < graph.count; ++i)
  {
    regions[i] = numbers[merged.Root(pieces.ids[i])];
  }
  return regions;
}
} // namespace varseg::normalized_cut
