#include "mixture/BiasField.h"

#include <numeric>

namespace varseg::mixture
{
namespace
{
/** A polynomial may dip through 0 where few voxels hold it. */
constexpr float leastField = 0.1F;

using PowerSums = std::array<double, 2 * BiasField::highestDegree + 1>;

double
Coordinate(std::ptrdiff_t index, std::ptrdiff_t size)
{
  return static_cast<double>(2 * index + 1 - size) / static_cast<double>(size);
}

/** The sums of the values times each power of the coordinates. */
PowerSums
SumPowers(const std::vector<float> & values, const float * coordinates, int degree)
{
  PowerSums sums{};
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    double term = values[i];
    for (int power = 0; power <= degree; ++power, term *= coordinates[i])
    {
      sums[power] += term;
    }
  }
  return sums;
}
} // namespace

void
BiasField::Equations::Add(const Equations & other)
{
  std::transform(matrix.begin(), matrix.end(), other.matrix.begin(), matrix.begin(), std::plus<>());
  std::transform(right.begin(), right.end(), other.right.begin(), right.begin(), std::plus<>());
}

BiasField::BiasField(const Lattice & lattice, int channels, int degree)
  : m_Lattice(lattice)
  , m_Channels(channels)
  , m_Degree(degree)
{
  Index limits{};
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    limits[axis] = std::min<std::ptrdiff_t>(degree + 1, lattice.size[axis]);
  }
  const Lattice powers = lattice.Resized(limits);
  powers.ForVoxels(powers.Whole(), [&](std::ptrdiff_t, const Index & exponents) {
    if (std::accumulate(exponents.begin(), exponents.end(), std::ptrdiff_t{ 0 }) <= degree)
    {
      m_Exponents.push_back(exponents);
    }
  });
  m_Coefficients.assign(m_Exponents.size() * channels, 0.0);
  for (std::size_t i = 0; i < m_Coefficients.size(); i += m_Exponents.size())
  {
    m_Coefficients[i] = 1.0;
  }
  for (std::ptrdiff_t x = 0; x < lattice.size[0] + 2 * packet; ++x)
  {
    m_Coordinates[x & 1].push_back(static_cast<float>(Coordinate(x, lattice.size[0])));
  }
}

const float *
BiasField::Coordinates(const Run & run) const
{
  const std::ptrdiff_t x = run.offset % m_Lattice.size[0];
  return &m_Coordinates[x & 1][x / 2];
}

Numbers
BiasField::RowFactors(const Run & run) const
{
  const Index index = m_Lattice.IndexOf(run.offset);
  Numbers     factors(m_Exponents.size(), 1.0);
  for (int axis = 1; axis < m_Lattice.dimension; ++axis)
  {
    std::array<double, highestDegree + 1> powers{ 1.0, Coordinate(index[axis], m_Lattice.size[axis]) };
    for (int power = 2; power <= m_Degree; ++power)
    {
      powers[power] = powers[power - 1] * powers[1];
    }
    for (std::size_t term = 0; term < factors.size(); ++term)
    {
      factors[term] *= powers[m_Exponents[term][axis]];
    }
  }
  return factors;
}

void
BiasField::Evaluate(const Run & run, Planes field) const
{
  const Numbers factors = RowFactors(run);
  for (int channel = 0; channel < m_Channels; ++channel)
  {
    std::array<float, highestDegree + 1> alongRow{};
    for (std::size_t term = 0; term < factors.size(); ++term)
    {
      alongRow[m_Exponents[term][0]] +=
        static_cast<float>(factors[term] * m_Coefficients[channel * factors.size() + term]);
    }
    EvaluatePolynomial(alongRow.data(), m_Degree, leastField, Coordinates(run), run.length, field[channel]);
  }
}

BiasField::Equations
BiasField::NoEquations() const
{
  return { Numbers(Unknowns() * Unknowns(), 0.0), Numbers(Unknowns(), 0.0) };
}

void
BiasField::AddEquations(const Run &          run,
                        const Observations & observed,
                        const Gaussians &    gaussians,
                        Planes               posteriors,
                        Equations &          equations) const
{
  const Numbers     factors = RowFactors(run);
  const std::size_t terms = factors.size();
  for (int pair = 0; pair < m_Channels * m_Channels; ++pair)
  {
    const int          a = pair / m_Channels;
    const int          b = pair % m_Channels;
    std::vector<float> curvature(run.count, 0.0F);
    std::vector<float> slope(run.count, 0.0F);
    for (int j = 0; j < static_cast<int>(gaussians.size()); ++j)
    {
      const auto scale = static_cast<float>(gaussians[j].mean[a] * gaussians[j].precision[pair]);
      const auto mean = static_cast<float>(gaussians[j].mean[b]);
      for (std::ptrdiff_t i = 0; i < run.count; ++i)
      {
        const float weight = scale * posteriors[j][i] * observed.typical[i];
        curvature[i] += weight * mean;
        slope[i] += weight * (observed.features[b][i] - observed.bias[b][i] * mean);
      }
    }
    const PowerSums curvatures = SumPowers(curvature, Coordinates(run), 2 * m_Degree);
    const PowerSums slopes = SumPowers(slope, Coordinates(run), m_Degree);
    for (std::size_t row = 0; row < terms; ++row)
    {
      equations.right[a * terms + row] += factors[row] * slopes[m_Exponents[row][0]];
      double * entries = &equations.matrix[(a * terms + row) * Unknowns() + b * terms];
      for (std::size_t column = 0; column < terms; ++column)
      {
        entries[column] += factors[row] * factors[column] * curvatures[m_Exponents[row][0] + m_Exponents[column][0]];
      }
    }
  }
}

void
BiasField::Fit(const Equations & equations)
{
  const Numbers change = SolveSymmetric(equations.matrix, equations.right);
  std::transform(change.begin(), change.end(), m_Coefficients.begin(), m_Coefficients.begin(), std::plus<>());
}
} // namespace varseg::mixture
