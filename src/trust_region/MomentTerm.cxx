// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Terms.h"

#include <cmath>

namespace varseg::trust_region
{
namespace
{
using Position = std::array<double, maxDimension>;
using Sums = std::vector<double>;

/** An earlier monomial times one more coordinate. The first of a list is the constant 1. */
struct Monomial
{
  std::size_t  parent;
  int          axis;
  unsigned int order;
  /** The power of `axis`, which is the monomial's last. */
  int power;
  /** How many orders of its factors there are. Weighting by it makes the distance the same under rotation. */
  double orderings;
};

std::vector<Monomial>
MonomialsUpTo(int dimension, unsigned int order)
{
  std::vector<Monomial> monomials{ { 0, 0, 0, 0, 1.0 } };
  for (std::size_t number = 0; monomials[number].order < order; ++number)
  {
    const Monomial parent = monomials[number];
    for (int axis = parent.axis; axis < dimension; ++axis)
    {
      const int power = axis == parent.axis ? parent.power + 1 : 1;
      monomials.push_back({ number, axis, parent.order + 1, power, parent.orderings * (parent.order + 1) / power });
    }
  }
  return monomials;
}

class MomentTerm : public Term
{
public:
  MomentTerm(double weight, const Level & level, unsigned int order, bool normalize)
    : m_Weight(weight)
    , m_Lattice(level.lattice)
    , m_Monomials(MonomialsUpTo(m_Lattice.dimension, 2))
  {
    for (int axis = 0; axis < m_Lattice.dimension; ++axis)
    {
      m_Map[axis][axis] = 1.0;
    }
    const Change start = Filling(level.start);
    Whiten(Moments(SumsOf(start)));
    m_IsNormalized = normalize;
    m_Monomials = MonomialsUpTo(m_Lattice.dimension, order);
    m_Target = Moments(SumsOf(start));
    m_Sums.assign(m_Monomials.size(), 0.0);
  }

  double
  ValueAfter(const Change & change) const override
  {
    Sums sums = SumsOf(change);
    AddEach(sums, m_Sums);
    const Sums moments = Moments(sums);
    double     value = 0.0;
    for (std::size_t m = 1; m < moments.size(); ++m)
    {
      value += 0.5 * WeightOf(m) * std::pow(moments[m] - m_Target[m], 2);
    }
    return value;
  }

  void
  Apply(const Change & change) override
  {
    AddEach(m_Sums, SumsOf(change));
  }

  void
  AddGradient(const Workers & workers, Band & band) const override
  {
    const Sums slopes = Slopes();
    workers.ForBlocks(
      static_cast<std::ptrdiff_t>(band.packets.size()), 512, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
        using Row = std::array<double, packetSize>;
        std::vector<Row> values(m_Monomials.size());
        values[0].fill(1.0);
        for (Packet * packet = &band.packets[begin]; packet != band.packets.data() + end; ++packet)
        {
          const Position first = PositionOf(packet->offset);
          Row            gradient;
          gradient.fill(slopes[0]);
          for (std::size_t m = 1; m < values.size(); ++m)
          {
            const int axis = m_Monomials[m].axis;
            const Row parent = values[m_Monomials[m].parent];
            for (int lane = 0; lane < packetSize; ++lane)
            {
              values[m][lane] = parent[lane] * (first[axis] + lane * m_Map[axis][0]);
              gradient[lane] += slopes[m] * values[m][lane];
            }
          }
          std::transform(
            packet->cost.begin(), packet->cost.end(), gradient.begin(), packet->cost.begin(), std::plus<>());
        }
      });
  }

private:
  Position
  PositionOf(std::ptrdiff_t offset) const
  {
    const Index index = m_Lattice.IndexOf(offset);
    Position    position{};
    for (int row = 0; row < m_Lattice.dimension; ++row)
    {
      for (int axis = 0; axis <= row; ++axis)
      {
        position[row] += m_Map[row][axis] * (static_cast<double>(index[axis]) - m_Center[axis]);
      }
    }
    return position;
  }

  Sums
  SumsOf(const Change & change) const
  {
    Sums sums(m_Monomials.size(), 0.0);
    Sums values(sums.size());
    for (const auto * voxels : { &change.added, &change.removed })
    {
      values[0] = voxels == &change.added ? 1.0 : -1.0;
      for (const std::ptrdiff_t offset : *voxels)
      {
        const Position position = PositionOf(offset);
        for (std::size_t m = 1; m < sums.size(); ++m)
        {
          values[m] = values[m_Monomials[m].parent] * position[m_Monomials[m].axis];
        }
        AddEach(sums, values);
      }
    }
    return sums;
  }

  /** Where the monomials of first order are. */
  static std::size_t
  Linear(int axis)
  {
    return axis + 1;
  }

  /** Normalised, the second order is the covariance and the others are means. */
  Sums
  Moments(Sums sums) const
  {
    for (std::size_t m = 1; m < sums.size() && m_IsNormalized; ++m)
    {
      sums[m] /= sums[0];
      if (m_Monomials[m].order == 2)
      {
        sums[m] -= sums[m_Monomials[m].parent] * sums[Linear(m_Monomials[m].axis)];
      }
    }
    return sums;
  }

  double
  WeightOf(std::size_t m) const
  {
    return m_Weight * (m_IsNormalized ? m_Monomials[m].orderings / std::tgamma(m_Monomials[m].order + 1.0) : 1.0);
  }

  /** The gradient at a voxel is the sum of these times its monomials. */
  Sums
  Slopes() const
  {
    const Sums moments = Moments(m_Sums);
    Sums       slopes(moments.size(), 0.0);
    for (std::size_t m = 1; m < slopes.size(); ++m)
    {
      slopes[m] = WeightOf(m) * (moments[m] - m_Target[m]);
      if (m_IsNormalized && m_Monomials[m].order == 2)
      {
        slopes[m_Monomials[m].parent] -= slopes[m] * moments[Linear(m_Monomials[m].axis)];
        slopes[Linear(m_Monomials[m].axis)] -= slopes[m] * moments[m_Monomials[m].parent];
      }
    }
    for (std::size_t m = 1; m < slopes.size() && m_IsNormalized; ++m)
    {
      slopes[m] /= m_Sums[0];
      slopes[0] -= slopes[m] * m_Sums[m] / m_Sums[0];
    }
    return slopes;
  }

  /** Sets the map to the inverse of the covariance's Cholesky factor, by Gram-Schmidt. Adding a voxel's own variance
   * lets a start of a single slice work. */
  void
  Whiten(const Sums & moments)
  {
    std::array<Position, maxDimension> covariance{};
    for (std::size_t m = Linear(m_Lattice.dimension); m < moments.size(); ++m)
    {
      const int row = m_Monomials[m].axis;
      const int column = m_Monomials[m_Monomials[m].parent].axis;
      covariance[row][column] = covariance[column][row] = moments[m] + (row == column ? 1.0 / 12 : 0.0);
    }
    const auto product = [&](const Position & a, const Position & b) {
      double sum = 0.0;
      for (int entry = 0; entry < maxDimension * maxDimension; ++entry)
      {
        sum +=
          a[entry / maxDimension] * covariance[entry / maxDimension][entry % maxDimension] * b[entry % maxDimension];
      }
      return sum;
    };
    for (int row = 0; row < m_Lattice.dimension; ++row)
    {
      m_Center[row] = moments[Linear(row)];
      for (int earlier = 0; earlier <= row; ++earlier)
      {
        const double overlap = product(m_Map[row], m_Map[earlier]);
        for (int axis = 0; axis <= row; ++axis)
        {
          m_Map[row][axis] =
            earlier < row ? m_Map[row][axis] - overlap * m_Map[earlier][axis] : m_Map[row][axis] / std::sqrt(overlap);
        }
      }
    }
  }

  double                m_Weight;
  Lattice               m_Lattice;
  bool                  m_IsNormalized{ true };
  std::vector<Monomial> m_Monomials;
  /** A position is the lower-triangular map of the index less the centre. */
  std::array<Position, maxDimension> m_Map{};
  Position                           m_Center{};
  Sums                               m_Target;
  Sums                               m_Sums;
};
} // namespace

std::unique_ptr<Term>
MakeMomentTerm(double weight, const Level & level, unsigned int order, bool normalize)
{
  return std::make_unique<MomentTerm>(weight, level, order, normalize);
}
} // namespace varseg::trust_region
