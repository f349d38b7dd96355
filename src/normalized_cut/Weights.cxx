// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Weights.h"

#include "grid/Limits.h"
#include "grid/Message.h"
#include "grid/Smoothing.h"
#include "normalized_cut/Kernels.h"

namespace varseg::normalized_cut
{
namespace
{
/** Keeps the graph connected across any edge, however sharp. */
constexpr double weakestWeight = 1e-6;
constexpr float  noEdge = -1.0F;

/** A face graph that holds the distance between the two voxels' values in place of each weight, or noEdge. */
Graph
Differences(const Workers &            workers,
            const Lattice &            lattice,
            const std::uint8_t *       mask,
            const std::vector<Field> & channels)
{
  Graph graph{ lattice.count, lattice.stride[lattice.dimension - 1], {}, {} };
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const std::ptrdiff_t stride = lattice.stride[axis];
    graph.offsets.push_back(stride);
    Vector & plane = graph.weights.emplace_back(graph.NewVector());
    std::fill(plane.Data() + lattice.count, plane.Data() + plane.Size(), noEdge);
    workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
      const bool           isLast = index[axis] + 1 == lattice.size[axis];
      const std::ptrdiff_t edges = isLast ? 0 : lattice.size[0] - (axis == 0 ? 1 : 0);
      float *              row = &plane[offset];
      std::fill_n(row, edges, 0.0F); // See Zeros.
      for (const Field & channel : channels)
      {
        const float * values = &channel[offset];
        for (std::ptrdiff_t x = 0; x < edges; ++x)
        {
          row[x] += (values[x + stride] - values[x]) * (values[x + stride] - values[x]);
        }
      }
      for (std::ptrdiff_t x = 0; x < edges; ++x)
      {
        row[x] = std::sqrt(row[x]);
      }
      for (std::ptrdiff_t x = 0; mask && x < edges; ++x)
      {
        row[x] = (mask[offset + x] & mask[offset + x + stride]) != 0 ? row[x] : noEdge;
      }
      std::fill(row + edges, row + lattice.size[0], noEdge);
    });
  }
  return graph;
}

/** Over the edges; if there is air, over those among the tissues alone. */
double
RootMeanSquare(const Workers & workers, const Graph & differences, const Air & air)
{
  using Sums = std::array<double, 2>;
  Sums sums{};
  for (std::size_t axis = 0; axis < differences.weights.size(); ++axis)
  {
    const std::ptrdiff_t stride = differences.offsets[axis];
    const auto           addBlock = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      const std::ptrdiff_t count = end - begin;
      Field                values(count);
      std::copy_n(&differences.weights[axis][begin], count, values.data());
      if (air)
      {
        const std::uint8_t * kinds = &air.kinds[begin];
        float *              out = values.data();
        for (std::ptrdiff_t i = 0; i < count; ++i)
        {
          out[i] = (kinds[i] | kinds[i + stride]) == Air::Tissue ? out[i] : noEdge;
        }
      }
      const auto edges = std::count_if(values.begin(), values.end(), [](float value) { return value >= 0.0F; });
      const auto square = [in = values.data()](std::ptrdiff_t i) { return std::max(in[i], 0.0F) * in[i]; };
      return Sums{ Workers().SumItems(count, square), static_cast<double>(edges) };
    };
    sums = workers.Reduce(differences.count - stride, Workers::voxelsPerBlock, sums, addBlock, AddEach<Sums>);
  }
  return std::sqrt(sums[0] / std::max(sums[1], 1.0));
}

/** Face weights that are low only on thin contours, where the smoothed image's slope peaks along an axis. */
Graph
ContourFaces(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask, std::vector<Field> channels)
{
  constexpr double scaleOfStrongest = 0.1;
  for (Field & channel : channels)
  {
    SmoothGaussian(workers, lattice, lattice.SmallestSpacing(), mask, channel);
  }
  Graph  faces = Differences(workers, lattice, mask, channels);
  double strongest = 0.0;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const Vector         slopes = faces.weights[axis];
    const std::ptrdiff_t stride = lattice.stride[axis];
    workers.ForItems(lattice.count, [&](std::ptrdiff_t i) {
      const bool isPeak = slopes[i] >= std::max(slopes[i - stride], slopes[i + stride]);
      faces.weights[axis][i] = slopes[i] < 0.0F ? noEdge : (isPeak ? slopes[i] * slopes[i] : 0.0F);
    });
    strongest = std::max<double>(strongest, *std::max_element(slopes.Data(), slopes.Data() + lattice.count));
  }
  const double scale = std::max(scaleOfStrongest * strongest, 1e-6);
  for (Vector & plane : faces.weights)
  {
    Decay(workers, 0.5 / (scale * scale), weakestWeight, 1.0, plane);
  }
  return faces;
}

/** The faces that the line from a voxel to the one `step` away passes through, as axes and offsets. */
std::vector<std::pair<int, std::ptrdiff_t>>
FacesOnLine(const Lattice & lattice, const Index & step)
{
  std::vector<std::pair<double, int>> crossings;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    for (std::ptrdiff_t k = 0; k < std::abs(step[axis]); ++k)
    {
      crossings.emplace_back((static_cast<double>(k) + 0.5) / static_cast<double>(std::abs(step[axis])), axis);
    }
  }
  std::sort(crossings.begin(), crossings.end());
  std::vector<std::pair<int, std::ptrdiff_t>> faces;
  std::ptrdiff_t                              here = 0;
  for (const auto & [time, axis] : crossings)
  {
    const std::ptrdiff_t next = here + (step[axis] > 0 ? 1 : -1) * lattice.stride[axis];
    faces.emplace_back(axis, std::min(here, next));
    here = next;
  }
  return faces;
}
} // namespace

Graph
FaceGraph(const Workers &            workers,
          const Lattice &            lattice,
          const std::uint8_t *       mask,
          const std::vector<Field> & channels,
          double                     contrast,
          const Air &                air)
{
  Graph        graph = Differences(workers, lattice, mask, channels);
  const double rate = contrast / std::max(RootMeanSquare(workers, graph, air), 1e-12);
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    Decay(workers,
          rate,
          weakestWeight,
          std::pow(lattice.SmallestSpacing() / lattice.spacing[axis], 2),
          graph.weights[axis]);
  }
  return graph;
}

std::vector<Index>
StepsWithin(const Lattice & lattice, double radius)
{
  constexpr double  mostCandidates = 1e6;
  const std::string remedy = "Use a smaller contour radius (--contour-radius), the face stencil, or a mask.";
  Index             half{};
  Index             sizes{};
  double            candidates = 1.0;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const double steps = std::max(radius / lattice.spacing[axis] + 1e-6, 1.0);
    half[axis] = static_cast<std::ptrdiff_t>(std::min(steps, static_cast<double>(lattice.size[axis] - 1)));
    sizes[axis] = 2 * half[axis] + 1;
    candidates *= static_cast<double>(sizes[axis]);
  }
  if (candidates > mostCandidates)
  {
    Fail("The contour radius ", radius, " spans ", candidates, " voxels, too many for a graph in memory. ", remedy);
  }

  std::vector<Index> steps;
  const Lattice      window = lattice.Resized(sizes);
  for (std::ptrdiff_t offset = window.count / 2 + 1; offset < window.count; ++offset)
  {
    Index          step = window.IndexOf(offset);
    double         squared = 0.0;
    std::ptrdiff_t faces = 0;
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      step[axis] -= half[axis];
      squared += std::pow(static_cast<double>(step[axis]) * lattice.spacing[axis], 2);
      faces += std::abs(step[axis]);
    }
    if (faces == 1 || squared <= radius * radius * (1.0 + 1e-6))
    {
      steps.push_back(step);
    }
  }
  // Each weight, its margins, and its share of the coarse levels.
  constexpr double bytesPerWeight = 14.0;
  RequireMemory(bytesPerWeight * static_cast<double>(steps.size()) * static_cast<double>(lattice.count),
                Text("A graph of ", lattice.count, " voxels with ", 2 * steps.size(), " neighbours each"),
                remedy);
  return steps;
}

Graph
ContourGraph(const Workers &            workers,
             const Lattice &            lattice,
             const std::uint8_t *       mask,
             const std::vector<Field> & channels,
             double                     radius)
{
  const std::vector<Index> steps = StepsWithin(lattice, radius);
  const Graph              faces = ContourFaces(workers, lattice, mask, channels);
  Graph                    graph{ lattice.count, 0, {}, {} };
  for (const Index & step : steps)
  {
    graph.reach = std::max(graph.reach, graph.offsets.emplace_back(lattice.Offset(step)));
  }
  for (const Index & step : steps)
  {
    Vector &             plane = graph.weights.emplace_back(graph.NewVector());
    const auto           line = FacesOnLine(lattice, step);
    const std::ptrdiff_t first = std::max<std::ptrdiff_t>(-step[0], 0);
    const std::ptrdiff_t length = lattice.size[0] - std::abs(step[0]);
    workers.ForRows(lattice, [&](std::ptrdiff_t offset, Index index) {
      index[0] = first;
      if (!lattice.Contains(Sum(index, step)))
      {
        return;
      }
      float * row = &plane[offset + first];
      std::fill_n(row, length, 1.0F);
      for (const auto & [axis, shift] : line)
      {
        const float * face = &faces.weights[axis][offset + first + shift];
        for (std::ptrdiff_t x = 0; x < length; ++x)
        {
          row[x] = std::min(row[x], face[x]);
        }
      }
    });
  }
  return graph;
}
} // namespace varseg::normalized_cut
