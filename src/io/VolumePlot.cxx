// SPDX-License-Identifier: Apache-2.0
#include "io/VolumePlot.h"

#include "grid/Message.h"
#include "io/Lettering.h"
#include "io/Preview.h"

#include <algorithm>

namespace varseg
{
namespace
{
/** The axes of a plot of volumes from 0 up, in a picture's pixels. */
struct Plot
{
  Volume &    picture;
  double      left;
  double      right;
  double      top;
  double      bottom;
  std::size_t frames;
  double      highest;

  std::ptrdiff_t
  X(double frame) const
  {
    return std::lround(left + (right - left) * frame / static_cast<double>(std::max<std::size_t>(frames - 1, 1)));
  }
  std::ptrdiff_t
  Y(double volume) const
  {
    return std::lround(bottom + (top - bottom) * volume / highest);
  }

  void
  DrawAxes(double unit, const std::string & suffix) const
  {
    constexpr std::array<std::uint8_t, 3> white{ 255, 255, 255 };
    constexpr std::array<std::uint8_t, 3> gray{ 80, 80, 80 };
    for (const double volume : { 0.0, 0.5 * highest, highest })
    {
      DrawBar(picture, X(0.0), Y(volume), std::lround(right - left), 1, gray);
      DrawWords(picture, letterWidth / 2, Y(volume) - letterHeight / 2, Text(Roughly(volume / unit), suffix), white);
    }
    const auto step = static_cast<std::size_t>(5.0 * letterWidth * static_cast<double>(frames) / (right - left)) + 1;
    for (std::size_t frame = 0; frame < frames; frame += step)
    {
      DrawWords(
        picture, X(static_cast<double>(frame)) - letterWidth / 2, Y(0.0) + letterHeight / 2, Text(frame), white);
    }
  }

  void
  DrawCurve(const std::vector<double> & volumes, const std::array<std::uint8_t, 3> & color) const
  {
    constexpr int dots = 400;
    for (std::size_t frame = 0; frame < frames; ++frame)
    {
      DrawBar(picture, X(static_cast<double>(frame)) - 2, Y(volumes[frame]) - 2, 6, 6, color);
      for (int dot = 0; dot < dots && frame + 1 < frames; ++dot)
      {
        const double share = static_cast<double>(dot) / dots;
        DrawBar(picture,
                X(static_cast<double>(frame) + share),
                Y(volumes[frame] + share * (volumes[frame + 1] - volumes[frame])),
                2,
                2,
                color);
      }
    }
  }
};
} // namespace

Volume
WithVolumePlot(const Volume & preview, const std::map<std::int64_t, std::vector<double>> & volumes, bool areSolid)
{
  double largest = 0.0;
  for (const auto & object : volumes)
  {
    largest = std::max(largest, *std::max_element(object.second.begin(), object.second.end()));
  }
  if (largest == 0.0)
  {
    return preview;
  }
  constexpr std::size_t plotHeight = 260;
  const std::size_t     ownWidth = preview.geometry.size[0];
  const std::size_t     ownHeight = preview.geometry.size[1];
  const std::size_t     width = std::max<std::size_t>(ownWidth, 400);
  Volume                picture(PlainGeometry({ width, ownHeight + plotHeight }), Scalar::UInt8, 3);
  picture.isColor = true;
  for (std::size_t row = 0; row < ownHeight; ++row)
  {
    std::copy_n(
      preview.Data<std::uint8_t>() + 3 * row * ownWidth, 3 * ownWidth, picture.Data<std::uint8_t>() + 3 * row * width);
  }
  const double step = 0.2 * std::pow(10.0, std::floor(std::log10(largest)));
  const Plot   plot{ picture,
                   11.0 * letterWidth,
                   static_cast<double>(width - 4 * letterWidth),
                   static_cast<double>(ownHeight + 2 * letterHeight),
                   static_cast<double>(ownHeight + plotHeight - 2 * letterHeight),
                   volumes.begin()->second.size(),
                   step * std::ceil(largest / step) };
  plot.DrawAxes(areSolid ? 1000.0 : 1.0, areSolid ? " ml" : "");
  std::size_t place = 0; // As the legend counts them: among the labels that have voxels.
  for (const auto & object : volumes)
  {
    if (*std::max_element(object.second.begin(), object.second.end()) > 0.0)
    {
      plot.DrawCurve(object.second, LabelColor(place++));
    }
  }
  return picture;
}
} // namespace varseg
