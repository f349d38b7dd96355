// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/MarkFields.h"

#include "grid/Distance.h"
#include "interactive/network/Intensities.h"

#include <cmath>
#include <numeric>

namespace varseg::interactive
{
namespace
{
/** Raises the field to a bump that falls from 1 at the position to 0 at `radius` cells. */
void
DrawBump(const Window & window, const Position & position, double radius, Field & field)
{
  const Lattice & cells = window.Cells();
  Position        center{};
  Box             nearby;
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    const auto size = static_cast<double>(cells.size[axis]);
    center[axis] = window.ToCell(axis, position[axis]);
    nearby.begin[axis] = static_cast<std::ptrdiff_t>(std::clamp(std::ceil(center[axis] - radius), 0.0, size));
    nearby.end[axis] = static_cast<std::ptrdiff_t>(std::clamp(std::ceil(center[axis] + radius), 0.0, size));
  }
  cells.ForVoxels(nearby, [&](std::ptrdiff_t offset, const Index & cell) {
    double squared = 0.0;
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      squared += std::pow(static_cast<double>(cell[axis]) - center[axis], 2);
    }
    const double height = std::max(1.0 - squared / (radius * radius), 0.0);
    field[offset] = std::max(field[offset], static_cast<float>(height * height * height));
  });
}

Field
DrawVoxels(const Window & window, const std::vector<Index> & voxels, double radius)
{
  const Lattice & cells = window.Cells();
  Field           field(cells.count, 0.0F);
  for (const Index & voxel : voxels)
  {
    const Box at = window.CellsAt(voxel);
    // Most voxels of a stroke would add nothing to their neighbours' bumps.
    if (at.IsEmpty() || field[cells.Offset(at.begin)] < 0.8F)
    {
      DrawBump(window, PositionOf(voxel), radius, field);
    }
  }
  return field;
}

/** For each cell along the axis, how nearly it lies in the outline's slice. Without an axis, all do. */
std::vector<float>
SliceWeights(const Window & window, const Outline & outline)
{
  const int          axis = outline.axis;
  std::vector<float> weights(window.Cells().size[0], 1.0F);
  for (std::size_t cell = 0; cell < weights.size() && axis >= 0; ++cell)
  {
    const double away =
      static_cast<double>(cell) - window.ToCell(axis, static_cast<double>(outline.filled.box.begin[axis]));
    weights[cell] = static_cast<float>(std::max(1.0 - std::abs(away) / std::max(1.3, 1.0 / window.Step(axis)), 0.0));
  }
  return weights;
}

void
DrawOutline(const Window & window, const Outline & outline, Field & field)
{
  const std::vector<float> weights = SliceWeights(window, outline);
  const Field              extruded = window.SampleExtruded(outline.filled, outline.axis);
  window.Cells().ForVoxels(window.Cells().Whole(), [&](std::ptrdiff_t offset, const Index & cell) {
    field[offset] = std::clamp(field[offset] + weights[cell[outline.axis]] * (2 * extruded[offset] - 1), -1.0F, 1.0F);
  });
}

void
DrawLasso(const Window & window, const Outline & lasso, MarkFields & fields)
{
  const Lattice &          cells = window.Cells();
  const int                axis = lasso.axis;
  const std::vector<float> weights = SliceWeights(window, lasso);
  const Field              share = axis < 0 ? window.Sample(lasso.filled) : window.SampleExtruded(lasso.filled, axis);
  Mask                     inside(cells.count);
  std::transform(share.begin(), share.end(), inside.begin(), [](float value) { return value > 0.5F; });
  const auto   side = static_cast<float>(cells.size[0]);
  const Field  distance = SignedDistance(Workers(), cells, inside.data(), 0.4F * side);
  const float  deepest = std::max(-*std::min_element(distance.begin(), distance.end()), 1.0F);
  const double slice = axis < 0 ? 0.0 : window.ToCell(axis, static_cast<double>(lasso.filled.box.begin[axis]));
  cells.ForVoxels(cells.Whole(), [&](std::ptrdiff_t offset, const Index & cell) {
    const float weight = weights[cell[std::max(axis, 0)]];
    const float away = axis < 0 ? 0.0F : static_cast<float>(static_cast<double>(cell[axis]) - slice) / deepest;
    const float depth = -distance[offset] / deepest;
    fields.lassos[offset] += Squash(2.0F * depth) / (1.0F + away * away) + weight * share[offset];
    fields.outlines[offset] = std::max(fields.outlines[offset] - weight * (1.0F - share[offset]), -1.0F);
    fields.middle[offset] = std::max(fields.middle[offset], weight * (2.0F * depth - 1.0F));
  });
}

void
DrawBox(const Window & window, const Cuboid & box, MarkFields & fields)
{
  const Lattice &     cells = window.Cells();
  std::vector<double> cellsPerUnit;
  // A face through the centres of voxels holds them, so it is drawn half a voxel farther out.
  std::vector<double> faces;
  for (const Position & row : box.rows)
  {
    double squared = 0.0;
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      squared += std::pow(row[axis] * window.Step(axis), 2);
    }
    cellsPerUnit.push_back(1.0 / std::sqrt(squared));
    faces.push_back(1.0 + 0.5 * std::sqrt(std::inner_product(row.begin(), row.end(), row.begin(), 0.0)));
  }
  const double step = window.Step(0);
  cells.ForRows(0, cells.Rows(), [&](std::ptrdiff_t offset, const Index & cell) {
    Position along{};
    std::transform(box.rows.begin(), box.rows.end(), along.begin(), [&, start = window.ToScan(cell)](const auto & row) {
      return box.Along(row, start);
    });
    for (std::ptrdiff_t x = 0; x < cells.size[0]; ++x)
    {
      double depth = 0.5;
      double fromCenter = 0.0;
      for (std::size_t row = 0; row < box.rows.size(); ++row)
      {
        const double at = std::abs(along[row] + static_cast<double>(x) * step * box.rows[row][0]);
        depth = std::min(depth, (faces[row] - at) * cellsPerUnit[row]);
        fromCenter += at * at;
      }
      // The slope tells a cell how near the faces are.
      fields.bounds[offset + x] =
        static_cast<float>(std::max(depth, -0.5) * (depth > 0.0 ? 2.0 - fromCenter / 2 : 2.0));
      fields.middle[offset + x] = static_cast<float>(std::max(1.0 - fromCenter / 0.15, 0.0));
      fields.foreign[offset + x] = depth < -0.5 ? 1.0F : 0.0F;
    }
  });
}

void
DrawDiameter(const Lattice & scan, const Window & window, const Diameter & ends, MarkFields & fields)
{
  const Lattice & cells = window.Cells();
  double          squaredRadius = 1e-12;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    squaredRadius += std::pow(0.5 * (ends[1][axis] - ends[0][axis]) * scan.spacing[axis], 2);
  }
  Field line(cells.count, 0.0F);
  for (int step = -8; step <= 8; ++step)
  {
    Position position{};
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      position[axis] = ends[0][axis] + (0.5 + 0.045 * step) * (ends[1][axis] - ends[0][axis]);
    }
    DrawBump(window, position, 2.5, line);
  }
  Field tips(cells.count, 0.0F);
  DrawBump(window, ends[0], 3.0, tips);
  DrawBump(window, ends[1], 3.0, tips);
  cells.ForVoxels(cells.Whole(), [&](std::ptrdiff_t offset, const Index & cell) {
    const Position position = window.ToScan(cell);
    double         squared = 0.0;
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      squared += std::pow((position[axis] - 0.5 * (ends[0][axis] + ends[1][axis])) * scan.spacing[axis], 2);
    }
    const double ball = std::clamp(0.5 + 2.0 * (1.0 - squared / squaredRadius), 0.0, 1.0);
    fields.bounds[offset] += static_cast<float>(ball) + tips[offset];
    fields.own[offset] = std::max(fields.own[offset], line[offset]);
  });
}
} // namespace

MarkFields
DrawMarks(const Hints & hints, const Window & window)
{
  const Lattice & cells = window.Cells();
  const double    radius = cells.dimension == 2 ? 4.0 : 3.0;
  const Field     zero(cells.count, 0.0F);
  MarkFields      fields{ DrawVoxels(window, hints.inside, radius),
                     DrawVoxels(window, hints.outside, radius),
                     DrawVoxels(window, hints.newest, radius),
                     DrawVoxels(window, hints.newest, 0.35 * static_cast<double>(cells.size[0])),
                     zero,
                     zero,
                     zero,
                     zero,
                     zero,
                     zero };
  if (hints.box)
  {
    DrawBox(window, *hints.box, fields);
  }
  for (const Outline & outline : hints.outlines)
  {
    DrawOutline(window, outline, fields.outlines);
  }
  for (const Outline & lasso : hints.lassos)
  {
    DrawLasso(window, lasso, fields);
  }
  if (hints.diameter)
  {
    DrawDiameter(window.GetScan(), window, *hints.diameter, fields);
  }
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    const float outlined = fields.outlines[i];
    const float inside = std::max(fields.inside[i], outlined);
    const float outside = std::max(fields.outside[i], -outlined);
    fields.own[i] = std::max(fields.own[i], inside * inside * inside);
    fields.foreign[i] = std::max(fields.foreign[i], outside * outside);
  }
  return fields;
}
} // namespace varseg::interactive
