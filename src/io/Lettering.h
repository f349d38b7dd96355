// SPDX-License-Identifier: Apache-2.0
#pragma once

// The few signs that a preview needs, so that it needs no font.

#include "io/Volume.h"

namespace varseg
{
/** In pixels. */
constexpr std::ptrdiff_t letterWidth = 10;
constexpr std::ptrdiff_t letterHeight = 14;

/** These draw on a picture of RGB bytes from a top left corner, and leave out what passes its border. */
void
DrawBar(Volume &                            picture,
        std::ptrdiff_t                      left,
        std::ptrdiff_t                      top,
        std::ptrdiff_t                      width,
        std::ptrdiff_t                      height,
        const std::array<std::uint8_t, 3> & color);
/** On black. It knows numbers, "mm", "ml" and the letters of a patient's sides. */
void
DrawWords(Volume &                            picture,
          std::ptrdiff_t                      left,
          std::ptrdiff_t                      top,
          const std::string &                 text,
          const std::array<std::uint8_t, 3> & color);
} // namespace varseg
