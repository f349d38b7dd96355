#include "interactive/Network.h"

#include "interactive/Kernels.h"

#include <cmath>
#include <cstdio>

namespace varseg::interactive
{
namespace
{
using Layer = Network::Layer;

std::uint32_t
TakeNumber(std::string_view & file, std::size_t bytes)
{
  std::uint32_t number = 0;
  for (std::size_t byte = 0; byte < bytes; ++byte)
  {
    number |= std::uint32_t{ static_cast<std::uint8_t>(file.at(byte)) } << 8 * byte;
  }
  file.remove_prefix(bytes);
  return number;
}

float
FromHalf(std::uint32_t bits)
{
  const std::uint32_t exponent = bits >> 10 & 31;
  const std::uint64_t steps = exponent == 0 ? bits & 1023 : std::uint64_t{ (bits & 1023) + 1024 } << (exponent - 1);
  return static_cast<float>(static_cast<std::int64_t>(steps)) * ((bits & 0x8000) != 0 ? -0x1p-24F : 0x1p-24F);
}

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
  Features        padded{ Cube(sites.dimension, sites.size[0] + 2), features.width, {} };
  padded.values.assign(padded.sites.count * padded.width, 0.0F);
  const std::ptrdiff_t margin = padded.sites.Offset({ 1, 1, 1 });
  sites.ForRows(0, sites.Rows(), [&](std::ptrdiff_t offset, const Index & row) {
    float * to = &padded.values[(padded.sites.Offset(row) + margin) * padded.width];
    std::copy_n(&features.values[offset * padded.width], sites.size[0] * padded.width, to);
  });
  AddTo(features.values.data(), Rectified(Apply(layer, padded, 3)).values.data(), sites.count * features.width);
}

void
AddContext(const Layer & layer, Features & features)
{
  Features mean{ Cube(features.sites.dimension, 1), features.width, Field(features.width, 0.0F) };
  for (std::size_t i = 0; i < features.values.size(); ++i)
  {
    mean.values[i % features.width] += features.values[i] / static_cast<float>(features.sites.count);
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
WeighGuides(const Features & head, const Field & seen)
{
  const std::ptrdiff_t cells = std::ptrdiff_t{ 1 } << head.sites.dimension;
  const std::size_t    width = seen.size() / head.sites.count;
  Field                odds(head.sites.count * cells);
  for (std::ptrdiff_t site = 0; site < head.sites.count; ++site)
  {
    const float * own = &head.values[site * head.width];
    for (std::ptrdiff_t cell = 0; cell < cells; ++cell)
    {
      float sum = own[cell];
      for (int guide = 0; guide < guideCount; ++guide)
      {
        sum += own[cells + guide] * seen[site * width + guide * cells + cell];
      }
      odds[site * cells + cell] = sum;
    }
  }
  return odds;
}
} // namespace

std::string
WeightsName()
{
  static const std::string name = [] {
    std::uint32_t hash = 2166136261U; // FNV-1a
    for (const int dimension : { 2, 3 })
    {
      for (const char byte : CompiledWeights(dimension))
      {
        hash = (hash ^ static_cast<std::uint8_t>(byte)) * 16777619U;
      }
    }
    std::array<char, 9> digits{};
    std::snprintf(digits.data(), digits.size(), "%08x", static_cast<unsigned int>(hash));
    return std::string(digits.data());
  }();
  return name;
}

Network::Network(int dimension, std::string_view file)
  : m_Dimension(dimension)
  , m_Layers(TakeNumber(file, 4))
{
  for (Layer & layer : m_Layers)
  {
    layer.rows = TakeNumber(file, 4);
    const std::ptrdiff_t used = TakeNumber(file, 4);
    layer.columns = (used + columnStep - 1) / columnStep * columnStep;
    layer.weights.assign((layer.rows + 1) * layer.columns, 0.0F);
    for (std::ptrdiff_t row = 0; row <= layer.rows; ++row)
    {
      std::generate_n(&layer.weights[row * layer.columns], used, [&] { return FromHalf(TakeNumber(file, 2)); });
    }
  }
}

const Network *
Network::Compiled(int dimension)
{
  if (dimension == 2)
  {
    static const Network flat(2, CompiledWeights(2));
    return &flat;
  }
  if (dimension == 3)
  {
    static const Network solid(3, CompiledWeights(3));
    return &solid;
  }
  return nullptr;
}

Field
Network::Run(const Field & seen) const
{
  // The file has the stem, three layers for each way down, the context, the skip, two for each way up, and the head.
  const std::size_t levels = (m_Layers.size() - 4) / 5;
  const Layer *     down = &m_Layers[1];
  const Layer &     context = down[3 * levels];
  const Layer &     skip = down[3 * levels + 1];
  const Layer *     up = &skip + 1;

  const Lattice         blocks = Cube(m_Dimension, Window::CellsAnAxis(m_Dimension) / 2);
  Features              features = Rectified(Apply(m_Layers[0], blocks, m_Layers[0].rows, seen.data(), 1, 1));
  std::vector<Features> skips{ Apply(skip, features) };
  for (std::size_t level = 1; level <= levels; ++level, down += 3)
  {
    features = Rectified(Apply(down[0], features, 2, 2));
    if (level == levels)
    {
      AddContext(context, features);
    }
    AddConvolved(down[1], features);
    AddConvolved(down[2], features);
    skips.push_back(features);
  }
  for (std::size_t level = levels; level-- > 0; up += 2)
  {
    AddScattered(Apply(up[0], features), skips[level]);
    features = Rectified(std::move(skips[level]));
    AddConvolved(up[1], features);
  }
  return WeighGuides(Apply(m_Layers.back(), features), seen);
}
} // namespace varseg::interactive
