// SPDX-License-Identifier: Apache-2.0
#pragma once

// The vector loops over the band's packets. Lengths are in units of the smallest spacing. Compact arrays are indexed
// by slot, and at the domain's border the function and the edges repeat while no flux leaves.

#include "level_set/Front.h"

namespace varseg::level_set
{
/** Some of a front's packets: its words from `begin` up to `end`. */
struct Packets
{
  const BitGrid & grid;
  const Front &   front;
  std::ptrdiff_t  begin;
  std::ptrdiff_t  end;
};

/** A compact array for each axis. */
using Normals = std::array<float *, maxDimension>;

/** One channel's part of the region term: a grey level for each voxel, and each level's vote for the object. */
struct RegionChannel
{
  static constexpr int levelCount = 256;

  Buffer<std::uint8_t>          levels;
  std::array<float, levelCount> votes{};
};

/** The energy's weights and images. */
struct Energy
{
  double distanceWeight{ 0.0 };
  double lengthWeight{ 0.0 };
  double smoothing{ 1.0 };
  double areaWeight{ 0.0 };
  double regionWeight{ 0.0 };
  /** Let the front cross between thick slices, where the delta function is 0 on both sides. */
  bool bridgesSlices{ false };
  /** The edge indicator g, padded like the function. */
  Field                      edges;
  std::vector<RegionChannel> regions;
};

void
ComputeNormals(const Packets & packets, const Normals & normals);

/** The L2 gradient, which is 0 off the band. */
void
ComputeGradient(const Packets & packets, const Energy & energy, const Normals & normals, float * gradient);

/** (I - Laplacian) times values that are 0 off the band; with null values, that matrix's diagonal. */
void
ApplyOperator(const Packets & packets, const float * values, float * result);

/** One step of Chebyshev's iteration: the residual loses the operator times `direction`, `next` becomes
 * momentum * direction + rate * residual, and the solution gains `next`. */
struct ChebyshevStep
{
  double        momentum;
  double        rate;
  const float * direction;
  float *       next;
  float *       residual;
  float *       solution;
};
void
TakeChebyshevStep(const Packets & packets, const ChebyshevStep & step);

/** Moves the function against the gradient, within -limit to limit, and writes each packet's new signs. */
void
Descend(const Packets & packets, const float * gradient, double timeStep, float limit, float * function, Word * signs);
} // namespace varseg::level_set
