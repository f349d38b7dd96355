// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/TextFile.h"
#include "io/formats/Bytes.h"
#include "io/formats/tiff/Layout.h"

namespace varseg
{
namespace
{
class TiffReader : public Reader
{
public:
  explicit TiffReader(const Reading & reading)
    : m_Reading(reading)
    , m_File(reading.path)
  {}

  Volume
  ReadHeader() override
  {
    FindLayout();
    const TiffPage &         page = PageOf(0);
    std::vector<std::size_t> size{ page.width, page.height, m_Layout.counts['Z'], m_Layout.counts['T'] };
    size.resize(UsedAxes(PlainGeometry(size)));
    Volume volume;
    volume.geometry = PlainGeometry(size);
    for (std::size_t axis = 0; axis < size.size(); ++axis)
    {
      volume.geometry.spacing[axis] = axis < 3 ? m_Layout.spacing[axis] : m_Layout.seconds;
    }
    if (m_Layout.millimeters)
    {
      ApplyUnits(volume, *m_Layout.millimeters);
    }
    volume.hasOrigin = false;
    volume.scalar = page.Type();
    volume.channels = static_cast<unsigned int>(std::min<std::size_t>(page.Channels() * m_Layout.counts['C'], 1 << 30));
    constexpr std::uint16_t rgb = 2;
    if (m_Layout.counts['C'] == 1)
    {
      volume.isColor =
        (page.photometric == rgb || page.IsConverted()) && (volume.channels == 3 || volume.channels == 4);
      volume.hasAlpha = volume.isColor ? volume.channels == 4 : volume.channels == 2 && m_File.tags.hasAlpha;
    }
    else if (m_Layout.counts['Z'] * m_Layout.counts['T'] == 1)
    {
      // tifffile calls a stack's first axis channels unless it is told otherwise. Few pictures have so many.
      constexpr std::size_t usualChannels = 4;
      (m_Layout.counts['C'] > usualChannels ? m_Reading.remarks.warnings : m_Reading.remarks.notices)
        .push_back(Text(m_Reading.path,
                        " says that its ",
                        m_Layout.counts['C'],
                        " planes are channels of one slice. If they are slices, save it again with the axes ZYX."));
    }
    return volume;
  }

  void
  ReadVoxels(Volume & volume) override
  {
    const TiffPage & first = PageOf(0);
    const Volume     plane(PlainGeometry({ first.width, first.height }), volume.scalar, first.Channels());
    char *           slice = volume.Data<char>();
    for (std::size_t time = 0; time < m_Layout.counts['T']; ++time)
    {
      for (std::size_t z = 0; z < m_Layout.counts['Z']; ++z, slice += plane.Bytes() * m_Layout.counts['C'])
      {
        for (std::size_t channel = 0; channel < m_Layout.counts['C']; ++channel)
        {
          ReadPlane(m_Layout.PlaneAt({ { 'C', channel }, { 'Z', z }, { 'T', time } }), plane.Data<char>());
          Scatter(plane, channel, slice);
        }
      }
    }
    if (!m_File.tags.palette.empty() && !m_Layout.isMeasurement && volume.channels == 1)
    {
      ApplyPalette(volume);
    }
  }

private:
  void
  FindLayout()
  {
    const std::vector<TiffPage> & all = m_File.pages;
    const auto                    isPicture = [](const TiffPage & page) { return !page.isThumbnail; };
    const auto                    found = std::find_if(all.begin(), all.end(), isPicture);
    const TiffPage &              first = found == all.end() ? all[0] : *found;
    if (const auto ome = OmeLayout(m_File.tags.description, first.samples, m_Reading))
    {
      m_Layout = *ome;
      m_Pages = all;
      return;
    }
    std::copy_if(all.begin(), all.end(), std::back_inserter(m_Pages), [&](const TiffPage & page) {
      return page.isThumbnail == first.isThumbnail && page.IsLike(first);
    });
    if (const std::size_t pictures = std::count_if(all.begin(), all.end(), isPicture); pictures > m_Pages.size())
    {
      m_Reading.remarks.warnings.push_back(Text(pictures - m_Pages.size(),
                                                " pages of ",
                                                m_Reading.path,
                                                " differ from the first in size or type, and were left out."));
    }
    const auto imageJ = ImageJLayout(m_File.tags, m_Pages.size(), m_Reading);
    m_Layout = imageJ ? *imageJ : PlainLayout(m_File.tags, m_Pages.size(), m_Reading);
    const auto shaped = ShapedLayout(m_File.tags, first, m_Layout);
    // Pages that were appended one by one each have a shape of their own.
    if (shaped && (m_Pages.size() == 1 || shaped->PlaneCount() == static_cast<double>(m_Pages.size())))
    {
      m_Layout = *shaped;
    }
  }

  const TiffPage &
  PageOf(std::size_t plane) const
  {
    std::size_t page = m_Layout.runs.empty() ? plane : m_Pages.size();
    for (const TiffLayout::Run & run : m_Layout.runs)
    {
      page = plane >= run.plane && plane - run.plane < run.length ? run.page + plane - run.plane : page;
    }
    if (page >= m_Pages.size())
    {
      Fail("it holds fewer planes than its description says");
    }
    return m_Pages[page];
  }

  void
  ReadPlane(std::size_t plane, char * samples) const
  {
    if (m_File.pages.size() == 1 && plane > 0 && m_Layout.runs.size() <= 1)
    {
      m_File.ReadBehindFirst(plane, samples);
      return;
    }
    if (!PageOf(plane).IsLike(PageOf(0)))
    {
      Fail("its planes differ in size or type");
    }
    m_File.Read(PageOf(plane), samples);
  }

  /** Puts a plane among its slice's other channels. */
  void
  Scatter(const Volume & plane, std::size_t channel, char * slice) const
  {
    const std::size_t width = plane.geometry.size[0];
    const std::size_t height = plane.geometry.size[1];
    const std::size_t channels = m_Layout.counts.at('C');
    const std::size_t run = SizeOf(plane.scalar) * plane.channels * (channels == 1 ? width : 1);
    const std::size_t rowBytes = plane.Bytes() / height;
    for (std::size_t y = 0; y < height; ++y)
    {
      const char * row = plane.Data<char>() + (m_File.tags.isBottomUp ? height - 1 - y : y) * rowBytes;
      for (std::size_t at = 0; at < rowBytes; at += run)
      {
        std::memcpy(slice + (y * rowBytes + at) * channels + channel * run, row + at, run);
      }
    }
  }

  void
  ApplyPalette(Volume & volume) const
  {
    const auto & palette = m_File.tags.palette;
    const Volume values = volume.As(Scalar::UInt16);
    // Some writers fill the 16 bits of an entry only up to 255.
    const bool isWide = std::any_of(palette.begin(), palette.end(), [](const auto & color) {
      return std::max({ color[0], color[1], color[2] }) > 255;
    });
    volume.scalar = Scalar::UInt8;
    volume.channels = 3;
    volume.isColor = true;
    RequireRoomFor(volume);
    volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
    for (std::size_t entry = 0, count = volume.Bytes(); entry < count; ++entry)
    {
      volume.Data<std::uint8_t>()[entry] =
        palette.at(values.Data<std::uint16_t>()[entry / 3])[entry % 3] >> (isWide ? 8 : 0);
    }
  }

  Reading               m_Reading;
  TiffPages             m_File;
  std::vector<TiffPage> m_Pages;
  TiffLayout            m_Layout;
};

bool
IsOme(const std::string & path)
{
  return HasEnding(path, ".ome.tif") || HasEnding(path, ".ome.tiff");
}

void
WriteTiff(const std::string & path, const Volume & given)
{
  Volume volume = given;
  volume.geometry = WithDimension(given.geometry, 4);
  if (volume.channels > 1)
  {
    Fail("channels are written as an axis");
  }
  WriteTiffPages(path, volume, IsOme(path) ? OmeTags(volume) : ImageJTags(volume));
}

std::string
ObjectionOfTiff(const std::string & path, const Contents & contents)
{
  // ImageJ has unsigned integers of up to 16 bits.
  if (!IsOme(path) && (contents.lowest < 0 || contents.highest > 65535))
  {
    return Text("the format cannot hold the label ", contents.lowest < 0 ? contents.lowest : contents.highest);
  }
  return !contents.isLabels && contents.image.Dimension() > 2
           ? "the format cannot hold this output's real numbers or channels"
           : "";
}
} // namespace

Format
TiffFormat()
{
  Format format{ "TIFF", { ".tif", ".tiff", ".btf", ".tf8" }, nullptr, Open<TiffReader>, ObjectionOfTiff, WriteTiff };
  format.needsReadingBack = true;
  format.keptOf = [](const Geometry & geometry) {
    Geometry kept = PlainGeometry(geometry.size);
    kept.spacing = geometry.spacing;
    return kept;
  };
  return format;
}
} // namespace varseg
