// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Constraints.h"
#include "normalized_cut/Ratio.h"

namespace varseg::normalized_cut
{
/** One constraint's term in the augmented Lagrangian: half its stiffness times the squared distance from its bounds,
 * after a shift by multiplier / stiffness. */
class Penalty
{
public:
  explicit Penalty(std::string constraint)
    : name(std::move(constraint))
  {}
  virtual ~Penalty() = default;

  /** Subtracts the term's gradient at x from `descent`, and makes x the point that the next three refer to. */
  virtual void
  Pull(const Vector & x, Vector & descent) = 0;
  /** Adds the part of its Hessian that a diagonal stands for well. */
  virtual void
  AddDiagonal(Vector & sink) = 0;
  /** Adds its Hessian times a direction. */
  virtual void
  Curve(const Vector & direction, Vector & out) = 0;
  /** Moves the multiplier to the present force. Returns how far x is from meeting the constraint, or from lying on
   * it if it pulls, as a mean distance for each voxel. */
  virtual double
  UpdateMultiplier() = 0;

  const std::string name;
  /** The stiffness over that of the objective. */
  double gain{ 10.0 };
  double lastViolation{ std::numeric_limits<double>::infinity() };
};

/** `compliance` is about c' A^-1 c for the row's coefficients c and the objective's Hessian A. */
std::unique_ptr<Penalty>
MakeRowPenalty(Row row, double compliance);

std::unique_ptr<Penalty>
MakeBoxPenalty(const Solver & solver, const Vector & mass);

std::unique_ptr<Penalty>
MakeFunctionPenalty(Solver & solver, ConvexFunction function);

/** Rows with more terms than this stay out of the preconditioner. */
constexpr std::size_t longestShortRow = 16;
} // namespace varseg::normalized_cut
