// SPDX-License-Identifier: Apache-2.0
// An RTSTRUCT holds polygons in patient space. Each structure is filled by itself, a plane of polygons at a time.

#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/Placement.h"
#include "io/Segmentation.h"
#include "io/formats/dicom/Contours.h"
#include "io/formats/dicom/Segments.h"
#include "io/isolation/Isolation.h"

#include <algorithm>

namespace varseg
{
namespace
{
using Voxels = std::vector<std::uint32_t>;

/** In millimetres. Scanners make no thicker slices, so a wider gap among others lies between two parts. */
constexpr double thickestSlice = 12.0;

struct Structure
{
  SegmentLook          look;
  double               number;
  std::vector<Contour> polygons;
  /** The instances that it says it was drawn on. */
  std::set<std::string> referred;
};

/** Twice the area, along the normal. */
Vector3
AreaOf(const Contour & polygon)
{
  Vector3 area{};
  for (std::size_t corner = 2; corner < polygon.size(); ++corner)
  {
    area = area + Cross(polygon[corner - 1] - polygon[0], polygon[corner] - polygon[0]);
  }
  return area;
}

/** The grid's axis along which every polygon is flat. */
std::optional<std::size_t>
AxisAcross(const std::vector<Contour> & polygons, const Geometry & grid)
{
  const Affine affine = AffineOf(grid);
  for (std::size_t axis = 3; axis-- > 0;)
  {
    const Vector3 normal = Cross(affine.steps[(axis + 1) % 3], affine.steps[(axis + 2) % 3]);
    const auto    isFlat = [&, slice = std::abs(Inner(normal, affine.steps[axis]))](const Contour & polygon) {
      return std::all_of(polygon.begin(), polygon.end(), [&](const Vector3 & corner) {
        return std::abs(Inner(corner - polygon[0], normal)) < 0.2 * slice;
      });
    };
    if (std::all_of(polygons.begin(), polygons.end(), isFlat))
    {
      return axis;
    }
  }
  return std::nullopt;
}

/** Polygons in a grid's indices, under the heights of their planes. The axis across them comes last. */
class Planes
{
public:
  Planes(const Geometry & grid, std::size_t axis)
    : m_Grid(grid)
    , m_Frame(grid)
    , m_Axes{ axis == 0 ? 1U : 0U, axis == 2 ? 1U : 2U, axis }
  {}

  void
  Add(const std::vector<Contour> & polygons)
  {
    for (Contour polygon : polygons)
    {
      std::transform(
        polygon.begin(), polygon.end(), polygon.begin(), [this](const Vector3 & point) { return IndexOf(point); });
      const double height = polygon[0][2];
      if (!std::isfinite(Length(polygon[0])))
      {
        Fail("a contour lies nowhere on the image's grid");
      }
      const auto known = m_Polygons.lower_bound(height - 0.05);
      m_Polygons[known != m_Polygons.end() && known->first < height + 0.05 ? known->first : height].push_back(polygon);
    }
  }

  Vector3
  IndexOf(const Vector3 & point) const
  {
    const std::vector<double> index = m_Frame.ToIndex({ point.begin(), point.end() });
    return { index[m_Axes[0]], index[m_Axes[1]], index[m_Axes[2]] };
  }

  std::vector<double>
  Heights() const
  {
    std::vector<double> heights;
    for (const auto & plane : m_Polygons)
    {
      heights.push_back(plane.first);
    }
    return heights;
  }

  /** There is a slab for each plane. */
  Voxels
  Fill(const std::vector<Slab> & slabs) const
  {
    const std::array<std::size_t, 3> strides{ 1, m_Grid.size[0], m_Grid.size[0] * m_Grid.size[1] };
    const std::vector<double>        heights = Heights();
    Voxels                           voxels;
    for (std::size_t slice = 0; slice < m_Grid.size[m_Axes[2]]; ++slice)
    {
      // The small shift breaks ties the same way everywhere.
      const double at = static_cast<double>(slice) + 0.01;
      std::size_t  plane =
        std::find_if(slabs.begin(), slabs.end(), [=](const Slab & slab) { return slab.low <= at && at < slab.high; }) -
        slabs.begin();
      if (plane == slabs.size())
      {
        continue;
      }
      FillPolygons(m_Polygons.at(heights[plane]),
                   { m_Grid.size[m_Axes[0]], m_Grid.size[m_Axes[1]] },
                   [&](std::size_t u, std::size_t v) {
                     voxels.push_back(static_cast<std::uint32_t>(u * strides[m_Axes[0]] + v * strides[m_Axes[1]] +
                                                                 slice * strides[m_Axes[2]]));
                   });
    }
    return voxels;
  }

private:
  Geometry                               m_Grid;
  Frame                                  m_Frame;
  std::array<std::size_t, 3>             m_Axes;
  std::map<double, std::vector<Contour>> m_Polygons;
};

/** For an image that cuts the polygons' planes: a grid along them, and twice as fine as the image. */
Geometry
GridAlong(const std::vector<Contour> & polygons, const Geometry & image)
{
  Vector3 largest{};
  for (const Contour & polygon : polygons)
  {
    largest = Length(AreaOf(polygon)) > Length(largest) ? AreaOf(polygon) : largest;
  }
  if (!(Length(largest) > 0.0))
  {
    throw Advice("its contours enclose nothing");
  }
  const Vector3 normal = Normalized(largest);
  const Vector3 across = Normalized(Cross(std::abs(normal[1]) < 0.9 ? Vector3{ 0, 1, 0 } : Vector3{ 1, 0, 0 }, normal));
  const Affine  turn{ { across, Cross(normal, across), normal } };
  const double  fine = 0.5 * *std::min_element(image.spacing.begin(), image.spacing.end());
  Vector3       first{};
  Affine        affine;
  std::vector<std::size_t> size;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    std::set<double> reach;
    for (const Contour & polygon : polygons)
    {
      for (const Vector3 & corner : polygon)
      {
        reach.insert(Inner(corner, turn.steps[axis]));
      }
    }
    // Half a step off, so that no path runs through centres; and with room for the outer planes' thickness.
    const double length = *reach.rbegin() - *reach.begin();
    const double room = axis == 2 ? std::max(length / 4, thickestSlice / 2) : 0.0;
    first[axis] = *reach.begin() - room - fine / 2;
    affine.steps[axis] = fine * turn.steps[axis];
    size.push_back(static_cast<std::size_t>(std::min((length + 2 * room) / fine + 2, 1e6)));
  }
  affine.origin = turn(first);
  return GridOf(size, affine);
}

class StructuresReader : public Reader
{
public:
  StructuresReader(const std::string & path, const Reading & reading)
    : m_Path(path)
    , m_Reading(reading)
  {
    if (!reading.options.image || !reading.options.image->hasPosition || !reading.options.image->hasOrigin)
    {
      throw Advice("it is an RTSTRUCT, whose contours need the scan that they were drawn on. Give it as that scan's "
                   "mask, start or seeds");
    }
    NowReading(path, false);
    const Tags tags = Tags::Load(path, true);
    for (const Tags & roi : tags.Items(tag::StructureSetRois))
    {
      m_Structures.push_back({ { roi.Words(0x30060026), "" }, roi.Number(0x30060022, 0.0), {} });
    }
    for (const Tags & drawn : tags.Items(0x30060039))
    {
      ReadContours(drawn);
    }
    CheckFrameOfReference(tags.First(tag::StructureSetRois).String(0x30060024), reading);
  }

  Volume
  ReadHeader() override
  {
    m_Grid = WithDimension(m_Reading.options.image->geometry, 3);
    Volume layers = LayersOn(m_Grid);
    layers.parts = { m_Path };
    layers.dicom.tags[tag::Modality] = "RTSTRUCT";
    return layers;
  }

  void
  ReadVoxels(Volume & layers) override
  {
    std::set<double> numbers;
    for (const Structure & structure : m_Structures)
    {
      numbers.insert(structure.number >= 1 && structure.number <= 65535 ? std::round(structure.number) : 0.0);
    }
    const bool    keepsNumbers = numbers.size() == m_Structures.size() && numbers.count(0.0) == 0;
    std::uint16_t place = 0;
    for (const Structure & structure : m_Structures)
    {
      ++place;
      AddSegment(layers,
                 structure.look,
                 keepsNumbers ? static_cast<std::uint16_t>(std::round(structure.number)) : place,
                 IsWanted(structure.look.name, m_Reading) && !structure.polygons.empty() ? VoxelsOrNone(structure)
                                                                                         : Voxels());
    }
  }

private:
  void
  ReadContours(const Tags & drawn)
  {
    const auto structure =
      std::find_if(m_Structures.begin(),
                   m_Structures.end(),
                   [number = drawn.Number(0x30060084, -1.0)](const Structure & each) { return each.number == number; });
    if (structure == m_Structures.end())
    {
      return;
    }
    if (const std::vector<double> rgb = drawn.Numbers(0x3006002A); rgb.size() == 3)
    {
      structure->look.color = Text(rgb[0] / 255, " ", rgb[1] / 255, " ", rgb[2] / 255);
    }
    for (const Tags & contour : drawn.Items(0x30060040))
    {
      const std::vector<double> numbers = contour.Numbers(0x30060050);
      if (numbers.size() % 3 != 0 ||
          std::any_of(numbers.begin(), numbers.end(), [](double x) { return std::abs(x) > 1e9; }))
      {
        Fail("a contour of \"", structure->look.name, "\" is no list of points");
      }
      // Open lines enclose nothing. A closed path round one or two voxels has just as many corners.
      if (contour.String(0x30060042).rfind("CLOSED", 0) == 0 && !numbers.empty())
      {
        structure->referred.insert(contour.First(0x30060016).String(0x00081155));
        Contour & polygon = structure->polygons.emplace_back();
        for (std::size_t first = 0; first < numbers.size(); first += 3)
        {
          polygon.push_back({ numbers[first], numbers[first + 1], numbers[first + 2] });
        }
      }
    }
  }

  std::string
  Naming(const Structure & structure) const
  {
    return Text("The structure \"", structure.look.name, "\" of ", m_Reading.path);
  }

  /** One that cannot be filled is no reason to refuse the others, unless it was asked for. */
  Voxels
  VoxelsOrNone(const Structure & structure)
  try
  {
    const auto axis = AxisAcross(structure.polygons, m_Grid);
    Voxels     voxels = axis ? VoxelsOnSlices(structure, *axis) : VoxelsAcrossSlices(structure);
    if (voxels.empty())
    {
      m_Reading.remarks.warnings.push_back(Naming(structure) + " holds no voxel of the image.");
    }
    return voxels;
  }
  catch (const Advice & advice)
  {
    if (!m_Reading.options.segments.empty() || m_Structures.size() == 1)
    {
      throw Advice(Text("in the structure \"", structure.look.name, "\", ", advice.what(), ". Export it as a SEG"));
    }
    m_Reading.remarks.warnings.push_back(Text(Naming(structure), " was left out: ", advice.what(), "."));
    return {};
  }

  /** In slices: the gap that the file's structures have between them, for one that has too few planes to tell. */
  double
  UsualGap(std::size_t axis)
  {
    if (!m_UsualGaps[axis])
    {
      Planes all(m_Grid, axis);
      for (const Structure & structure : m_Structures)
      {
        all.Add(AxisAcross(structure.polygons, m_Grid) == axis ? structure.polygons : std::vector<Contour>());
      }
      m_UsualGaps[axis] = std::max(RegularGap(all.Heights()), 1.0);
    }
    return *m_UsualGaps[axis];
  }

  /** If the image's frames lie unevenly and each plane is on one, the slices that this frame stands for. */
  std::vector<Slab>
  SlabsOfFrames(const Planes & planes) const
  {
    const DicomSource &            source = m_Reading.options.image->dicom;
    const std::vector<std::size_t> bounds = source.FrameBounds(m_Grid.size[2]);
    std::vector<Slab>              slabs;
    for (const double height : bounds.size() > m_Grid.size[2] ? std::vector<double>() : planes.Heights())
    {
      const auto frame = std::find_if(bounds.begin(), bounds.end() - 1, [&](std::size_t slice) {
        return std::abs(planes.IndexOf(source.slices[slice].position)[2] - height) < 0.1;
      });
      if (frame == bounds.end() - 1)
      {
        return {};
      }
      slabs.push_back({ static_cast<double>(frame[0]) - 0.5, static_cast<double>(frame[1]) - 0.5 });
    }
    return slabs;
  }

  Voxels
  VoxelsOnSlices(const Structure & structure, std::size_t axis)
  {
    Planes planes(m_Grid, axis);
    planes.Add(structure.polygons);
    if (const std::vector<Slab> slabs = axis == 2 ? SlabsOfFrames(planes) : std::vector<Slab>(); !slabs.empty())
    {
      return planes.Fill(slabs);
    }
    // On the scan that it was drawn on, a slice without a contour is empty, unless they were skipped by a rule.
    const auto &            slices = m_Reading.options.image->dicom.slices;
    const bool              isOwnScan = std::any_of(slices.begin(), slices.end(), [&](const DicomSlice & slice) {
      return !slice.sopInstance.empty() && structure.referred.count(slice.sopInstance) > 0;
    });
    const std::vector<Slab> slabs =
      SlabsOf(planes.Heights(), UsualGap(axis), isOwnScan ? 0.0 : thickestSlice / m_Grid.spacing[axis]);
    double thickest = 0.0;
    for (const Slab & slab : slabs)
    {
      thickest = std::max(thickest, slab.high - slab.low);
    }
    if (thickest > 1.5)
    {
      m_Reading.remarks.notices.push_back(Text(Naming(structure),
                                               " has contours up to ",
                                               Roughly(thickest),
                                               " slices apart, and each was taken as thick as its gaps."));
    }
    return planes.Fill(slabs);
  }

  Voxels
  VoxelsAcrossSlices(const Structure & structure) const
  {
    Volume   own = LayersOn(GridAlong(structure.polygons, m_Grid));
    Geometry coarse = own.geometry;
    coarse.spacing.assign(3, 4 * own.geometry.spacing[0]);
    if (AxisAcross(structure.polygons, coarse) != 2U)
    {
      throw Advice("its contours do not lie in parallel planes");
    }
    if (static_cast<double>(VoxelCount(own.geometry)) > 1e9)
    {
      throw Advice("its contours cut the image's slices, and reach too far to be resampled");
    }
    Planes planes(own.geometry, 2);
    planes.Add(structure.polygons);
    const std::vector<double> heights = planes.Heights();
    const double              widest = thickestSlice / own.geometry.spacing[2];
    if (heights.size() < 2)
    {
      throw Advice("its one plane cuts the image's slices, and has no thickness");
    }
    own = Volume(own.geometry, Scalar::UInt8);
    for (const std::uint32_t voxel :
         planes.Fill(SlabsOf(heights, heights.size() == 2 ? std::min(heights[1] - heights[0], widest) : 2.0, widest)))
    {
      own.Data<std::uint8_t>()[voxel] = 1;
    }
    const Volume placed = Resampled(own, m_Grid, Sampling::Nearest);
    Voxels       voxels;
    for (std::uint32_t voxel = 0, count = static_cast<std::uint32_t>(VoxelCount(m_Grid)); voxel < count; ++voxel)
    {
      voxels.insert(voxels.end(), placed.Data<std::uint8_t>()[voxel], voxel);
    }
    return voxels;
  }

  std::string                          m_Path;
  Reading                              m_Reading;
  std::vector<Structure>               m_Structures;
  Geometry                             m_Grid;
  std::array<std::optional<double>, 3> m_UsualGaps;
};
} // namespace

std::unique_ptr<Reader>
OpenStructures(const std::string & path, const Reading & reading)
{
  return std::make_unique<StructuresReader>(path, reading);
}
} // namespace varseg
