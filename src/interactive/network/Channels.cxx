// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Channels.h"

#include "grid/Distance.h"
#include "grid/Geodesics.h"
#include "interactive/network/MarkFields.h"
#include "interactive/network/Intensities.h"

#include <cstring>

namespace varseg::interactive
{
namespace
{
/** The field whose value at each cell is `at(offset)`. */
template <typename At>
Field
FieldOf(const Lattice & cells, At && at)
{
  Field field(cells.count);
  for (std::ptrdiff_t i = 0, count = cells.count; i < count; ++i)
  {
    field[i] = at(i);
  }
  return field;
}

float
Largest(const Field & field)
{
  return *std::max_element(field.begin(), field.end());
}

/** Negative inside, in cells. */
Field
DistanceFrom(const Lattice & cells, const Field & share)
{
  Mask inside(cells.count);
  std::transform(share.begin(), share.end(), inside.begin(), [](float value) { return value > 0.5F; });
  return SignedDistance(Workers(), cells, inside.data(), 0.25F * static_cast<float>(cells.size[0]));
}

/** For each axis, how much the intensities change from a cell to the next. */
std::vector<Field>
IntensitySteps(const Lattice & cells, const std::vector<Field> & intensities, const Field & valid)
{
  std::vector<Field> steps(cells.dimension, Field(cells.count, 0.0F));
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    const std::ptrdiff_t stride = cells.stride[axis];
    const std::ptrdiff_t slab = stride * cells.size[axis];
    float *              step = steps[axis].data();
    for (const Field & intensity : intensities)
    {
      for (std::ptrdiff_t first = 0; first < cells.count; first += slab)
      {
        for (std::ptrdiff_t i = first; i < first + slab - stride; ++i)
        {
          step[i] += std::abs(intensity[i + stride] - intensity[i]) * valid[i] * valid[i + stride];
        }
      }
    }
  }
  return steps;
}

Field
EdgesOf(const Lattice & cells, const std::vector<Field> & steps)
{
  Field edges(cells.count, 0.0F);
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    const Field &        step = steps[axis];
    const std::ptrdiff_t stride = cells.stride[axis];
    for (std::ptrdiff_t i = 0; i < cells.count; ++i)
    {
      const float before = i < stride ? 0.0F : step[i - stride];
      edges[i] += step[i] * step[i] + before * before;
    }
  }
  return FieldOf(cells, [&](std::ptrdiff_t i) { return Squash(1.5F * std::sqrt(edges[i])); });
}

enum Source : std::uint8_t
{
  FromInside,
  FromOutside,
  FromRest,
  FromNewest
};

Buffer<Distances>
GeodesicsOf(const Lattice &    cells,
            std::vector<Field> costs,
            float              noise,
            const Field &      valid,
            const Field &      marked,
            const MarkFields & marks)
{
  // Noise would add up along a path, and a flat image still needs some sense of distance.
  const float length = 0.5F / static_cast<float>(cells.size[0]);
  const float forgiven = std::min(noise, 0.1F);
  for (Field & cost : costs)
  {
    for (std::ptrdiff_t i = 0; i < cells.count; ++i)
    {
      cost[i] = std::max(cost[i] - forgiven, 0.0F) + length + (1.0F - valid[i]);
    }
  }
  constexpr float   unreached = 50.0F;
  const float       surely = 0.5F * Largest(marked);
  Buffer<Distances> distances(cells.count);
  const auto        isEnd = [&](std::ptrdiff_t at) { return at == 0 || at == cells.size[0] - 1; };
  cells.ForRows(0, cells.Rows(), [&](std::ptrdiff_t first, const Index & row) {
    const bool isRim = std::any_of(row.begin() + 1, row.begin() + cells.dimension, isEnd);
    for (std::ptrdiff_t i = first; i < first + cells.size[0]; ++i)
    {
      const auto start = [&](bool isSource) { return isSource && valid[i] > 0.0F ? 0.0F : unreached; };
      const bool isForeign = marks.foreign[i] > 0.5F;
      distances[i] = { start(marked[i] > surely),
                       start(isForeign),
                       start(isForeign || isRim || isEnd(i - first)),
                       start(marks.newest[i] > 0.7F) };
    }
  });
  SpreadDistances(cells, costs, distances);
  return distances;
}

void
AddReaches(const Lattice & cells, const Buffer<Distances> & distances, float sign, Channels & channels)
{
  const auto reach = [&](Source source, float height) {
    return FieldOf(cells, [&](std::ptrdiff_t i) {
      const float divisor = 1.0F + distances[i][source];
      return height / (divisor * divisor);
    });
  };
  channels[ReachOfInside] = reach(FromInside, 1.0F);
  channels[ReachOfOutside] = reach(FromOutside, 1.0F);
  channels[ReachOfNewest] = reach(FromNewest, sign);
  channels[Balance] = FieldOf(cells, [&](std::ptrdiff_t i) {
    const float rest = std::min(distances[i][FromRest], 3.0F);
    return (rest - distances[i][FromInside]) / (rest + distances[i][FromInside] + 0.02F);
  });
}

Field
LikenessTo(const Lattice & cells, const std::vector<Field> & intensities, const Field & place, float height)
{
  const Field center = FieldOf(cells, [&](std::ptrdiff_t i) { return place[i] * place[i] * place[i]; });
  Field       squares(cells.count, 0.0F);
  for (const Field & intensity : intensities)
  {
    const float level = WeightedMean(intensity, center);
    for (std::ptrdiff_t i = 0; i < cells.count; ++i)
    {
      squares[i] += (intensity[i] - level) * (intensity[i] - level);
    }
  }
  return FieldOf(cells, [&](std::ptrdiff_t i) { return height / (1.0F + 16.0F * squares[i]); });
}

/** Calls visit(offset, block, place) for each row, with its first block's number and its place in its blocks. */
template <typename Visit>
void
ForRowsOfBlocks(const Lattice & cells, Visit && visit)
{
  cells.ForRows(0, cells.Rows(), [&](std::ptrdiff_t offset, const Index & row) {
    std::ptrdiff_t block = 0;
    std::ptrdiff_t place = 0;
    for (int axis = 1; axis < cells.dimension; ++axis)
    {
      block += row[axis] / 2 * (cells.stride[axis] >> axis);
      place += row[axis] % 2 << axis;
    }
    visit(offset, block, place);
  });
}

void
CopyPairs(const float * from, std::ptrdiff_t fromStep, float * to, std::ptrdiff_t toStep, std::ptrdiff_t count)
{
  for (; count > 0; --count, from += fromStep, to += toStep)
  {
    std::memcpy(to, from, 2 * sizeof(float));
  }
}
} // namespace

Channels
ComputeChannels(const Prompt & prompt, const ProbabilityMap * guess, const Window & window, bool isMirrored)
{
  const Lattice &    cells = window.Cells();
  const Hints &      hints = prompt.hints;
  const Field        zero(cells.count, 0.0F);
  std::vector<Field> image = window.Sample(*prompt.scan);
  Field              valid = window.Valid(*prompt.scan);
  Field              last = prompt.mask ? window.Sample(*prompt.mask) : zero;
  Field              estimate = guess ? window.Sample(*guess, last) : last;
  Field              excluded = zero;
  MarkFields         marks = DrawMarks(hints, window);
  for (const Patch * patch : prompt.excluded)
  {
    AddEach(excluded, window.Sample(*patch));
  }
  Channels channels{ Orientation(window, image[0], valid, isMirrored) };
  for (Field * field : { &valid,
                         &last,
                         &estimate,
                         &excluded,
                         &marks.inside,
                         &marks.outside,
                         &marks.newest,
                         &marks.aroundNewest,
                         &marks.outlines,
                         &marks.bounds,
                         &marks.lassos,
                         &marks.middle,
                         &marks.own,
                         &marks.foreign })
  {
    channels.orientation.Turn(*field);
  }
  std::for_each(image.begin(), image.end(), [&](Field & plane) { channels.orientation.Turn(plane); });
  AddEach(marks.foreign, excluded);
  const Field distance = prompt.mask ? DistanceFrom(cells, last) : zero;

  Field marked = FieldOf(cells, [&](std::ptrdiff_t i) { return marks.own[i] * valid[i]; });
  if (Largest(marked) < 0.05F && Largest(estimate) > 0.5F) // The estimate's depths stand in for marks.
  {
    const Field depth = guess ? DistanceFrom(cells, estimate) : distance;
    marked =
      FieldOf(cells, [&](std::ptrdiff_t i) { return std::clamp(-depth[i], 0.0F, 4.0F) * estimate[i] * valid[i]; });
  }
  else if (Largest(marked) < 0.05F)
  {
    marked = marks.own = FieldOf(cells, [&](std::ptrdiff_t i) { return marks.middle[i] * valid[i]; });
  }
  const Field likely = FieldOf(cells, [&](std::ptrdiff_t i) {
    return std::max({ std::min(4.0F * marks.own[i], 1.0F), estimate[i] * estimate[i] }) * valid[i];
  });
  const Field rest = FieldOf(
    cells, [&](std::ptrdiff_t i) { return (1.0F - estimate[i]) * (1.0F + 20.0F * marks.outside[i]) * valid[i]; });
  Intensities intensities = Normalize(cells, std::move(image), valid, marked, likely);

  const float sign = hints.newest.empty() ? 0.0F : hints.adds ? 1.0F : -1.0F;
  const auto  centered = [&](const Field & share) {
    return FieldOf(cells, [&](std::ptrdiff_t i) { return 2.0F * share[i] - 1.0F; });
  };
  std::vector<Field> steps = IntensitySteps(cells, intensities.middle, valid);
  channels[Edges] = EdgesOf(cells, steps);
  AddReaches(cells, GeodesicsOf(cells, std::move(steps), intensities.noise, valid, marked, marks), sign, channels);
  channels[Odds] = OddsOf(intensities.middle, likely, rest);
  channels[LikeNewest] = sign == 0.0F ? zero : LikenessTo(cells, intensities.middle, marks.newest, sign);
  channels[LastMask] = prompt.mask ? centered(last) : zero;
  channels[Guess] = guess ? centered(estimate) : zero;
  channels[DepthInMask] = FieldOf(cells, [&](std::ptrdiff_t i) { return Squash(-distance[i] * 8.0F / cells.size[0]); });
  channels[Clicks] = FieldOf(cells, [&](std::ptrdiff_t i) { return 2.0F * (marks.inside[i] - marks.outside[i]); });
  channels[NearNewest] = FieldOf(cells, [&](std::ptrdiff_t i) { return sign * (0.1F + 1.5F * marks.aroundNewest[i]); });
  channels[Outlines] = std::move(marks.outlines);
  channels[Lassos] = std::move(marks.lassos);
  channels[Excluded] = std::move(excluded);
  channels[Bounds] = std::move(marks.bounds);
  channels[WideIntensity] = std::move(intensities.wide);
  channels[NarrowIntensity] = std::move(intensities.narrow);
  intensities.middle.resize(3, zero);
  channels[MiddleIntensity] = std::move(intensities.middle[0]);
  channels[FirstHue] = std::move(intensities.middle[1]);
  channels[SecondHue] = std::move(intensities.middle[2]);
  for (Field & channel : channels.planes)
  {
    std::transform(channel.begin(), channel.end(), valid.begin(), channel.begin(), std::multiplies<>());
  }
  channels[Invalid] = FieldOf(cells, [&](std::ptrdiff_t i) { return 1.0F - valid[i]; });
  return channels;
}

Field
Fold(const Lattice & cells, const std::vector<const Field *> & planes)
{
  const std::ptrdiff_t places = std::ptrdiff_t{ 1 } << cells.dimension;
  const auto           count = static_cast<std::ptrdiff_t>(planes.size());
  Field                folded(cells.count * count);
  ForRowsOfBlocks(cells, [&](std::ptrdiff_t offset, std::ptrdiff_t block, std::ptrdiff_t place) {
    for (std::ptrdiff_t plane = 0; plane < count; ++plane)
    {
      CopyPairs(planes[plane]->data() + offset,
                2,
                &folded[(block * count + plane) * places + place],
                count * places,
                cells.size[0] / 2);
    }
  });
  return folded;
}

Field
Unfold(const Lattice & cells, const float * folded)
{
  Field plane(cells.count);
  ForRowsOfBlocks(cells, [&](std::ptrdiff_t offset, std::ptrdiff_t block, std::ptrdiff_t place) {
    CopyPairs(folded + (block << cells.dimension) + place, 1 << cells.dimension, &plane[offset], 2, cells.size[0] / 2);
  });
  return plane;
}
} // namespace varseg::interactive
