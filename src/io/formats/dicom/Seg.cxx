// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/Segmentation.h"
#include "io/formats/dicom/Segments.h"
#include "io/formats/dicom/Series.h"

#include "gdcmSurfaceHelper.h"

#include <algorithm>

namespace varseg
{
namespace
{
std::string
ColorOfSegment(const Tags & segment)
{
  if (segment.Bytes(tag::SegmentColor).size() != 6)
  {
    return "";
  }
  const auto part = [&](std::size_t place) { return segment.Binary<std::uint16_t>(tag::SegmentColor, 0, place); };
  const auto rgb =
    gdcm::SurfaceHelper::RecommendedDisplayCIELabToRGB<float, float>({ part(0), part(1), part(2) }, 1.0F);
  return Text(std::clamp(rgb[0], 0.0F, 1.0F), " ", std::clamp(rgb[1], 0.0F, 1.0F), " ", std::clamp(rgb[2], 0.0F, 1.0F));
}

/** A SEG leaves out its empty frames, so its grid has to be inferred. */
class SegReader : public Reader
{
public:
  SegReader(DicomFrames frames, const Reading & reading)
    : m_Frames(std::move(frames))
    , m_Reading(reading)
  {}

  Volume
  ReadHeader() override
  {
    const DicomFrame & first = m_Frames[0];
    if (m_Frames.size() != first.file->frameCount || first.file->channels != 1)
    {
      Fail("its frames differ in orientation or spacing, or have colours");
    }
    if (std::any_of(m_Frames.begin(), m_Frames.end(), [](const DicomFrame & frame) { return !frame.position; }))
    {
      return OnPicture();
    }
    if (const auto grid = GridOfImage())
    {
      return LayersOn(*grid);
    }
    return LayersOn(OwnGrid());
  }

  void
  ReadVoxels(Volume & layers) override
  {
    DicomPixels pixels(m_Frames[0].file->path);
    CheckFrameOfReference(pixels.tags.String(tag::FrameOfReference), m_Reading);
    const std::string type = pixels.tags.String(tag::SegmentationType);
    const auto full = static_cast<float>(type == "FRACTIONAL" ? std::max(pixels.tags.Short(0x0062000E, 255), 1U) : 1U);
    std::vector<Tags> segments = pixels.tags.Items(tag::Segments);
    if (type == "FRACTIONAL" && !m_Reading.options.wantsLabels)
    {
      ReadFractions(pixels, segments, full, layers);
      return;
    }
    if (type == "FRACTIONAL")
    {
      m_Reading.remarks.notices.push_back(m_Reading.path + " holds fractions, which were cut at one half.");
    }
    const auto voxels = VoxelsOfSegments(pixels, type == "LABELMAP", full, segments);
    std::fill_n(layers.Data<char>(), layers.Bytes(), 0);
    for (const Tags & segment : segments)
    {
      // In a label map, 0 is the background.
      if (const unsigned int number = segment.Short(tag::SegmentNumber); number > 0)
      {
        AddSegment(layers, { segment.Words(tag::SegmentLabel), ColorOfSegment(segment) }, number, voxels.at(number));
      }
    }
  }

private:
  /** The segmentation of a radiograph or photograph has no position either. */
  Volume
  OnPicture()
  {
    std::set<unsigned int> segments;
    for (const DicomFrame & frame : m_Frames)
    {
      if (!segments.insert(frame.segment).second)
      {
        throw Advice("its frames have no positions. Export it as a volume");
      }
    }
    m_Slices.assign(m_Frames.size(), 0);
    Volume layers = LayersOn(PlainGeometry({ m_Frames[0].file->width, m_Frames[0].file->height, 1 }));
    layers.hasPosition = false;
    return layers;
  }

  /** The image's own grid, if each frame is one of its slices. That also holds where its gaps are uneven. */
  std::optional<Geometry>
  GridOfImage()
  {
    const Volume * image = m_Reading.options.image;
    if (!image || image->Dimension() < 3)
    {
      return std::nullopt;
    }
    const Geometry             grid = WithDimension(image->geometry, 3);
    const Affine               affine = AffineOf(grid);
    const std::vector<Vector3> positions = SlicePositions(*image);
    const double               tolerance = 0.1 * *std::min_element(grid.spacing.begin(), grid.spacing.end());
    const bool                 isEven = image->dicom.FrameBounds(grid.size[2]).size() > grid.size[2];
    const Vector3              corner{ grid.size[0] - 1.0, grid.size[1] - 1.0, 0.0 };
    std::vector<std::size_t>   depths;
    m_Slices.clear();
    for (const DicomFrame & frame : m_Frames)
    {
      const auto   slice = std::find_if(positions.begin(), positions.end(), [&](const Vector3 & position) {
        return Length(position - *frame.position) < tolerance;
      });
      const Affine own = frame.Placement({});
      if (slice == positions.end() || frame.file->width != grid.size[0] || frame.file->height != grid.size[1] ||
          Length(own.steps[0] - affine.steps[0]) * corner[0] + Length(own.steps[1] - affine.steps[1]) * corner[1] >
            2 * tolerance ||
          (isEven && frame.gap > 1.5 * grid.spacing[2]))
      {
        return std::nullopt;
      }
      m_Slices.push_back(slice - positions.begin());
      depths.push_back(std::count(slice, positions.end(), *slice));
    }
    m_Depths = depths;
    return grid;
  }

  Geometry
  OwnGrid()
  {
    const Vector3 normal = m_Frames[0].Normal();
    const auto    isLower = [&](const DicomFrame & a, const DicomFrame & b) {
      return Inner(*a.position - *b.position, normal) < 0;
    };
    const auto [lowest, highest] = std::minmax_element(m_Frames.begin(), m_Frames.end(), isLower);
    const Vector3    whole = *highest->position - *lowest->position;
    const double     height = Inner(whole, normal);
    std::set<double> heights;
    for (const DicomFrame & frame : m_Frames)
    {
      heights.insert(Inner(*frame.position, normal));
    }
    double narrowest = height > 0.01 ? height : 1.0;
    for (auto upper = std::next(heights.begin()); upper != heights.end(); ++upper)
    {
      const double gap = *upper - *std::prev(upper);
      narrowest = gap > 0.01 ? std::min(narrowest, gap) : narrowest;
    }
    for (const double gap : { lowest->gap, lowest->thickness > 0.5 * narrowest ? lowest->thickness : 0.0, narrowest })
    {
      const double steps = gap > 0.0 ? std::round(height / gap) : -1.0;
      const Affine affine = lowest->Placement(steps > 0 ? 1.0 / steps * whole : gap * normal);
      if (steps >= 0 && steps < 1e6 && std::abs(height - steps * gap) < 0.1 * gap + 0.01 * height &&
          FindSlices(affine, normal))
      {
        return GridOf({ lowest->file->width, lowest->file->height, static_cast<std::size_t>(steps) + 1 }, affine);
      }
    }
    throw Advice(
      "its frames lie neither on the image's slices nor on an even grid. Give the image that it was drawn on");
  }

  bool
  FindSlices(const Affine & affine, const Vector3 & normal)
  {
    m_Slices.clear();
    for (const DicomFrame & frame : m_Frames)
    {
      const double  slice = std::round(Inner(*frame.position - affine.origin, normal) / Inner(affine.steps[2], normal));
      const Vector3 off = *frame.position - affine({ 0, 0, slice });
      const double  along = Inner(off, normal);
      if (!(std::abs(along) < 0.1 * Length(affine.steps[2]) &&
            Length(off - along * normal) < 0.25 * Length(affine.steps[0])))
      {
        return false;
      }
      m_Slices.push_back(static_cast<std::size_t>(slice));
    }
    return true;
  }

  /** Calls visit(voxel, value) for each pixel of a frame that is not 0. */
  template <typename Visit>
  void
  ForMarked(DicomPixels & pixels, std::size_t place, Visit && visit) const
  {
    const Volume      values = pixels.Read(m_Frames[place]).As(Scalar::Float);
    const std::size_t count = VoxelCount(values.geometry);
    for (std::size_t pixel = 0; pixel < count; ++pixel)
    {
      if (const float value = values.Data<float>()[pixel]; value > 0)
      {
        for (std::size_t depth = 0; depth < (m_Depths.empty() ? 1 : m_Depths[place]); ++depth)
        {
          visit((m_Slices[place] + depth) * count + pixel, value);
        }
      }
    }
  }

  std::map<unsigned int, std::vector<std::uint32_t>>
  VoxelsOfSegments(DicomPixels & pixels, bool isLabelMap, float full, const std::vector<Tags> & segments) const
  {
    std::map<unsigned int, std::vector<std::uint32_t>> voxels;
    std::set<unsigned int>                             wanted;
    for (const Tags & segment : segments)
    {
      if (!voxels.try_emplace(segment.Short(tag::SegmentNumber)).second)
      {
        Fail("two of its segments have the number ", segment.Short(tag::SegmentNumber));
      }
      if (IsWanted(segment.Words(tag::SegmentLabel), m_Reading))
      {
        wanted.insert(segment.Short(tag::SegmentNumber));
      }
    }
    for (std::size_t place = 0; place < m_Frames.size(); ++place)
    {
      const unsigned int own = m_Frames[place].segment;
      if (!isLabelMap && voxels.count(own) == 0)
      {
        Fail("its frame ", place + 1, " belongs to none of its segments");
      }
      if (isLabelMap || wanted.count(own) > 0)
      {
        ForMarked(pixels, place, [&](std::size_t voxel, float value) {
          if (2 * value >= full)
          {
            voxels[isLabelMap ? static_cast<unsigned int>(std::min(value, 1e9F)) : own].push_back(
              static_cast<std::uint32_t>(voxel));
          }
        });
      }
    }
    return voxels;
  }

  /** As probabilities, a channel for each segment. */
  void
  ReadFractions(DicomPixels & pixels, const std::vector<Tags> & segments, float full, Volume & volume) const
  {
    volume.scalar = Scalar::Float;
    volume.channels = static_cast<unsigned int>(segments.size());
    RequireRoomFor(volume);
    volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
    std::fill_n(volume.Data<char>(), volume.Bytes(), 0);
    for (std::size_t channel = 0; channel < segments.size(); ++channel)
    {
      for (std::size_t place = 0; place < m_Frames.size(); ++place)
      {
        if (m_Frames[place].segment == segments[channel].Short(tag::SegmentNumber))
        {
          ForMarked(pixels, place, [&](std::size_t voxel, float value) {
            volume.Data<float>()[voxel * volume.channels + channel] = value / full;
          });
        }
      }
    }
  }

  DicomFrames m_Frames;
  Reading     m_Reading;
  /** Each frame's first slice, and on an image's own grid the number that it fills. */
  std::vector<std::size_t> m_Slices;
  std::vector<std::size_t> m_Depths;
};
} // namespace

std::unique_ptr<Reader>
OpenSeg(DicomFrames frames, const Reading & reading)
{
  return std::make_unique<SegReader>(std::move(frames), reading);
}

Volume
LayersOn(const Geometry & grid)
{
  Volume layers;
  layers.geometry = grid;
  layers.scalar = Scalar::UInt16;
  layers.statesUnit = true;
  return layers;
}

bool
IsWanted(const std::string & name, const Reading & reading)
{
  const auto & names = reading.options.segments;
  return names.empty() || std::find(names.begin(), names.end(), name) != names.end();
}

void
CheckFrameOfReference(const std::string & uid, const Reading & reading)
{
  const Volume * image = reading.options.image;
  if (image && !uid.empty() && image->dicom.tags.count(tag::FrameOfReference) > 0 &&
      image->dicom.tags.at(tag::FrameOfReference) != uid)
  {
    reading.remarks.warnings.push_back(reading.path + " was drawn in another frame of reference than that of " +
                                       image->name + ", so it may not line up. Check that it belongs to this scan.");
  }
}
} // namespace varseg
