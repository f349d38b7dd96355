// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Levels.h"

#include "grid/Frame.h"
#include "grid/Masks.h"

#include <map>

namespace varseg::normalized_cut
{
namespace
{
/** Adds each value, or each pair of them, to its sum. */
template <typename T>
void
AddRow(const T * values, std::ptrdiff_t length, bool inPairs, T * sums)
{
  for (std::ptrdiff_t x = 0; inPairs && x < length / 2; ++x)
  {
    sums[x] += values[2 * x] + values[2 * x + 1];
  }
  for (std::ptrdiff_t x = inPairs ? length / 2 * 2 : 0; x < length; ++x)
  {
    sums[inPairs ? x / 2 : x] += values[x];
  }
}

/** A level's means keep its edges where they are, and calm its noise. A voxel with seeds of two labels has none. */
Level
Coarsen(const Workers & workers, const LevelView & fine, const Box & window, const Lattice & lattice)
{
  Level coarse{ lattice, {}, Mask(lattice.count), Mask(lattice.count), Field(fine.map ? lattice.count : 0) };
  std::vector<std::pair<const float *, float *>> averaged;
  for (const Field & plane : fine.planes)
  {
    averaged.emplace_back(plane.data(), coarse.planes.emplace_back(lattice.count).data());
  }
  if (fine.map)
  {
    averaged.emplace_back(fine.map, coarse.map.data());
  }
  const Lattice part = fine.lattice.Cropped(window);
  const Index   halvings = Halvings(lattice, part);
  const Mask    allInside(part.size[0], 1);
  workers.ForRows(lattice, [&, length = part.size[0], shift = halvings[0]](std::ptrdiff_t offset, const Index & index) {
    const std::ptrdiff_t width = lattice.size[0];
    Mask                 isContested(width, 0);
    std::uint8_t *       seeds = &coarse.seeds[offset];
    std::uint8_t *       counts = &coarse.inside[offset];
    std::fill_n(seeds, width, 0);
    std::fill_n(counts, width, 0);
    for (const auto & plane : averaged)
    {
      std::fill_n(plane.second + offset, width, 0.0F);
    }
    ForWindowRows(fine.lattice, window, halvings, index, [&](std::ptrdiff_t row, const Index &) {
      for (const auto & [values, sums] : averaged)
      {
        AddRow(values + row, length, shift > 0, sums + offset);
      }
      AddRow(fine.inside ? fine.inside + row : allInside.data(), length, shift > 0, counts);
      ForMarked(fine.seeds + row, length, [&](std::ptrdiff_t x, std::uint8_t seed) {
        const std::uint8_t other = std::exchange(seeds[x >> shift], seed);
        isContested[x >> shift] |= static_cast<std::uint8_t>(other != 0 && other != seed);
      });
    });
    for (const auto & plane : averaged)
    {
      float * sums = plane.second + offset;
      std::transform(
        sums, sums + width, counts, sums, [](float sum, float count) { return sum / std::max(count, 1.0F); });
    }
    std::transform(counts, counts + width, counts, [](std::uint8_t count) { return count != 0; });
    std::transform(seeds, seeds + width, isContested.begin(), seeds, [](auto seed, auto is) { return is ? 0 : seed; });
  });
  return coarse;
}

bool
KeepsEveryLabel(const Problem & problem, const Level & level)
{
  for (int label = 1; label <= problem.seeds.Count(); ++label)
  {
    if (CountEqual(level.seeds, static_cast<std::uint8_t>(label)) == 0)
    {
      return false;
    }
  }
  return CountOf(level.seeds) < CountOf(level.inside);
}

using ParentOf = std::function<std::ptrdiff_t(std::ptrdiff_t)>;

/** Where a group shares a coarse voxel with a seed, the seed has it. */
Mask
GroupsOn(const Level & level, const Groups & groups, const ParentOf & parentOf)
{
  Mask numbers(level.lattice.count, 0);
  for (std::size_t k = 0; k < groups.size(); ++k)
  {
    for (const std::ptrdiff_t voxel : groups[k])
    {
      const std::ptrdiff_t parent = parentOf(voxel);
      numbers[parent] = level.seeds[parent] == 0 ? static_cast<std::uint8_t>(k + 1) : 0;
    }
  }
  return numbers;
}

/** Each voxel stands at its parent's value. A row that is then constant is left to the finest level. */
std::vector<Row>
RowsOn(const Problem & coarse, const std::vector<Row> & rows, const ParentOf & parentOf)
{
  std::vector<Row> kept;
  for (const Row & row : rows)
  {
    std::map<std::ptrdiff_t, double> sums;
    for (const auto & [voxel, coefficient] : row.terms)
    {
      sums[parentOf(voxel)] += coefficient;
    }
    Row summed{ row.name, {}, row.lower, row.upper };
    for (const auto & [parent, coefficient] : sums)
    {
      if (coarse.seeds.numbers[parent] == 1)
      {
        summed.lower -= coefficient;
        summed.upper -= coefficient;
      }
      else if (coarse.fixed[parent] == 0 && std::abs(coefficient) > 1e-6)
      {
        summed.terms.emplace_back(parent, coefficient);
      }
    }
    if (!summed.terms.empty())
    {
      kept.push_back(std::move(summed));
    }
  }
  return kept;
}

/** All that names a place or a volume is carried over apart, in the level's own voxels. */
Options
OptionsOn(const Problem & outer, const Level & level)
{
  Options options = outer.options;
  options.seeds = {};
  options.box.clear();
  options.maskLabels.clear();
  options.volumeRange = {};
  options.linearConstraints.clear();
  options.terminalWeight = outer.raisesTerminals ? itk::AutoValue<double>() : options.terminalWeight;
  if (options.priorWeight.IsGiven() || !outer.HasSeeds())
  {
    const double weight = options.priorWeight.IsGiven() ? options.priorWeight.Get() : outer.AutomaticPriorWeight();
    options.priorWeight = std::min(weight * PriorGrowth(level.lattice, outer.box.GetLattice()), 1e6);
  }
  return options;
}
} // namespace

bool
IsLarge(const Lattice & lattice, std::ptrdiff_t count)
{
  // A photo's thin parts need its pixels, and a volume's seldom do.
  constexpr std::ptrdiff_t comfortablePicture = 400000;
  constexpr std::ptrdiff_t comfortableVolume = 100000;
  return count > (lattice.dimension == 2 ? comfortablePicture : comfortableVolume) && lattice.size[1] > 1;
}

std::deque<Level>
LevelsWithin(const Problem & problem, const LevelView & image, const Box & window)
{
  std::deque<Level> levels;
  const Lattice     part = image.lattice.Cropped(window);
  for (std::ptrdiff_t count = part.count; IsLarge(part, count); count = CountOf(levels.back().inside))
  {
    const Lattice & last = levels.empty() ? part : levels.back().lattice;
    const Lattice   halved = Halved(last);
    if (halved.count == last.count)
    {
      break;
    }
    Level next = levels.empty() ? Coarsen(problem.workers, image, window, halved)
                                : Coarsen(problem.workers, levels.back().View(), last.Whole(), halved);
    if (!KeepsEveryLabel(problem, next))
    {
      break;
    }
    levels.push_back(std::move(next));
  }
  if (levels.empty() && part.count < image.lattice.count)
  {
    if (Level cropped = Coarsen(problem.workers, image, window, part); KeepsEveryLabel(problem, cropped))
    {
      levels.push_back(std::move(cropped));
    }
  }
  return levels;
}

LevelProblem::LevelProblem(const Problem & outer, const Box & window, const Level & level)
  : m_Options(OptionsOn(outer, level))
{
  const Lattice & finest = outer.box.GetLattice();
  const Index     halvings = Halvings(level.lattice, finest);
  const ParentOf  parentOf = [&](std::ptrdiff_t voxel) {
    Index index = finest.IndexOf(voxel);
    std::transform(index.begin(), index.end(), window.begin.begin(), index.begin(), std::minus<>());
    return level.lattice.Offset(Coarsened(index, halvings));
  };
  if (!outer.groups.empty())
  {
    m_Groups = GroupsOn(level, outer.groups, parentOf);
  }
  DescribeImages(outer, level);
  Problem & problem = m_Problem.emplace(m_Job, m_Options);
  problem.values = outer.values;
  problem.objectConstraints.rows = RowsOn(problem, outer.objectConstraints.rows, parentOf);
  problem.hasVolumeRange = outer.hasVolumeRange;
  const auto inCoarseVoxels = [&](std::ptrdiff_t voxels) {
    const std::ptrdiff_t seeded = problem.SeedCount(1);
    const double         volume = static_cast<double>(voxels) * finest.CellVolume();
    return std::clamp<std::ptrdiff_t>(
      std::llround(volume / level.lattice.CellVolume()), seeded, seeded + problem.freeCount);
  };
  problem.leastVoxels = inCoarseVoxels(outer.leastVoxels);
  problem.mostVoxels = inCoarseVoxels(outer.mostVoxels);
  if (!m_Options.priorWeight.IsGiven())
  {
    m_Options.priorWeight = problem.AutomaticPriorWeight();
  }
}

void
LevelProblem::DescribeImages(const Problem & outer, const Level & level)
{
  const std::size_t channels = level.planes.size();
  m_Pixels.resize(level.lattice.count * channels);
  for (std::size_t channel = 0; channel < channels; ++channel)
  {
    outer.workers.ForItems(level.lattice.count,
                           [&](std::ptrdiff_t i) { m_Pixels[i * channels + channel] = level.planes[channel][i]; });
  }
  const Geometry geometry = GeometryOf(level.lattice);
  m_Job.image = { geometry, m_Pixels.data(), Scalar::Float, static_cast<unsigned int>(channels) };
  m_Job.inputs["MaskImage"] = { geometry, level.inside.data(), Scalar::UInt8 };
  if (outer.HasSeeds())
  {
    m_Job.inputs["SeedImage"] = { geometry, level.seeds.data(), Scalar::UInt8 };
  }
  if (!level.map.empty())
  {
    m_Job.inputs["PriorImage"] = { geometry, level.map.data(), Scalar::Float };
  }
  if (!m_Groups.empty())
  {
    m_Job.inputs["GroupImage"] = { geometry, m_Groups.data(), Scalar::UInt8 };
  }
  const Job & job = outer.box.GetJob();
  m_Job.summary = &m_Summary;
  m_Job.threads = job.threads;
  m_Job.runOnThreads = job.runOnThreads;
  m_Job.isAborted = job.isAborted;
}
} // namespace varseg::normalized_cut
