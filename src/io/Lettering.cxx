// SPDX-License-Identifier: Apache-2.0
#include "io/Lettering.h"

#include <algorithm>
#include <string_view>

namespace varseg
{
namespace
{
constexpr std::size_t      signsInALine = 10;
constexpr std::size_t      signRows = 7;
constexpr std::size_t      signColumns = 6;
constexpr std::string_view knownSigns = "0123456789RLAPSIme.-l";
// clang-format off
constexpr std::array<std::string_view, 3 * signRows> signDots{
  " ###    #    ###  ####  #  #  #####  ###  #####  ###   ### ",
  "#   #  ##   #   #     # #  #  #     #         # #   # #   #",
  "#   #   #       #     # #  #  ####  #        #  #   # #   #",
  "#   #   #     ##   ###  #####     # ####     #   ###   ####",
  "#   #   #    #        #    #      # #   #   #   #   #     #",
  "#   #   #   #         #    #  #   # #   #   #   #   #     #",
  " ###   ###  ##### ####     #   ###   ###    #    ###   ### ",
  "####  #       #   ####   #### #####                        ",
  "#   # #      # #  #   # #       #                          ",
  "#   # #     #   # #   # #       #   ####   ###             ",
  "####  #     #   # ####   ###    #   # # # #   #       #####",
  "#  #  #     ##### #         #   #   # # # #####            ",
  "#   # #     #   # #         #   #   # # # #      ##        ",
  "#   # ##### #   # #     ####  ##### # # #  ###   ##        ",
  " ##  ",
  "  #  ",
  "  #  ",
  "  #  ",
  "  #  ",
  "  #  ",
  " ### "
};
// clang-format on
} // namespace

void
DrawBar(Volume &                            picture,
        std::ptrdiff_t                      left,
        std::ptrdiff_t                      top,
        std::ptrdiff_t                      width,
        std::ptrdiff_t                      height,
        const std::array<std::uint8_t, 3> & color)
{
  const auto columns = static_cast<std::ptrdiff_t>(picture.geometry.size[0]);
  const auto rows = static_cast<std::ptrdiff_t>(picture.geometry.size[1]);
  for (std::ptrdiff_t y = std::max<std::ptrdiff_t>(top, 0); y < std::min(top + height, rows); ++y)
  {
    for (std::ptrdiff_t x = std::max<std::ptrdiff_t>(left, 0); x < std::min(left + width, columns); ++x)
    {
      std::copy(color.begin(), color.end(), picture.Data<std::uint8_t>() + 3 * (y * columns + x));
    }
  }
}

void
DrawWords(Volume &                            picture,
          std::ptrdiff_t                      left,
          std::ptrdiff_t                      top,
          const std::string &                 text,
          const std::array<std::uint8_t, 3> & color)
{
  constexpr std::ptrdiff_t dot = 2;
  for (const char sign : text)
  {
    DrawBar(picture, left - dot, top - dot, letterWidth + 2 * dot, letterHeight + 2 * dot, {});
    const std::size_t number = knownSigns.find(sign);
    for (std::ptrdiff_t y = 0; y < letterHeight / dot && number != std::string_view::npos; ++y)
    {
      for (std::ptrdiff_t x = 0; x < letterWidth / dot; ++x)
      {
        if (signDots[number / signsInALine * signRows + y][number % signsInALine * signColumns + x] == '#')
        {
          DrawBar(picture, left + x * dot, top + y * dot, dot, dot, color);
        }
      }
    }
    left += letterWidth + dot;
  }
}
} // namespace varseg
