// SPDX-License-Identifier: Apache-2.0
#include "io/Preview.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Lettering.h"
#include "grid/Quantiles.h"

#include <cmath>
#include <numeric>
#include <set>

namespace varseg
{
namespace
{
constexpr double longestSide = 520.0;

/** One of the image's axes as a picture shows it. */
struct ShownAxis
{
  std::size_t axis;
  bool        isFlipped;
};

/** A slice, as the voxel behind each of its pixels. */
struct Panel
{
  std::size_t                 width;
  std::size_t                 height;
  std::vector<std::ptrdiff_t> voxels;
};

double
ValueAt(const Volume & volume, std::ptrdiff_t voxel, unsigned int channel = 0)
{
  return WithType(volume.scalar, volume.pixels.get(), [&](const auto * data) {
    return static_cast<double>(data[voxel * volume.channels + channel]);
  });
}

std::vector<std::size_t>
Strides(const Geometry & geometry)
{
  std::vector<std::size_t> strides(geometry.size.size(), 1);
  std::partial_sum(geometry.size.begin(), geometry.size.end() - 1, strides.begin() + 1, std::multiplies<>());
  return strides;
}

/** Along each axis, the slice with the most of the rarest label: a median could fall between two objects. */
std::vector<std::size_t>
BestSlices(const Volume & labels, std::set<std::int32_t> & values)
{
  const Geometry &                                              geometry = labels.geometry;
  const std::vector<std::size_t>                                strides = Strides(geometry);
  std::map<std::int32_t, std::vector<std::vector<std::size_t>>> areas;
  const Volume                                                  whole = labels.As(Scalar::Int32);
  for (std::size_t voxel = 0, count = VoxelCount(geometry); voxel < count; ++voxel)
  {
    if (const std::int32_t label = whole.Data<std::int32_t>()[voxel]; label != 0)
    {
      auto & area = areas[label];
      area.resize(strides.size());
      for (std::size_t axis = 0; axis < strides.size(); ++axis)
      {
        area[axis].resize(geometry.size[axis]);
        ++area[axis][voxel / strides[axis] % geometry.size[axis]];
      }
    }
  }
  std::vector<std::size_t> slices(strides.size());
  std::transform(geometry.size.begin(), geometry.size.end(), slices.begin(), [](std::size_t size) { return size / 2; });
  std::size_t fewest = VoxelCount(geometry) + 1;
  for (const auto & [label, area] : areas)
  {
    values.insert(label);
    if (const std::size_t total = std::accumulate(area[0].begin(), area[0].end(), std::size_t{ 0 }); total < fewest)
    {
      fewest = total;
      std::transform(area.begin(), area.end(), slices.begin(), [](const auto & along) {
        return std::max_element(along.begin(), along.end()) - along.begin();
      });
    }
  }
  return slices;
}

/** Axial, coronal and sagittal as radiologists view them, each along the nearest of the image's axes. */
std::vector<std::array<ShownAxis, 2>>
ChooseViews(const Geometry & geometry)
{
  const std::size_t axes = geometry.size.size();
  if (axes == 2 || geometry.size[2] == 1)
  {
    return { { ShownAxis{ 0, false }, ShownAxis{ 1, false } } };
  }
  const auto along = [&](std::size_t world, std::size_t axis) { return geometry.direction[world * axes + axis]; };
  std::array<std::size_t, 3> order{ 0, 1, 2 };
  std::array<std::size_t, 3> best = order;
  const auto                 fit = [&](const auto & o) {
    return std::abs(along(0, o[0])) + std::abs(along(1, o[1])) + std::abs(along(2, o[2]));
  };
  while (std::next_permutation(order.begin(), order.end()))
  {
    best = fit(order) > fit(best) ? order : best;
  }
  const ShownAxis left{ best[0], along(0, best[0]) < 0 };
  const ShownAxis back{ best[1], along(1, best[1]) < 0 };
  const ShownAxis down{ best[2], along(2, best[2]) > 0 };
  return { { left, back }, { left, down }, { back, down } };
}

Panel
MakePanel(const Geometry &                 geometry,
          const std::array<ShownAxis, 2> & view,
          std::vector<std::size_t>         index,
          double                           pixelsPerUnit)
{
  const auto pixels = [&](const ShownAxis & shown) {
    const double length = static_cast<double>(geometry.size[shown.axis]) * geometry.spacing[shown.axis];
    return static_cast<std::size_t>(std::max(std::round(length * pixelsPerUnit), 1.0));
  };
  const auto place = [&](const ShownAxis & shown, std::size_t pixel, std::size_t count) {
    const std::size_t step = (2 * pixel + 1) * geometry.size[shown.axis] / (2 * count);
    index[shown.axis] = shown.isFlipped ? geometry.size[shown.axis] - 1 - step : step;
  };
  Panel                          panel{ pixels(view[0]), pixels(view[1]), {} };
  const std::vector<std::size_t> strides = Strides(geometry);
  for (std::size_t y = 0; y < panel.height; ++y)
  {
    place(view[1], y, panel.height);
    for (std::size_t x = 0; x < panel.width; ++x)
    {
      place(view[0], x, panel.width);
      panel.voxels.push_back(std::inner_product(index.begin(), index.end(), strides.begin(), std::size_t{ 0 }));
    }
  }
  return panel;
}

/** Only Hounsfield units put air far below 0, much tissue near it, and little between. */
bool
IsCt(const std::vector<double> & values)
{
  const auto share = [&](double low, double high) {
    const auto isWithin = [&](double value) { return value > low && value < high; };
    return static_cast<double>(std::count_if(values.begin(), values.end(), isWithin)) /
           static_cast<double>(values.size());
  };
  return share(-4000, -700) > 0.001 && share(-150, 150) > std::max(0.02, share(-700, -300));
}

/** That of lung or of bone if most of what is labelled is such, and else that of soft tissue. */
std::pair<double, double>
CtWindow(const Volume & image, const Volume & labels, const std::vector<Panel> & panels)
{
  std::vector<double> labelled{ 0.0 };
  for (const Panel & panel : panels)
  {
    for (const std::ptrdiff_t voxel : panel.voxels)
    {
      if (ValueAt(labels, voxel) != 0.0 && std::isfinite(ValueAt(image, voxel)))
      {
        labelled.push_back(ValueAt(image, voxel));
      }
    }
  }
  const double median = Quantile(labelled, 0.5);
  return median < -200  ? std::pair(-1350.0, 150.0)
         : median > 240 ? std::pair(-500.0, 1300.0)
                        : std::pair(-160.0, 240.0);
}

std::pair<double, double>
Window(const Volume & image, const Volume & labels, const std::vector<Panel> & panels)
{
  std::vector<double> shown;
  for (const Panel & panel : panels)
  {
    for (const std::ptrdiff_t voxel : panel.voxels)
    {
      for (unsigned int channel = 0; channel < (image.isColor ? image.channels : 1); ++channel)
      {
        if (const double value = ValueAt(image, voxel, channel); std::isfinite(value))
        {
          shown.push_back(value);
        }
      }
    }
  }
  if (shown.empty())
  {
    return { 0.0, 1.0 };
  }
  if (IsCt(shown))
  {
    return CtWindow(image, labels, panels);
  }
  const std::pair<double, double> window{ Quantile(shown, 0.005), Quantile(shown, 0.995) };
  return window.second > window.first ? window : std::pair(Quantile(shown, 0.0), Quantile(shown, 1.0));
}

bool
IsOutline(const Volume & labels, const Panel & panel, std::size_t x, std::size_t y)
{
  const auto at = [&](std::size_t u, std::size_t v) {
    return u < panel.width && v < panel.height ? ValueAt(labels, panel.voxels[v * panel.width + u]) : 0.0;
  };
  const double own = at(x, y);
  const auto   differsAt = [&](std::size_t step) {
    return at(x - step, y) != own || at(x + step, y) != own || at(x, y - step) != own || at(x, y + step) != own;
  };
  // Two pixels wide, so that it still shows on a contact sheet.
  return own != 0.0 && (differsAt(1) || differsAt(2));
}

constexpr std::array<std::uint8_t, 3> ink{ 255, 255, 255 };
constexpr std::ptrdiff_t              inset = 6;

/** Names the side of the patient that each edge of a panel faces. */
void
DrawSides(Volume & picture, std::ptrdiff_t left, std::ptrdiff_t width, const std::string & sides)
{
  const auto height = static_cast<std::ptrdiff_t>(picture.geometry.size[1]);
  const auto middle = left + (width - letterWidth) / 2;
  DrawWords(picture, left + inset, (height - letterHeight) / 2, sides.substr(0, 1), ink);
  DrawWords(picture, left + width - inset - letterWidth, (height - letterHeight) / 2, sides.substr(1, 1), ink);
  DrawWords(picture, middle, inset, sides.substr(2, 1), ink);
  DrawWords(picture, middle, height - inset - letterHeight, sides.substr(3, 1), ink);
}

/** The letters at the start and the end of a shown axis. */
std::string
SidesOf(const Geometry & geometry, const ShownAxis & shown)
{
  const auto  along = [&](std::size_t world) { return geometry.direction[world * geometry.size.size() + shown.axis]; };
  std::size_t world = 0;
  for (const std::size_t other : { 1, 2 })
  {
    world = std::abs(along(other)) > std::abs(along(world)) ? other : world;
  }
  const std::string rising = std::string("RLAPIS").substr(2 * world, 2);
  return (along(world) < 0.0) == shown.isFlipped ? rising : std::string(rising.rbegin(), rising.rend());
}

/** A bar of 1, 2 or 5 times a power of ten, at most a fifth of the longest side. */
void
DrawScale(Volume & picture, double longest, bool isInMillimeters)
{
  constexpr std::ptrdiff_t thickness = 3;
  const double             most = longest / 5.0;
  const double             power = std::pow(10.0, std::floor(std::log10(most)));
  const double             length = power * (most >= 5.0 * power ? 5.0 : (most >= 2.0 * power ? 2.0 : 1.0));
  const auto               top = static_cast<std::ptrdiff_t>(picture.geometry.size[1]) - inset - thickness;
  DrawBar(picture, inset, top, std::lround(length * longestSide / longest), thickness, ink);
  DrawWords(picture, inset, top - inset - letterHeight, Text(length, isInMillimeters ? " mm" : ""), ink);
}

/** Each label's value in its colour, as far down as there is room. */
void
DrawLegend(Volume & picture, const std::set<std::int32_t> & values)
{
  std::ptrdiff_t top = inset;
  std::size_t    place = 0;
  for (auto value = values.begin();
       value != values.end() && 2 * (top + 2 * letterHeight) < static_cast<std::ptrdiff_t>(picture.geometry.size[1]);
       ++value)
  {
    DrawBar(picture, inset, top, letterHeight, letterHeight, LabelColor(place));
    DrawWords(picture, 2 * inset + letterHeight, top, Text(*value), LabelColor(place++));
    top += letterHeight + inset;
  }
}
} // namespace

std::array<std::uint8_t, 3>
LabelColor(std::size_t place)
{
  static const std::array<std::uint8_t, 3> colors[] = { { 255, 70, 40 },  { 40, 170, 255 },  { 255, 220, 40 },
                                                        { 50, 220, 120 }, { 230, 100, 230 }, { 60, 235, 235 },
                                                        { 255, 150, 30 }, { 150, 130, 255 } };
  std::array<std::uint8_t, 3>              color = colors[place % std::size(colors)];
  for (std::uint8_t & part : color)
  {
    part = static_cast<std::uint8_t>(part * 4 / (4 + place / std::size(colors) % 4));
  }
  return color;
}

Volume
RenderPreview(const Volume & image, const Volume & labels)
{
  const Geometry &               geometry = image.geometry;
  std::set<std::int32_t>         values;
  const std::vector<std::size_t> slices = BestSlices(labels, values);
  const auto                     views = ChooseViews(geometry);
  double                         longest = 0.0;
  for (std::size_t axis = 0; axis < (views.size() == 1 ? 2U : 3U); ++axis)
  {
    longest = std::max(longest, static_cast<double>(geometry.size[axis]) * geometry.spacing[axis]);
  }

  std::vector<Panel>       panels;
  std::vector<std::size_t> size{ 0, 0 };
  for (const auto & view : views)
  {
    panels.push_back(MakePanel(geometry, view, slices, longestSide / longest));
    size = { size[0] + panels.back().width, std::max(size[1], panels.back().height) };
  }
  const auto [black, white] = Window(image, labels, panels);
  Volume picture(PlainGeometry(size), Scalar::UInt8, 3);
  picture.isColor = true;
  std::fill_n(picture.Data<std::uint8_t>(), picture.Bytes(), 0);
  std::size_t left = 0;
  auto        view = views.begin();
  for (const Panel & panel : panels)
  {
    for (std::size_t i = 0; i < panel.voxels.size(); ++i)
    {
      const std::size_t x = i % panel.width;
      const std::size_t y = i / panel.width;
      std::uint8_t *    pixel =
        picture.Data<std::uint8_t>() + 3 * ((y + (size[1] - panel.height) / 2) * size[0] + left + x);
      for (unsigned int part = 0; part < 3; ++part)
      {
        const double level =
          (ValueAt(image, panel.voxels[i], image.isColor && image.channels == 3 ? part : 0) - black) / (white - black);
        pixel[part] = static_cast<std::uint8_t>(level > 0.0 ? 255.0 * std::min(level, 1.0) : 0.0);
      }
      if (IsOutline(labels, panel, x, y))
      {
        const auto label = static_cast<std::int32_t>(ValueAt(labels, panel.voxels[i]));
        std::copy_n(LabelColor(std::distance(values.begin(), values.find(label))).data(), 3, pixel);
      }
    }
    if (image.hasPosition && image.hasOrigin && geometry.size.size() > 2)
    {
      DrawSides(picture,
                static_cast<std::ptrdiff_t>(left),
                static_cast<std::ptrdiff_t>(panel.width),
                SidesOf(geometry, (*view)[0]) + SidesOf(geometry, (*view)[1]));
    }
    left += panel.width;
    ++view;
  }
  DrawScale(picture, longest, image.hasPosition);
  DrawLegend(picture, values);
  return picture;
}
} // namespace varseg
