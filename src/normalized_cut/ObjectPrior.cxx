// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/ObjectPrior.h"

#include "grid/Masks.h"
#include "normalized_cut/Nearness.h"
#include "statistics/LocalAppearance.h"

namespace varseg::normalized_cut
{
namespace
{
/** Strokes show only part of an object, so no look rules a voxel out beyond these log-odds. One that is surely not the
 * background's may bring it in from any distance, as along a vessel. */
constexpr float mostUnlike = 9.0F;

/** The surfaces on which the nearness is constant. One of them is about the boundary: which one depends on how close to
 * it the user drew, and that only the image can tell. */
class Contours
{
public:
  Contours(const Problem & problem, const Graph & faces, const Field & nearness, const Field & looks)
  {
    const Lattice & lattice = problem.box.GetLattice();
    Mask            within(faces.count);
    problem.workers.ForItems(faces.count, [&](std::ptrdiff_t i) {
      within[i] = static_cast<std::uint8_t>(std::clamp((nearness[i] - lowest) / gap + 1.0F, 0.0F, 1.0F * count));
    });
    const auto addBlock = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      Table changes{};
      for (std::ptrdiff_t i = begin; i < end; ++i)
      {
        changes[Likeness * rowLength + within[i]] -=
          problem.box.IsInside(i) ? std::clamp(looks[i], -oneVote, oneVote) : 0.0F;
      }
      for (int axis = 0; axis < lattice.dimension; ++axis)
      {
        const double area = std::pow(lattice.SmallestSpacing() / lattice.spacing[axis], 2);
        for (std::ptrdiff_t i = begin; i < end; ++i)
        {
          const float weight = faces.weights[axis][i];
          if (weight > 0.0F && within[i] != within[i + lattice.stride[axis]])
          {
            const auto [outer, inner] = std::minmax(within[i], within[i + lattice.stride[axis]]);
            changes[Cut * rowLength + outer] += weight;
            changes[Cut * rowLength + inner] -= weight;
            changes[Area * rowLength + outer] += area;
            changes[Area * rowLength + inner] -= area;
          }
        }
      }
      return changes;
    };
    m_Table = problem.workers.Reduce(faces.count, Workers::voxelsPerBlock, Table{}, addBlock, AddEach<Table>);
    for (double * row : { RowOf(Likeness), RowOf(Cut), RowOf(Area) })
    {
      std::partial_sum(row, row + count, row);
    }
  }

  /** The nearness at the boundary. It leaves 0 only as far as both the edges and the intensities ask. */
  float
  Boundary()
  {
    const float byEdges = OnStrongestEdges();
    const float byLooks = LevelOf(std::max_element(RowOf(Likeness), RowOf(Likeness) + count) - RowOf(Likeness));
    return std::clamp(0.0F, std::min(byEdges, byLooks), std::max(byEdges, byLooks));
  }

private:
  static constexpr float lowest = -3.0F;
  static constexpr float gap = 0.225F;
  /** The most that one voxel's looks count. */
  static constexpr float          oneVote = 3.0F;
  static constexpr std::ptrdiff_t count = 68;
  static constexpr std::ptrdiff_t rowLength = count + 1;
  /** For each contour: the sum of the looks within it, but for a constant; and the weights and area that it cuts. */
  enum Quantity : std::uint8_t
  {
    Likeness,
    Cut,
    Area
  };
  using Table = std::array<double, 3 * rowLength>;

  double *
  RowOf(Quantity quantity)
  {
    return &m_Table[quantity * rowLength];
  }
  static float
  LevelOf(std::ptrdiff_t contour)
  {
    return lowest + gap * static_cast<float>(contour);
  }

  /** Several contours may run along one edge, so those whose mean weight is nearly the least are averaged. */
  float
  OnStrongestEdges()
  {
    constexpr double sharpness = 20.0;
    double           sum = 0.0;
    double           total = std::numeric_limits<double>::min();
    for (std::ptrdiff_t contour = 0; contour < count; ++contour)
    {
      const double area = RowOf(Area)[contour];
      const double score = area > 1e-6 ? std::pow(area / std::max(RowOf(Cut)[contour], 1e-6 * area), sharpness) : 0.0;
      sum += score * LevelOf(contour);
      total += score;
    }
    return static_cast<float>(sum / total);
  }

  Table m_Table;
};

void
Shift(const Problem & problem, float by, Field & odds)
{
  problem.workers.ForItems(static_cast<std::ptrdiff_t>(odds.size()), [&, by](std::ptrdiff_t i) { odds[i] += by; });
}

/** The shift is the multiplier of a bound on the mask's volume. A range that holds already changes nothing. */
void
ShiftIntoRange(const Problem & problem, Field & odds)
{
  if (!problem.hasVolumeRange)
  {
    return;
  }
  std::vector<float> free;
  free.reserve(problem.freeCount);
  for (std::size_t i = 0; i < odds.size(); ++i)
  {
    if (problem.fixed[i] == 0)
    {
      free.push_back(odds[i]);
    }
  }
  const std::ptrdiff_t seeded = problem.SeedCount(1);
  const std::ptrdiff_t likely = std::count_if(free.begin(), free.end(), [](float one) { return one > 0.0F; });
  const std::ptrdiff_t wanted = std::clamp(likely, problem.leastVoxels - seeded, problem.mostVoxels - seeded);
  if (wanted != likely)
  {
    const auto last = free.begin() + std::min(wanted, problem.freeCount - 1);
    std::nth_element(free.begin(), last, free.end(), std::greater<>());
    Shift(problem, -*last, odds);
  }
}

/** The log-odds by local histograms of the two sides of a guess. */
Field
LocalLooks(const Problem & problem, const std::vector<Field> & channels, const Field & guess)
{
  const Lattice & lattice = problem.box.GetLattice();
  Mask            sides(lattice.count);
  problem.workers.ForItems(lattice.count, [&](std::ptrdiff_t i) {
    const std::uint8_t likelier = guess[i] > 0.0F ? LocalAppearance::Object : LocalAppearance::Background;
    sides[i] = problem.fixed[i] != 0 ? problem.seeds.numbers[i] : likelier;
  });
  // Of the side of a cube of the object's volume: about two thirds of its radius.
  constexpr double share = 0.4;
  const double     volume = static_cast<double>(CountEqual(sides, LocalAppearance::Object)) * lattice.CellVolume();
  const double     sigma = std::max(share * std::pow(volume, 1.0 / lattice.dimension), 2.0 * lattice.SmallestSpacing());
  return LocalAppearance(problem.workers, lattice, channels, sides, sigma).LogOdds(problem.workers, lattice, channels);
}
} // namespace

void
FindObjectPrior(const Problem &            problem,
                const Graph &              faces,
                const std::vector<Field> & channels,
                const Appearance &         appearance,
                Vector &                   prior)
{
  // Neighbouring voxels repeat each other's evidence, so their looks count half.
  constexpr float ofLooks = 0.5F;
  Field           looks = appearance.LogOdds();
  problem.workers.ForItems(faces.count, [&](std::ptrdiff_t i) { looks[i] = std::max(looks[i], -mostUnlike); });
  Field nearness = NearnessOdds(problem, faces, looks);
  Shift(problem, -Contours(problem, faces, nearness, looks).Boundary(), nearness);

  Field odds(faces.count);
  problem.workers.ForItems(faces.count, [&](std::ptrdiff_t i) { odds[i] = nearness[i] + ofLooks * looks[i]; });
  ShiftIntoRange(problem, odds);
  const Field local = LocalLooks(problem, channels, odds);
  // The local histograms tell more, but share the mistakes of the guess, so the seeds' keep half of their say.
  problem.workers.ForItems(faces.count,
                           [&](std::ptrdiff_t i) { odds[i] = nearness[i] + ofLooks * (0.5F * looks[i] + local[i]); });
  ShiftIntoRange(problem, odds);
  problem.workers.ForItems(faces.count, [&](std::ptrdiff_t i) { prior[i] = Logistic(odds[i]); });
}
} // namespace varseg::normalized_cut
