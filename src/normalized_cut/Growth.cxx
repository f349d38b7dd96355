// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Growth.h"

#include "grid/Masks.h"

#include <queue>

namespace varseg::normalized_cut
{
namespace
{
class Growth
{
public:
  Growth(const Problem & problem, const Graph & graph, const std::vector<Vector> & solutions, Regions & regions)
    : m_Problem(problem)
    , m_Graph(graph)
    , m_Solutions(solutions)
    , m_Regions(regions)
    , m_Score(solutions[0].Data())
    , m_GroupOf(Zeros<std::uint8_t>(graph.count))
    , m_IsOffered(Zeros<std::uint8_t>(graph.count))
  {
    if (solutions.size() > 1)
    {
      m_Margins.resize(graph.count);
      m_Score = m_Margins.data();
      problem.workers.ForItems(graph.count, [&](std::ptrdiff_t i) {
        m_Margins[i] = solutions[0][i] - solutions[Largest(solutions, 1, i) - 1][i];
      });
    }
    for (std::size_t k = 0; k < problem.groups.size(); ++k)
    {
      m_Grouped += static_cast<std::ptrdiff_t>(problem.groups[k].size());
      for (const std::ptrdiff_t voxel : problem.groups[k])
      {
        m_GroupOf[voxel] = static_cast<std::uint8_t>(k + 1);
      }
    }
  }

  void
  Run(std::ptrdiff_t target)
  {
    const std::ptrdiff_t seeded = m_Problem.SeedCount(1);
    CountRanks();
    TakeAllFrom(RankWithAtMost(target - seeded));
    if (m_Problem.options.connected.Get())
    {
      OfferNeighbors();
      TakeUntil(target);
    }
    if (m_Count < target)
    {
      // These are enough even if every group is passed over.
      OfferAllFrom(RankWithAtMost(target - seeded + m_Grouped) - 1);
      TakeUntil(target);
    }
  }

private:
  static constexpr int ranks = 1024;

  static int
  RankOf(float score)
  {
    return static_cast<int>(std::min(std::max((score + 1.0F) * (0.5F * (ranks - 2)), 0.0F), ranks - 1.0F));
  }

  void
  CountRanks()
  {
    const auto count = [score = m_Score, fixed = m_Problem.fixed.data()](std::ptrdiff_t begin, std::ptrdiff_t end) {
      Counts counts(ranks, 0);
      for (std::ptrdiff_t i = begin; i < end; ++i)
      {
        if (score[i] != 0.0F && fixed[i] == 0)
        {
          ++counts[RankOf(score[i])];
        }
      }
      return counts;
    };
    m_Counts =
      m_Problem.workers.Reduce(m_Graph.count, 16 * Workers::voxelsPerBlock, Counts(ranks, 0), count, AddEach<Counts>);
    // Most are 0, and counting those one by one would make each wait for the last.
    m_Counts[RankOf(0.0F)] +=
      m_Problem.freeCount - std::accumulate(m_Counts.begin(), m_Counts.end(), std::ptrdiff_t{ 0 });
  }

  /** The lowest rank from which on there are no more free voxels than that. */
  int
  RankWithAtMost(std::ptrdiff_t most) const
  {
    int rank = ranks;
    for (; rank > 0 && m_Counts[rank - 1] <= most; --rank)
    {
      most -= m_Counts[rank - 1];
    }
    return rank;
  }

  /** The queue would take these before any others, so they need not go through it. Groups do. */
  void
  TakeAllFrom(int rank)
  {
    const Workers & workers = m_Problem.workers;
    m_Taken.resize(m_Graph.count);
    workers.ForItems(m_Graph.count,
                     [rank,
                      score = m_Score,
                      fixed = m_Problem.fixed.data(),
                      seeds = m_Problem.seeds.numbers.data(),
                      groups = m_GroupOf.data(),
                      out = m_Taken.data()](std::ptrdiff_t i) {
                       out[i] = (seeds[i] == 1) | ((RankOf(score[i]) >= rank) & ((fixed[i] | groups[i]) == 0));
                     });
    if (m_Problem.options.connected.Get())
    {
      KeepAnchored(workers, m_Problem.box.GetLattice(), m_Problem.seeds.numbers.data(), m_Taken.data());
    }
    m_Count = CountOf(m_Taken);
    workers.ForBlocks(m_Graph.count, Workers::voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      for (std::ptrdiff_t stop = 0; begin < end; begin = stop)
      {
        stop = EndOfRun(m_Regions.data(), begin, EndOfRun(m_Taken.data(), begin, end));
        for (std::ptrdiff_t i = begin; i < stop && (m_Taken[i] != 0) != (m_Regions[i] == 1); ++i)
        {
          m_Regions[i] = m_Taken[i] != 0 ? 1 : (m_Solutions.size() == 1 ? 2 : Largest(m_Solutions, 1, i));
        }
      }
    });
  }

  /** Offers the voxels that find(begin, end, add) adds for each block. */
  template <typename Find>
  void
  OfferFound(Find && find)
  {
    using Voxels = std::vector<std::ptrdiff_t>;
    const auto list = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      Voxels voxels;
      find(begin, end, [&](std::ptrdiff_t voxel) { voxels.push_back(voxel); });
      return voxels;
    };
    m_Problem.workers.Reduce(
      m_Graph.count, Workers::voxelsPerBlock, Voxels(), list, [&](Voxels &, const Voxels & part) {
        std::for_each(part.begin(), part.end(), [&](std::ptrdiff_t voxel) { Offer(voxel); });
      });
  }

  void
  OfferNeighbors()
  {
    OfferFound([&](std::ptrdiff_t begin, std::ptrdiff_t end, const auto & add) {
      ForMarked(&m_Taken[begin], end - begin, [&](std::ptrdiff_t x, int) {
        for (std::size_t k = 0; k < m_Graph.offsets.size(); ++k)
        {
          for (const std::ptrdiff_t other : { begin + x - m_Graph.offsets[k], begin + x + m_Graph.offsets[k] })
          {
            if (other >= 0 && other < m_Graph.count && m_Taken[other] == 0 &&
                m_Graph.weights[k][std::min(other, begin + x)] > 0.0F)
            {
              add(other);
            }
          }
        }
      });
    });
  }

  void
  OfferAllFrom(int rank)
  {
    OfferFound([&](std::ptrdiff_t begin, std::ptrdiff_t end, const auto & add) {
      for (std::ptrdiff_t i = begin; i < end; ++i)
      {
        if (RankOf(m_Score[i]) >= rank && m_Taken[i] == 0)
        {
          add(i);
        }
      }
    });
  }

  void
  Offer(std::ptrdiff_t voxel)
  {
    if (m_Problem.fixed[voxel] == 0 && m_Taken[voxel] == 0 && std::exchange(m_IsOffered[voxel], 1) == 0)
    {
      m_Queue.emplace(m_Score[voxel], voxel);
    }
  }

  void
  Take(std::ptrdiff_t voxel)
  {
    m_Regions[voxel] = 1;
    if (++m_Count % 4096 == 0)
    {
      m_Problem.workers.CheckAbort();
    }
    m_Graph.ForEdges(voxel, [&](std::ptrdiff_t other, float) { Offer(other); });
  }

  void
  TakeUntil(std::ptrdiff_t target)
  {
    while (m_Count < target && !m_Queue.empty())
    {
      const std::ptrdiff_t voxel = m_Queue.top().second;
      m_Queue.pop();
      if (m_GroupOf[voxel] == 0)
      {
        Take(voxel);
      }
      else if (const auto & group = m_Problem.groups[m_GroupOf[voxel] - 1];
               m_Regions[voxel] != 1 && m_Count + static_cast<std::ptrdiff_t>(group.size()) <= m_Problem.mostVoxels)
      {
        std::for_each(group.begin(), group.end(), [&](std::ptrdiff_t member) { Take(member); });
      }
    }
  }

  using Counts = std::vector<std::ptrdiff_t>;

  const Problem &             m_Problem;
  const Graph &               m_Graph;
  const std::vector<Vector> & m_Solutions;
  Regions &                   m_Regions;
  /** The object's solution or, among more labels, its margin over the best of the others. */
  const float * m_Score;
  Field         m_Margins;
  /** The free voxels of each rank of score. */
  Counts         m_Counts;
  Mask           m_GroupOf;
  std::ptrdiff_t m_Grouped{ 0 };
  /** Before the queue began. */
  Mask                                                m_Taken;
  Mask                                                m_IsOffered;
  std::priority_queue<std::pair<float, std::int32_t>> m_Queue;
  std::ptrdiff_t                                      m_Count{ 0 };
};
} // namespace

void
GrowToVolume(const Problem &             problem,
             const Graph &               graph,
             const std::vector<Vector> & solutions,
             std::ptrdiff_t              target,
             Regions &                   regions)
{
  Growth(problem, graph, solutions, regions).Run(target);
}
} // namespace varseg::normalized_cut
