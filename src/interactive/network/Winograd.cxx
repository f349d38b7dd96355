// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Winograd.h"

#include "interactive/network/Kernels.h"

#include <algorithm>
#include <array>

namespace varseg::interactive
{
namespace
{
/** Each of the four products takes a sum or a difference of two inputs, and a mixture of the three taps. */
struct Product
{
  int                  first;
  int                  second;
  float                sign;
  std::array<float, 3> taps;
};
constexpr std::array<Product, 4> products{ { { 0, 2, -1.0F, { 1.0F, 0.0F, 0.0F } },
                                             { 1, 2, 1.0F, { 0.5F, 0.5F, 0.5F } },
                                             { 2, 1, -1.0F, { 0.5F, -0.5F, 0.5F } },
                                             { 1, 3, -1.0F, { 0.0F, 0.0F, 1.0F } } } };

/** Appends the kernels along the first axis that stand for the `count` weights of the axes up to this one. */
void
AppendKernels(int axis, const float * taps, std::ptrdiff_t count, const Field & biases, Field & kernels)
{
  if (axis == 0)
  {
    kernels.insert(kernels.end(), taps, taps + count);
    kernels.insert(kernels.end(), biases.begin(), biases.end());
    return;
  }
  const std::ptrdiff_t each = count / 3;
  Field                mixed(each);
  for (const Product & product : products)
  {
    for (std::ptrdiff_t i = 0; i < each; ++i)
    {
      mixed[i] = product.taps[0] * taps[i] + product.taps[1] * taps[each + i] + product.taps[2] * taps[2 * each + i];
    }
    // Both outputs add the second product.
    AppendKernels(
      axis - 1, mixed.data(), each, &product == &products[1] ? biases : Field(biases.size(), 0.0F), kernels);
  }
}

/** A slab is the part of a cube that lies across one axis. */
class SlabConvolution
{
public:
  SlabConvolution(int dimension, std::ptrdiff_t side, std::ptrdiff_t width)
    : m_Side(side)
    , m_Width(width)
    , m_Row{ {}, { 0 }, 3 * width }
  {
    for (std::ptrdiff_t site = 0; site < side; ++site)
    {
      m_Row.sites.push_back(site * width);
    }
    for (std::ptrdiff_t in = width, out = width; static_cast<int>(m_Inputs.size()) < dimension;
         in *= side + 2, out *= side)
    {
      m_Inputs.emplace_back(in);
      m_Products.emplace_back(4 * out);
    }
  }

  /** Along this axis and those before it, with `count` weights. */
  void
  Run(int axis, const float * inputs, const float * weights, std::ptrdiff_t count, float * outputs)
  {
    if (axis == 0)
    {
      Convolve(inputs, m_Row, weights, m_Width, outputs);
      return;
    }
    float * const        mixed = m_Inputs[axis].data();
    float * const        m = m_Products[axis].data();
    const auto           in = static_cast<std::ptrdiff_t>(m_Inputs[axis].size());
    const std::ptrdiff_t out = static_cast<std::ptrdiff_t>(m_Products[axis].size()) / 4;
    for (std::ptrdiff_t pair = 0; 2 * pair < m_Side; ++pair, inputs += 2 * in, outputs += 2 * out)
    {
      for (int k = 0; k < 4; ++k)
      {
        const float * first = inputs + products[k].first * in;
        std::transform(
          first, first + in, inputs + products[k].second * in, mixed, [sign = products[k].sign](float a, float b) {
            return a + sign * b;
          });
        Run(axis - 1, mixed, weights + k * count / 4, count / 4, m + k * out);
      }
      for (std::ptrdiff_t i = 0; i < out; ++i)
      {
        outputs[i] = m[i] + m[out + i] + m[2 * out + i];
      }
      for (std::ptrdiff_t i = 0; i < out; ++i)
      {
        outputs[out + i] = m[out + i] - m[2 * out + i] - m[3 * out + i];
      }
    }
  }

private:
  std::ptrdiff_t m_Side;
  std::ptrdiff_t m_Width;
  Footprint      m_Row;
  /** For each axis, room for one slab of inputs and four of outputs. */
  std::vector<Field> m_Inputs;
  std::vector<Field> m_Products;
};
} // namespace

Field
WinogradWeights(int dimension, std::ptrdiff_t width, const Field & weights)
{
  Field kernels;
  AppendKernels(dimension - 1,
                weights.data(),
                static_cast<std::ptrdiff_t>(weights.size()) - width,
                Field(weights.end() - width, weights.end()),
                kernels);
  return kernels;
}

Field
ConvolveByWinograd(int            dimension,
                   std::ptrdiff_t side,
                   std::ptrdiff_t width,
                   const Field &  weights,
                   const Field &  inputs)
{
  Field outputs(width * side * side * (dimension == 3 ? side : 1));
  SlabConvolution(dimension, side, width)
    .Run(dimension - 1, inputs.data(), weights.data(), static_cast<std::ptrdiff_t>(weights.size()), outputs.data());
  return outputs;
}
} // namespace varseg::interactive
