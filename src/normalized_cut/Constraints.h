// SPDX-License-Identifier: Apache-2.0
#pragma once

// The user's constraints, in the terms of the working box.

#include "grid/Inputs.h"
#include "itkDinkelbachNormalizedCutOptions.h"
#include "normalized_cut/Multigrid.h"

namespace varseg::normalized_cut
{
using Options = itk::DinkelbachNormalizedCutOptions;

/** lower <= the sum of coefficient x(voxel) <= upper, over free voxels. */
struct Row
{
  std::string                                 name;
  std::vector<std::pair<std::int32_t, float>> terms;
  double                                      lower{ -std::numeric_limits<double>::infinity() };
  double                                      upper{ std::numeric_limits<double>::infinity() };
};

/** g(x) <= 0 */
struct ConvexFunction
{
  std::string name;
  /** Returns g(x), and writes its gradient on the free voxels. */
  std::function<double(const Vector & x, Vector & gradient)> evaluate;
};

struct Constraints
{
  bool                        box{ false };
  std::vector<Row>            rows;
  std::vector<ConvexFunction> functions;
};

/** No solution meets the constraints. */
struct Contradiction : Error
{
  using Error::Error;
};

/** The GroupImage's groups. One that holds a seed becomes seeds instead; one with seeds of two labels is refused. */
Groups
ReadGroups(const WorkingBox & box, Labelling & seeds);

/** Gives each group its mean. */
void
Equalize(const Groups & groups, Vector & x);

/** The box and the ball, which hold for every label. */
Constraints
CommonConstraints(const Workers & workers, const Options & options, const Mask & fixed);

/** Adds the linear and convex constraints, which hold for the object. Refuses an index outside the image, and a row
 * that the seeds or the box rule out. */
void
AddObjectConstraints(const WorkingBox & box,
                     const Options &    options,
                     const Labelling &  seeds,
                     const Mask &       fixed,
                     Constraints &      constraints);

/** Moves x onto each broken row in turn, by the least change, until all hold within the tolerance, with the groups
 * and the box. Returns false if they still do not after many rounds. */
bool
Project(const Constraints & constraints, const Groups & groups, double tolerance, const Workers & workers, Vector & x);

/** An unbounded row over all free voxels, with these coefficients or, if null, with ones. */
Row
DenseRow(const std::string & name, const Mask & fixed, const Vector * coefficients);
} // namespace varseg::normalized_cut
