#pragma once

#include "mixture/Kernels.h"

namespace varseg::mixture
{
/** A multiplicative polynomial field for each channel, in coordinates from -1 to 1 across the lattice. */
class BiasField
{
public:
  /** The normal equations for a change of the coefficients of all channels. */
  struct Equations
  {
    Numbers matrix;
    Numbers right;
    void
    Add(const Equations & other);
  };

  BiasField() = default;
  /** The field is 1 at first. */
  BiasField(const Lattice & lattice, int channels, int degree);

  bool
  IsFlat() const
  {
    return m_Degree == 0;
  }
  std::size_t
  Unknowns() const
  {
    return m_Coefficients.size();
  }
  /** Fills a plane for each channel with the field along a run. */
  void
  Evaluate(const Run & run, Planes field) const;

  Equations
  NoEquations() const;
  void
  AddEquations(const Run &          run,
               const Observations & observed,
               const Gaussians &    gaussians,
               Planes               posteriors,
               Equations &          equations) const;
  void
  Fit(const Equations & equations);

  static constexpr int highestDegree = 6;

private:
  /** Each term without its power of the first coordinate, which alone varies along a run. */
  Numbers
  RowFactors(const Run & run) const;
  const float *
  Coordinates(const Run & run) const;

  Lattice            m_Lattice;
  int                m_Channels{ 0 };
  int                m_Degree{ 0 };
  std::vector<Index> m_Exponents;
  Numbers            m_Coefficients;
  /** The first coordinate of a row's even voxels, and of its odd ones. */
  std::array<std::vector<float>, 2> m_Coordinates;
};
} // namespace varseg::mixture
