// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Lattice.h"

#include <functional>
#include <numeric>

namespace varseg
{
struct Job;

/** Merges two vectors of partial sums. */
template <typename Sums>
void
AddEach(Sums & total, const Sums & part)
{
  std::transform(total.begin(), total.end(), part.begin(), total.begin(), std::plus<>());
}

/** The job's threads. Work is cut into blocks that do not depend on how many there are, and partial results merge in
 * block order, so results agree to the bit. Every call also obeys an abort between blocks. Calls do not nest. */
class Workers
{
public:
  /** Enough voxels to outweigh waking a thread. */
  static constexpr std::ptrdiff_t voxelsPerBlock = 16384;

  /** The calling thread alone. */
  Workers() = default;
  explicit Workers(const Job & job)
    : m_Job(&job)
  {}

  /** Throws Aborted if the user asked. Long serial loops call this, from any thread. */
  void
  CheckAbort() const;

  /** Calls work(task) for each task from 0 to tasks - 1. */
  void
  ForEach(std::ptrdiff_t tasks, const std::function<void(std::ptrdiff_t)> & work) const;

  /** Calls work(begin, end) for consecutive blocks of `grain` items. */
  template <typename Work>
  void
  ForBlocks(std::ptrdiff_t count, std::ptrdiff_t grain, Work && work) const
  {
    ForEach((count + grain - 1) / grain,
            [&](std::ptrdiff_t block) { work(block * grain, std::min(count, (block + 1) * grain)); });
  }

  /** Folds each block's work(begin, end) into `total` by merge(total, part). */
  template <typename T, typename Work, typename Merge>
  T
  Reduce(std::ptrdiff_t count, std::ptrdiff_t grain, T total, Work && work, Merge && merge) const
  {
    std::vector<T> parts((count + grain - 1) / grain);
    ForBlocks(count, grain, [&](std::ptrdiff_t begin, std::ptrdiff_t end) { parts[begin / grain] = work(begin, end); });
    for (const T & part : parts)
    {
      merge(total, part);
    }
    return total;
  }

  template <typename Work>
  double
  Sum(std::ptrdiff_t count, std::ptrdiff_t grain, Work && work) const
  {
    return Reduce(count, grain, 0.0, work, [](double & total, double part) { total += part; });
  }

  /** Calls visit(i) for each of `count` voxels, or other items as small. */
  template <typename Visit>
  void
  ForItems(std::ptrdiff_t count, Visit && visit) const
  {
    ForBlocks(count, voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      // A copy, so that the compiler knows that no store changes what it captured.
      auto own = visit;
      for (std::ptrdiff_t i = begin; i < end; ++i)
      {
        own(i);
      }
    });
  }

  /** The sum of term(i) over the same. */
  template <typename Term>
  double
  SumItems(std::ptrdiff_t count, Term && term) const
  {
    return Sum(count, voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      // Several running sums, so that no addition waits for the one before.
      constexpr std::ptrdiff_t ways = 8;
      std::array<double, ways> sums{};
      for (; begin + ways <= end; begin += ways)
      {
        for (std::ptrdiff_t way = 0; way < ways; ++way)
        {
          sums[way] += term(begin + way);
        }
      }
      for (; begin < end; ++begin)
      {
        sums[0] += term(begin);
      }
      return std::accumulate(sums.begin(), sums.end(), 0.0);
    });
  }

  static std::ptrdiff_t
  RowsPerBlock(const Lattice & lattice)
  {
    return std::max<std::ptrdiff_t>(voxelsPerBlock / lattice.size[0], 1);
  }

  /** Calls visit(offset, index) with the first voxel of every row. */
  template <typename Visit>
  void
  ForRows(const Lattice & lattice, Visit && visit) const
  {
    ForBlocks(lattice.Rows(), RowsPerBlock(lattice), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      lattice.ForRows(begin, end, visit);
    });
  }

  /** Like ForRows, with visit(part, offset, index) adding to a block's copy of `zero`. */
  template <typename T, typename Visit, typename Merge>
  T
  ReduceRows(const Lattice & lattice, const T & zero, Visit && visit, Merge && merge) const
  {
    const auto block = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      T part = zero;
      lattice.ForRows(begin, end, [&](std::ptrdiff_t offset, const Index & index) { visit(part, offset, index); });
      return part;
    };
    return Reduce(lattice.Rows(), RowsPerBlock(lattice), zero, block, merge);
  }

private:
  const Job * m_Job{ nullptr };
};
} // namespace varseg
