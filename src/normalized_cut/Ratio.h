// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Solver.h"

#include <optional>

namespace varseg::normalized_cut
{
/** The relaxed normalized cut F / G of the augmented graph, whose terminals are at x = 1 (the object) and x = 0. A
 * vector x holds those values on the seeds too. With R the free voxels' masses and mu the level,
 *
 *   F = sum of w (x_i - x_j)^2 + sum of p+ (1 - x)^2 + p- x^2
 *   G = sum of R (x - mu)^2 + mA (1 - mu)^2 + mB mu^2.
 *
 * The paper's y is (1 + b) x - b, with b = mu / (1 - mu). */
class Ratio
{
public:
  /** `toObject` is p+ and `toEither` is p+ + p-; both are 0 on the fixed voxels. */
  Ratio(const Solver & solver, Vector toObject, Vector toEither);

  double
  Numerator(const Vector & x) const;
  double
  Denominator(const Vector & x) const;
  double
  operator()(const Vector & x) const
  {
    return Numerator(x) / Denominator(x);
  }
  /** mu: the mean of x over the whole graph, unless it is fixed. */
  double
  Level(const Vector & x) const;

  /** Minus the gradient of (F - lambda G) / 2 + tilt R'x. */
  void
  Descent(double lambda, const Vector & x, Vector & out) const;
  /** The Hessian of the same, times a direction. */
  void
  Curve(double lambda, const Vector & direction, Vector & out) const;

  const Vector &
  Sink() const
  {
    return m_Sink;
  }
  /** R */
  float
  MassAt(std::ptrdiff_t voxel) const
  {
    return (m_Solver.degree[voxel] + m_Sink[voxel]) * static_cast<float>(m_Solver.fixed[voxel] == 0);
  }
  /** The same as a vector, which only some constraints need, so it is made at the first call. */
  const Vector &
  Mass() const;
  double
  FreeMass() const
  {
    return m_FreeMass;
  }
  /** The sums of p+ and of p-. */
  double
  ObjectPrior() const
  {
    return m_ObjectPrior;
  }
  double
  RestPrior() const
  {
    return m_RestPrior;
  }

  /** mA and mB */
  double                objectMass{ 0.0 };
  double                restMass{ 0.0 };
  std::optional<double> fixedLevel;
  double                tilt{ 0.0 };

private:
  /** R'x */
  double
  Weigh(const Vector & x) const;
  /** out += factor R (x - level) */
  void
  AddMass(double factor, const Vector & x, double level, Vector & out) const;

  const Solver & m_Solver;
  Vector         m_ToObject, m_Sink;
  mutable Vector m_Mass;
  double         m_FreeMass{ 0.0 };
  double         m_ObjectPrior{ 0.0 };
  double         m_RestPrior{ 0.0 };
};
} // namespace varseg::normalized_cut
