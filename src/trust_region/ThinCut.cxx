// SPDX-License-Identifier: Apache-2.0
#include "trust_region/ThinCut.h"

#include "trust_region/MaxFlow.h"

#include <cmath>

namespace varseg::trust_region
{
namespace
{
/** A free voxel and a face neighbor. */
struct Face
{
  std::int32_t from;
  std::int32_t to;
  int          axis;
  float        squaredStep;
};

/** Each once. */
std::vector<Face>
FacesOf(const Lattice & lattice, const Field & pixels, const Mask & isFree)
{
  const std::size_t channels = pixels.size() / lattice.count;
  std::vector<Face> faces;
  const auto        add = [&](std::ptrdiff_t from, std::ptrdiff_t to, int axis) {
    float squared = 0.0F;
    for (std::size_t channel = 0; channel < channels; ++channel)
    {
      const float step = pixels[from * channels + channel] - pixels[to * channels + channel];
      squared += step * step;
    }
    faces.push_back({ static_cast<std::int32_t>(from), static_cast<std::int32_t>(to), axis, squared });
  };
  lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
    for (int axis = 0; axis < lattice.dimension && isFree[offset] != 0; ++axis)
    {
      if (index[axis] + 1 < lattice.size[axis])
      {
        add(offset, offset + lattice.stride[axis], axis);
      }
      if (index[axis] > 0 && isFree[offset - lattice.stride[axis]] == 0)
      {
        add(offset, offset - lattice.stride[axis], axis);
      }
    }
  });
  return faces;
}
} // namespace

void
CutThinBand(const Lattice & lattice,
            const Field &   pixels,
            const Field &   odds,
            const Mask &    isFree,
            double          thickness,
            Mask &          inside)
{
  constexpr float       unit = 1024.0F; // Capacities are whole numbers.
  Buffer<MaxFlow::Node> nodes(lattice.count);
  MaxFlow::Node         count = 0;
  std::transform(isFree.begin(), isFree.end(), nodes.begin(), [&](std::uint8_t is) { return is != 0 ? count++ : -1; });
  if (count == 0)
  {
    return;
  }
  const std::vector<Face>          faces = FacesOf(lattice, pixels, isFree);
  Buffer<std::uint8_t>             degrees(count, 0);
  std::array<double, maxDimension> squares{};
  for (const Face & face : faces)
  {
    squares[face.axis] += face.squaredStep;
    if (nodes[face.to] >= 0)
    {
      ++degrees[nodes[face.from]];
      ++degrees[nodes[face.to]];
    }
  }
  MaxFlow graph;
  graph.Reset(degrees);
  for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
  {
    if (nodes[i] >= 0)
    {
      graph.AddSupply(nodes[i], static_cast<std::int64_t>(unit * odds[i]));
    }
  }
  // An edge is a step well above the band's mean along that axis.
  std::array<float, maxDimension> heights{};
  std::array<float, maxDimension> rates{};
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    heights[axis] = unit * static_cast<float>(std::min(thickness / lattice.spacing[axis], 1e4));
    rates[axis] = static_cast<float>(count / (squares[axis] + 1e-20));
  }
  for (const Face & face : faces)
  {
    const auto capacity = static_cast<std::int32_t>(heights[face.axis] / (1.0F + rates[face.axis] * face.squaredStep));
    if (nodes[face.to] >= 0)
    {
      graph.AddEdge(nodes[face.from], nodes[face.to], capacity);
    }
    else
    {
      graph.AddSupply(nodes[face.from], inside[face.to] != 0 ? capacity : -capacity);
    }
  }
  graph.Solve(Workers());
  for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
  {
    inside[i] = nodes[i] >= 0 ? static_cast<std::uint8_t>(graph.IsOnSourceSide(nodes[i])) : inside[i];
  }
}
} // namespace varseg::trust_region
