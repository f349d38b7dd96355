// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Constraints.h"

#include "grid/Masks.h"
#include "grid/Message.h"

namespace varseg::normalized_cut
{
namespace
{
void
RequireInImage(const Geometry & geometry, const std::vector<std::int64_t> & index, const std::string & name)
{
  if (index.size() != geometry.size.size())
  {
    Fail("The index ",
         index,
         " of ",
         name,
         " has ",
         index.size(),
         " entries. Give one for each of the image's ",
         geometry.size.size(),
         " axes.");
  }
  for (std::size_t axis = 0; axis < index.size(); ++axis)
  {
    if (index[axis] < geometry.start[axis] ||
        index[axis] >= geometry.start[axis] + static_cast<std::int64_t>(geometry.size[axis]))
    {
      Fail("The index ",
           index,
           " of ",
           name,
           " is outside the image, which starts at ",
           geometry.start,
           " and has the size ",
           geometry.size,
           ". Give voxel indices, not positions.");
    }
  }
}

/** Each voxel's coefficient, with repeats summed. */
std::map<std::ptrdiff_t, double>
Coefficients(const WorkingBox & box, const itk::NormalizedCutLinearConstraint & constraint, const std::string & name)
{
  std::map<std::ptrdiff_t, double> coefficients;
  for (const auto & term : constraint.terms)
  {
    RequireInImage(box.GetJob().image.geometry, term.index, name);
    const std::ptrdiff_t voxel = box.OffsetOfImageIndex(term.index);
    if (voxel < 0 || !box.IsInside(voxel))
    {
      Fail("The index ", term.index, " of ", name, " is outside the mask. Widen the mask, or drop the term.");
    }
    if (!std::isfinite(coefficients[voxel] += term.coefficient))
    {
      Fail("A coefficient of ", name, " is not finite. Give finite numbers.");
    }
  }
  return coefficients;
}

/** Moves the seeds' terms into the bounds, and scales the largest coefficient to 1. */
Row
Reduce(const WorkingBox &                         box,
       const itk::NormalizedCutLinearConstraint & constraint,
       const std::string &                        name,
       const Labelling &                          seeds,
       bool                                       isBoxed)
{
  constexpr double slack = 1e-6;
  constexpr double farthest = 1e6;
  if (!(constraint.lower <= constraint.upper))
  {
    Fail("The bounds ",
         constraint.lower,
         " and ",
         constraint.upper,
         " of ",
         name,
         " are reversed or not numbers. Give the lower one first.");
  }
  const auto coefficients = Coefficients(box, constraint, name);
  double     unit = std::numeric_limits<double>::min();
  for (const auto & term : coefficients)
  {
    unit = std::max(unit, std::abs(term.second));
  }
  Row    row{ name, {}, constraint.lower / unit, constraint.upper / unit };
  double least = 0.0;
  double most = 0.0;
  for (const auto & [voxel, given] : coefficients)
  {
    const double coefficient = given / unit;
    if (seeds.numbers[voxel] == 1)
    {
      row.lower -= coefficient;
      row.upper -= coefficient;
    }
    else if (seeds.numbers[voxel] == 0 && std::abs(coefficient) > slack * slack)
    {
      row.terms.emplace_back(voxel, coefficient);
      least += isBoxed ? std::min(coefficient, 0.0) : -farthest * std::abs(coefficient);
      most += isBoxed ? std::max(coefficient, 0.0) : farthest * std::abs(coefficient);
    }
  }
  if (row.lower > most + slack || row.upper < least - slack)
  {
    Fail("No solution meets ",
         name,
         row.terms.empty() ? ": it contradicts the seeds." : ": its bounds are out of reach for values from 0 to 1.",
         " Loosen it or drop it.");
  }
  return row;
}

ConvexFunction
Adapt(const WorkingBox &                         box,
      const itk::NormalizedCutConvexConstraint & constraint,
      const std::string &                        name,
      const Mask &                               fixed)
{
  itk::NormalizedCutConvexConstraint::Voxels voxels;
  std::vector<std::ptrdiff_t>                nodes;
  box.GetLattice().ForVoxels(box.GetLattice().Whole(), [&](std::ptrdiff_t node, const Index & index) {
    if (box.IsInside(node))
    {
      voxels.push_back(box.ImageOffset(index));
      nodes.push_back(node);
    }
  });
  return { name, [&constraint, &fixed, name, voxels, nodes](const Vector & x, Vector & gradient) {
            std::vector<double> values(nodes.size());
            std::vector<double> slopes(nodes.size(), 0.0);
            std::transform(nodes.begin(), nodes.end(), values.begin(), [&](std::ptrdiff_t node) { return x[node]; });
            const double value = constraint.Evaluate(voxels, values, slopes);
            const auto   isFinite = [](double number) { return std::abs(number) <= std::numeric_limits<float>::max(); };
            if (!isFinite(value) || slopes.size() != nodes.size() ||
                !std::all_of(slopes.begin(), slopes.end(), isFinite))
            {
              Fail("The value or gradient of ",
                   name,
                   " is not finite, or has the wrong length. Return finite numbers for any x.");
            }
            for (std::size_t k = 0; k < nodes.size(); ++k)
            {
              gradient[nodes[k]] = fixed[nodes[k]] == 0 ? static_cast<float>(slopes[k]) : 0.0F;
            }
            return value;
          } };
}

/** Returns whether x had to move. */
bool
ProjectOnto(const Row & row, bool isBoxed, double tolerance, Vector & x)
{
  double sum = 0.0;
  double length = 0.0;
  double squares = 0.0;
  for (const auto & [voxel, coefficient] : row.terms)
  {
    sum += static_cast<double>(coefficient) * x[voxel];
    length += std::abs(coefficient);
    squares += static_cast<double>(coefficient) * coefficient;
  }
  const double missing = std::clamp(sum, row.lower, row.upper) - sum;
  if (std::abs(missing) <= tolerance * length)
  {
    return false;
  }
  for (const auto & [voxel, coefficient] : row.terms)
  {
    const auto moved = static_cast<float>(x[voxel] + coefficient * missing / squares);
    x[voxel] = isBoxed ? std::clamp(moved, 0.0F, 1.0F) : moved;
  }
  return true;
}
} // namespace

Groups
ReadGroups(const WorkingBox & box, Labelling & seeds)
{
  if (!box.Has("GroupImage"))
  {
    return {};
  }
  const Labelling labelling = ReadLabelling(box, "GroupImage");
  if (labelling.Count() == 0)
  {
    box.GetJob().summary->notices.emplace_back("The GroupImage marks no voxel inside the mask.");
  }
  Groups all(labelling.Count());
  for (std::ptrdiff_t voxel = 0; voxel < box.GetLattice().count; ++voxel)
  {
    if (labelling.numbers[voxel] != 0)
    {
      all[labelling.numbers[voxel] - 1].push_back(voxel);
    }
  }

  Groups unseeded;
  for (std::size_t k = 0; k < all.size(); ++k)
  {
    std::uint8_t label = 0;
    for (const std::ptrdiff_t voxel : all[k])
    {
      const std::uint8_t seed = seeds.numbers[voxel];
      if (seed != 0 && label != 0 && seed != label)
      {
        Fail("The GroupImage's group ",
             labelling.values[k + 1],
             " contradicts the seeds: it holds the labels ",
             seeds.values[label],
             " and ",
             seeds.values[seed],
             ". Split the group, or erase one of them.");
      }
      label = std::max(label, seed);
    }
    for (const std::ptrdiff_t voxel : all[k])
    {
      seeds.numbers[voxel] = label;
    }
    if (label == 0)
    {
      unseeded.push_back(std::move(all[k]));
    }
  }
  return unseeded;
}

void
Equalize(const Groups & groups, Vector & x)
{
  for (const auto & group : groups)
  {
    double sum = 0.0;
    for (const std::ptrdiff_t voxel : group)
    {
      sum += x[voxel];
    }
    for (const std::ptrdiff_t voxel : group)
    {
      x[voxel] = static_cast<float>(sum / static_cast<double>(group.size()));
    }
  }
}

Constraints
CommonConstraints(const Workers & workers, const Options & options, const Mask & fixed)
{
  Constraints constraints{ options.boxConstraint, {}, {} };
  if (options.ballConstraint)
  {
    const auto   count = static_cast<std::ptrdiff_t>(fixed.size());
    const double bound = options.ballRadius * options.ballRadius * static_cast<double>(count - CountOf(fixed));
    constraints.functions.push_back(
      { "the ball", [workers, &fixed, count, bound](const Vector & x, Vector & gradient) {
         workers.ForItems(count, [&](std::ptrdiff_t i) { gradient[i] = fixed[i] == 0 ? 2.0F * x[i] - 1.0F : 0.0F; });
         return 0.25 * Dot(workers, gradient, gradient) - bound;
       } });
  }
  return constraints;
}

void
AddObjectConstraints(const WorkingBox & box,
                     const Options &    options,
                     const Labelling &  seeds,
                     const Mask &       fixed,
                     Constraints &      constraints)
{
  for (std::size_t k = 0; k < options.linearConstraints.size(); ++k)
  {
    Row row =
      Reduce(box, options.linearConstraints[k], Text("linear constraint ", k + 1), seeds, options.boxConstraint);
    if (!row.terms.empty())
    {
      constraints.rows.push_back(std::move(row));
    }
  }
  for (std::size_t k = 0; k < options.convexConstraints.size(); ++k)
  {
    if (!options.convexConstraints[k])
    {
      Fail("Convex constraint ", k + 1, " is a null pointer. Give an object.");
    }
    constraints.functions.push_back(
      Adapt(box, *options.convexConstraints[k], Text("convex constraint ", k + 1), fixed));
  }
}

bool
Project(const Constraints & constraints, const Groups & groups, double tolerance, const Workers & workers, Vector & x)
{
  constexpr int mostRounds = 1000;
  for (int round = 0; round < mostRounds; ++round)
  {
    workers.CheckAbort();
    bool isMet = true;
    for (const Row & row : constraints.rows)
    {
      isMet = !ProjectOnto(row, constraints.box, tolerance, x) && isMet;
    }
    if (isMet)
    {
      return true;
    }
    Equalize(groups, x);
  }
  return false;
}

Row
DenseRow(const std::string & name, const Mask & fixed, const Vector * coefficients)
{
  Row row{ name, {} };
  row.terms.reserve(fixed.size() - CountOf(fixed));
  for (std::size_t voxel = 0; voxel < fixed.size(); ++voxel)
  {
    if (fixed[voxel] == 0)
    {
      row.terms.emplace_back(voxel, coefficients ? (*coefficients)[voxel] : 1.0F);
    }
  }
  return row;
}
} // namespace varseg::normalized_cut
