// SPDX-License-Identifier: Apache-2.0
#pragma once

// The inner loops, in Highway.

#include "normalized_cut/Graph.h"

namespace varseg::normalized_cut
{
/** One pass with the matrix A = Laplacian + diag(sink). Nodes whose `step` is 0 are fixed: they get 0, or keep x. */
struct Sweep
{
  enum Kind : std::uint8_t
  {
    /** A x */
    Product,
    /** rhs - A x */
    Residual,
    /** x + damping step (rhs - A x) */
    Relaxation
  };

  Kind          kind;
  const float * sink;
  const float * step;
  const float * x;
  const float * rhs;
  float *       out;
  float         damping{ 0.0F };
};

void
Run(const Workers & workers, const Graph & graph, const Sweep & sweep);
void
Run(const Workers & workers, const SparseGraph & graph, const Sweep & sweep);

/** The sum over edges of weight (x_i - x_j)^2, which for a mask is its cut. */
double
EdgeEnergy(const Workers & workers, const Graph & graph, const Vector & x);

double
Dot(const Workers & workers, const Vector & left, const Vector & right);

/** y = a x + b y */
void
Blend(const Workers & workers, double a, const Vector & x, double b, Vector & y);

/** out = factor left right, node by node */
void
Multiply(const Workers & workers, double factor, const Vector & left, const Vector & right, Vector & out);

/** Adds coarse[parents[i]] to each node whose `step` is not 0. A parent of -1 reads the margin's zero. */
void
AddFromParents(const Workers &              workers,
               const Buffer<std::int32_t> & parents,
               const Vector &               coarse,
               const Vector &               step,
               Vector &                     fine);

/** Turns each value v that is not negative into scale (exp(-rate v) + floor), and the others into 0. */
void
Decay(const Workers & workers, double rate, double floor, double scale, Vector & values);

/** Turns rows of `length` shares, one row for each class, into posteriors in proportion to share exp(logDensity). */
void
Posterior(const float * logDensities, int classes, std::ptrdiff_t length, float * shares);
} // namespace varseg::normalized_cut
