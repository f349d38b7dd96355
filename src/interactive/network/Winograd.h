// SPDX-License-Identifier: Apache-2.0
#pragma once

// Convolutions of side 3 by Winograd's F(2, 3): two outputs take four products instead of six. It is applied along
// every axis but the first, so a volume needs 2.25 times fewer.

#include "grid/Buffer.h"

namespace varseg::interactive
{
/** From a row of `width` weights for each tap and input, first axis fastest, and then the biases. */
Field
WinogradWeights(int dimension, std::ptrdiff_t width, const Field & weights);

/** The outputs are a cube of an even side, with `width` values a site. The inputs have one more site all round. */
Field
ConvolveByWinograd(int            dimension,
                   std::ptrdiff_t side,
                   std::ptrdiff_t width,
                   const Field &  weights,
                   const Field &  inputs);
} // namespace varseg::interactive
