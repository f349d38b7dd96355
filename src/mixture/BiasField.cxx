// SPDX-License-Identifier: Apache-2.0
#include "mixture/BiasField.h"

#include "grid/Smoothing.h"
#include "mixture/Algebra.h"
#include "grid/Quantiles.h"

#include <cmath>
#include <numeric>
#include <random>

namespace varseg::mixture
{
namespace
{
/** A polynomial may dip through 0 where few voxels hold it. */
constexpr double leastField = 0.1;

/** The monomials up to a total degree, in coordinates from -1 to 1 across the lattice. The constant comes first. */
class Monomials
{
public:
  Monomials(const Lattice & lattice, int degree)
    : m_Lattice(lattice)
  {
    Index limits{};
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      limits[axis] = std::min<std::ptrdiff_t>(degree + 1, lattice.size[axis]);
    }
    const Lattice powers = lattice.Resized(limits);
    powers.ForVoxels(powers.Whole(), [&](std::ptrdiff_t, const Index & each) {
      if (std::accumulate(each.begin(), each.end(), std::ptrdiff_t{ 0 }) <= degree)
      {
        exponents.push_back(each);
      }
    });
  }

  double
  Coordinate(int axis, std::ptrdiff_t place) const
  {
    return static_cast<double>(2 * place + 1 - m_Lattice.size[axis]) / static_cast<double>(m_Lattice.size[axis]);
  }

  /** Without the powers of the axes before `firstAxis`. */
  Numbers
  At(const Index & index, int firstAxis = 0) const
  {
    Numbers values(exponents.size(), 1.0);
    for (int axis = firstAxis; axis < m_Lattice.dimension; ++axis)
    {
      std::array<double, highestBiasDegree + 1> powers{ 1.0, Coordinate(axis, index[axis]) };
      for (int power = 2; power <= highestBiasDegree; ++power)
      {
        powers[power] = powers[power - 1] * powers[1];
      }
      for (std::size_t term = 0; term < values.size(); ++term)
      {
        values[term] *= powers[exponents[term][axis]];
      }
    }
    return values;
  }

  std::vector<Index> exponents;

private:
  Lattice m_Lattice;
};

/** Draws places that are bright enough for a ratio, and flatter than most of those. */
class FlatPlaces
{
public:
  FlatPlaces(const WorkingBox & box, const Field & smooth)
    : m_Box(box)
    , m_Smooth(smooth)
  {
    constexpr std::size_t enough = 10000;
    constexpr double      flatShare = 0.3;
    constexpr float       darkShare = 0.25F; // Of the bright tissues' level.
    std::vector<Index>    sample;
    std::vector<float>    values;
    for (std::size_t trial = 0; trial < 100 * enough && sample.size() < enough; ++trial)
    {
      if (const Index index = Anywhere(); IsBright(index))
      {
        values.push_back(smooth[box.GetLattice().Offset(sample.emplace_back(index))]);
      }
    }
    m_Darkest = values.empty() ? 0.0F : darkShare * Quantile(values, 0.9);
    values.clear();
    for (const Index & index : sample)
    {
      if (IsBright(index))
      {
        values.push_back(Slope(index));
      }
    }
    m_Steepest = values.empty() ? 0.0F : Quantile(values, flatShare);
  }

  Index
  Anywhere()
  {
    return m_Box.GetLattice().IndexOf(static_cast<std::ptrdiff_t>(m_Random() % m_Box.GetLattice().count));
  }

  /** Within a fifth of each axis: far enough for the field to differ, and near enough for the tissue not to. */
  Index
  Near(Index index)
  {
    for (int axis = 0; axis < m_Box.GetLattice().dimension; ++axis)
    {
      const std::ptrdiff_t reach = 1 + m_Box.GetLattice().size[axis] / 5;
      const auto           draw = [&] { return static_cast<std::ptrdiff_t>(m_Random() % (reach + 1)); };
      index[axis] += draw();
      index[axis] -= draw();
    }
    return index;
  }

  bool
  Holds(const Index & index) const
  {
    return IsBright(index) && Slope(index) <= m_Steepest;
  }

private:
  bool
  IsInside(const Index & index) const
  {
    return m_Box.GetLattice().Contains(index) && m_Box.IsInside(m_Box.GetLattice().Offset(index));
  }
  bool
  IsBright(const Index & index) const
  {
    return IsInside(index) && m_Smooth[m_Box.GetLattice().Offset(index)] > m_Darkest;
  }

  /** The squared relative gradient, in voxels. */
  float
  Slope(const Index & index) const
  {
    const Lattice & lattice = m_Box.GetLattice();
    const float     own = m_Smooth[lattice.Offset(index)];
    float           sum = 0.0F;
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      Index before = index;
      Index after = index;
      --before[axis];
      ++after[axis];
      const float low = IsInside(before) ? m_Smooth[lattice.Offset(before)] : own;
      const float high = IsInside(after) ? m_Smooth[lattice.Offset(after)] : own;
      const float rise = (high - low) / own * (IsInside(before) && IsInside(after) ? 1.0F : 2.0F);
      sum += rise * rise;
    }
    return sum;
  }

  const WorkingBox & m_Box;
  const Field &      m_Smooth;
  /** The standard fixes its sequence, so every build draws the same. */
  std::mt19937_64 m_Random{ 1 };
  float           m_Darkest{ 0.0F };
  float           m_Steepest{ 0.0F };
};

struct Pair
{
  Numbers one;
  Numbers other;
  double  logRatio;
};

std::vector<Pair>
DrawPairs(const WorkingBox & box, const Field & smooth, const Monomials & monomials)
{
  constexpr std::size_t enough = 20000;
  constexpr int         triesNearby = 6;
  const Lattice &       lattice = box.GetLattice();
  FlatPlaces            flat(box, smooth);
  std::vector<Pair>     pairs;
  for (std::size_t trial = 0; trial < 100 * enough && pairs.size() < enough; ++trial)
  {
    const Index one = flat.Anywhere();
    for (int left = flat.Holds(one) ? triesNearby : 0; left > 0; --left)
    {
      if (const Index other = flat.Near(one); other != one && flat.Holds(other))
      {
        pairs.push_back({ monomials.At(one),
                          monomials.At(other),
                          std::log(smooth[lattice.Offset(one)] / smooth[lattice.Offset(other)]) });
      }
    }
  }
  return pairs;
}

/** One Gauss-Newton step, in which pairs that differ by well over `width` count as two tissues and have no say. Returns
 * the deviation of those that had. */
double
Improve(const Workers & workers, const std::vector<Pair> & pairs, double width, Numbers & coefficients)
{
  // The sums are the matrix, the right side and the squared error. The constant stays 1, as ratios say nothing of the
  // scale, so its place in the right side holds the weight.
  const std::size_t terms = coefficients.size();
  const std::size_t right = terms * terms;
  const auto        fieldAt = [&](const Numbers & values) {
    return std::max(std::inner_product(values.begin(), values.end(), coefficients.begin(), 0.0), leastField);
  };
  const auto addPairs = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Numbers sums(right + terms + 1, 0.0);
    Numbers slopes(terms, 0.0);
    std::for_each(pairs.begin() + begin, pairs.begin() + end, [&](const Pair & pair) {
      const double one = fieldAt(pair.one);
      const double other = fieldAt(pair.other);
      const double error = pair.logRatio - std::log(one / other);
      const double weight = std::exp(-0.5 * error * error / (width * width));
      for (std::size_t row = 1; row < terms; ++row)
      {
        slopes[row] = pair.one[row] / one - pair.other[row] / other;
      }
      for (std::size_t row = 1; row < terms; ++row)
      {
        sums[right + row] += weight * slopes[row] * error;
        for (std::size_t column = 1; column < terms; ++column)
        {
          sums[row * terms + column] += weight * slopes[row] * slopes[column];
        }
      }
      sums[right] += weight;
      sums.back() += weight * error * error;
    });
    return sums;
  };
  constexpr std::ptrdiff_t pairsPerBlock = 2000;
  Numbers                  sums = workers.Reduce(static_cast<std::ptrdiff_t>(pairs.size()),
                                pairsPerBlock,
                                Numbers(right + terms + 1, 0.0),
                                addPairs,
                                AddEach<Numbers>);
  const double             deviation = std::sqrt(sums.back() / std::max(std::exchange(sums[right], 0.0), 1e-30));
  const auto               middle = sums.begin() + static_cast<std::ptrdiff_t>(right);
  AddEach(coefficients, SolveSymmetric({ sums.begin(), middle }, { middle, sums.end() - 1 }));
  return deviation;
}

Numbers
FitCoefficients(const Workers & workers, const std::vector<Pair> & pairs, std::size_t terms)
{
  // The width begins at what a strong field does to a pair, and ends well below the step between two tissues.
  constexpr double firstWidth = 0.15;
  constexpr double lastWidth = 0.06;
  constexpr double narrowest = 0.01;
  constexpr int    steps = 16;
  Numbers          coefficients(terms, 0.0);
  coefficients[0] = 1.0;
  double width = firstWidth;
  for (int step = 0; step < steps && pairs.size() > terms; ++step)
  {
    const double deviation = Improve(workers, pairs, width, coefficients);
    width = std::max(0.75 * width, std::clamp(2.0 * deviation, narrowest, lastWidth));
  }
  return coefficients;
}
} // namespace

Field
FitBiasField(const WorkingBox & box, Field intensities, int degree)
{
  const Lattice & lattice = box.GetLattice();
  const Workers   workers = box.GetWorkers();
  const Monomials monomials(lattice, degree);
  SmoothGaussian(workers, lattice, lattice.SmallestSpacing(), box.GetMask(), intensities);
  const Numbers coefficients =
    FitCoefficients(workers, DrawPairs(box, intensities, monomials), monomials.exponents.size());

  Field      field = std::move(intensities);
  const auto fillRow = [&](double & total, std::ptrdiff_t offset, const Index & index) {
    const Numbers factors = monomials.At(index, 1);
    Numbers       alongRow(degree + 1, 0.0);
    for (std::size_t term = 0; term < factors.size(); ++term)
    {
      alongRow[degree - monomials.exponents[term][0]] += factors[term] * coefficients[term];
    }
    for (std::ptrdiff_t x = 0; x < lattice.size[0]; ++x)
    {
      const auto horner = [at = monomials.Coordinate(0, x)](double sum, double next) { return sum * at + next; };
      field[offset + x] =
        static_cast<float>(std::max(std::accumulate(alongRow.begin(), alongRow.end(), 0.0, horner), leastField));
      total += box.IsInside(offset + x) ? field[offset + x] : 0.0F;
    }
  };
  const double total = workers.ReduceRows(lattice, 0.0, fillRow, [](double & all, double part) { all += part; });
  workers.ForItems(lattice.count,
                   [&, scale = static_cast<float>(static_cast<double>(box.InsideCount()) / total)](
                     std::ptrdiff_t offset) { field[offset] *= scale; });
  return field;
}
} // namespace varseg::mixture
