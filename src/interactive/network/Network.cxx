// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Network.h"

#include "interactive/network/Channels.h"
#include "interactive/network/Kernels.h"
#include "interactive/network/Winograd.h"

#include <cstring>

namespace varseg::interactive
{
namespace
{
/** `width` values at each site of a lattice. */
struct Features
{
  Lattice        sites;
  std::ptrdiff_t width{ 0 };
  Field          values;
};

Lattice
Cube(int dimension, std::ptrdiff_t side)
{
  return Lattice(std::vector<std::ptrdiff_t>(dimension, side));
}

/** The offsets of `side` sites an axis, `step` apart, within a lattice of `width` values a site. */
std::vector<std::ptrdiff_t>
OffsetsOf(const Lattice & within, std::ptrdiff_t width, std::ptrdiff_t side, std::ptrdiff_t step = 1)
{
  std::vector<std::ptrdiff_t> offsets{ 0 };
  for (int axis = 0; axis < within.dimension; ++axis)
  {
    const std::size_t count = offsets.size();
    for (std::size_t i = count; i < count * side; ++i)
    {
      offsets.push_back(offsets[i - count] + step * width * within.stride[axis]);
    }
  }
  return offsets;
}

/** A kernel of `side` sites an axis, applied at every `step`-th site where it fits. */
Features
Apply(const Layer & layer, const Lattice & sites, std::ptrdiff_t width, const float * values, int side, int step)
{
  Features  output{ Cube(sites.dimension, (sites.size[0] - side) / step + 1), layer.columns, {} };
  Footprint footprint{ OffsetsOf(sites, width, output.sites.size[0], step), {}, side * width };
  const std::vector<std::ptrdiff_t> taps = OffsetsOf(sites, width, side);
  for (std::size_t tap = 0; tap < taps.size(); tap += side)
  {
    footprint.runs.push_back(taps[tap]);
  }
  output.values.resize(output.sites.count * layer.columns);
  Convolve(values, footprint, layer.weights.data(), layer.columns, output.values.data());
  return output;
}

Features
Apply(const Layer & layer, const Features & input, int side = 1, int step = 1)
{
  return Apply(layer, input.sites, input.width, input.values.data(), side, step);
}

Features
Rectified(Features features)
{
  std::for_each(features.values.begin(), features.values.end(), [](float & value) { value = std::max(value, 0.0F); });
  return features;
}

void
AddTo(float * to, const float * from, std::ptrdiff_t count)
{
  std::transform(to, to + count, from, to, std::plus<>());
}

void
AddConvolved(const Layer & layer, Features & features)
{
  const Lattice & sites = features.sites;
  const Lattice   even = Cube(sites.dimension, (sites.size[0] + 1) / 2 * 2);
  Features        padded{ Cube(sites.dimension, even.size[0] + 2), features.width, {} };
  padded.values.assign(padded.sites.count * padded.width, 0.0F);
  const std::ptrdiff_t margin = padded.sites.Offset({ 1, 1, 1 });
  sites.ForRows(0, sites.Rows(), [&](std::ptrdiff_t offset, const Index & row) {
    float * to = &padded.values[(padded.sites.Offset(row) + margin) * padded.width];
    std::copy_n(&features.values[offset * padded.width], sites.size[0] * padded.width, to);
  });
  const Field sums = ConvolveByWinograd(sites.dimension, even.size[0], padded.width, layer.weights, padded.values);
  sites.ForRows(0, sites.Rows(), [&, length = sites.size[0] * padded.width](std::ptrdiff_t offset, const Index & row) {
    float * to = &features.values[offset * padded.width];
    std::transform(to, to + length, &sums[even.Offset(row) * padded.width], to, [](float value, float sum) {
      return value + std::max(sum, 0.0F);
    });
  });
}

void
AddContext(const Layer & layer, Features & features)
{
  Features mean{ Cube(features.sites.dimension, 1), features.width, Field(features.width, 0.0F) };
  for (std::ptrdiff_t site = 0; site < features.sites.count; ++site)
  {
    AddTo(mean.values.data(), &features.values[site * features.width], features.width);
  }
  for (float & sum : mean.values)
  {
    sum /= static_cast<float>(features.sites.count);
  }
  const Features context = Apply(layer, mean);
  for (std::ptrdiff_t site = 0; site < features.sites.count; ++site)
  {
    AddTo(&features.values[site * features.width], context.values.data(), features.width);
  }
}

/** Each coarse site holds the values of a block of fine ones. */
void
AddScattered(const Features & coarse, Features & fine)
{
  const std::vector<std::ptrdiff_t> places = OffsetsOf(fine.sites, fine.width, 2);
  const float *                     from = coarse.values.data();
  for (const std::ptrdiff_t block : OffsetsOf(fine.sites, fine.width, coarse.sites.size[0], 2))
  {
    for (const std::ptrdiff_t place : places)
    {
      AddTo(&fine.values[block + place], from, fine.width);
      from += fine.width;
    }
  }
}

Field
WeighGuides(const Features & head, const Field & inputs, int guides)
{
  const std::ptrdiff_t cells = std::ptrdiff_t{ 1 } << head.sites.dimension;
  const std::size_t    width = inputs.size() / head.sites.count;
  Field                odds(head.sites.count * cells);
  for (std::ptrdiff_t site = 0; site < head.sites.count; ++site)
  {
    const float * own = &head.values[site * head.width];
    for (std::ptrdiff_t cell = 0; cell < cells; ++cell)
    {
      float sum = own[cell];
      for (int guide = 0; guide < guides; ++guide)
      {
        sum += own[cells + guide] * inputs[site * width + guide * cells + cell];
      }
      odds[site * cells + cell] = sum;
    }
  }
  return odds;
}

Field
RunFrom(const Layer & stem, const Model & model, const Field & inputs)
{
  const Lattice         blocks = Cube(model.Dimension(), Window::CellsAnAxis(model.Dimension()) / 2);
  Features              features;
  std::vector<Features> skips;
  for (const Layer & layer : model.Layers())
  {
    switch (layer.kind)
    {
      case LayerKind::Stem:
        features = Rectified(Apply(stem, blocks, stem.rows, inputs.data(), 1, 1));
        break;
      case LayerKind::Down:
        skips.push_back(std::move(features));
        features = Rectified(Apply(layer, skips.back(), 2, 2));
        break;
      case LayerKind::Context:
        AddContext(layer, features);
        break;
      case LayerKind::Residual:
        AddConvolved(layer, features);
        break;
      case LayerKind::Lateral:
        skips.back() = Apply(layer, skips.back());
        break;
      case LayerKind::Up:
        AddScattered(Apply(layer, features), skips.back());
        features = Rectified(std::move(skips.back()));
        skips.pop_back();
        break;
      case LayerKind::Head:
        features = Apply(layer, features);
        break;
    }
  }
  return WeighGuides(features, inputs, model.Guides());
}

bool
IsZero(const Field & plane)
{
  return plane[0] == 0.0F && std::memcmp(plane.data(), plane.data() + 1, (plane.size() - 1) * sizeof(float)) == 0;
}
} // namespace

Field
RunNetwork(const Model & model, const Field & inputs)
{
  return RunFrom(model.Layers()[0], model, inputs);
}

Field
RunNetwork(const Model & model, const Lattice & cells, const std::vector<const Field *> & planes)
{
  // About half of the channels are of marks that were not given. The stem does without their rows.
  const Layer &              whole = model.Layers()[0];
  const std::ptrdiff_t       rows = std::ptrdiff_t{ 1 } << cells.dimension;
  Layer                      stem{ LayerKind::Stem, 0, whole.columns, {} };
  std::vector<const Field *> kept;
  for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(planes.size()); ++i)
  {
    if (i < std::max(model.Guides(), 1) || !IsZero(*planes[i]))
    {
      const auto first = whole.weights.begin() + i * rows * whole.columns;
      stem.weights.insert(stem.weights.end(), first, first + rows * whole.columns);
      stem.rows += rows;
      kept.push_back(planes[i]);
    }
  }
  stem.weights.insert(stem.weights.end(), whole.weights.end() - whole.columns, whole.weights.end());
  return Unfold(cells, RunFrom(stem, model, Fold(cells, kept)).data());
}
} // namespace varseg::interactive
