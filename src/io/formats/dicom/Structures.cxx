// An RTSTRUCT holds polygons in patient space. A voxel is inside if its centre is in an odd number of the polygons of
// the nearest plane, which makes holes of inner ones.

#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/isolation/Isolation.h"
#include "io/Segmentation.h"
#include "io/formats/dicom/Segments.h"
#include "io/formats/dicom/Series.h"

#include <algorithm>

namespace varseg
{
namespace
{
using Polygon = std::vector<Vector3>;

struct Structure
{
  SegmentLook          look;
  double               number;
  std::vector<Polygon> polygons;
};

/** Calls visit(u, v) for the whole-numbered points inside, in a plane of that size. A point on an edge counts on the
 * low side only, so that polygons which touch share none. */
template <typename Visit>
void
FillPolygons(const std::vector<const Polygon *> & polygons,
             std::array<std::size_t, 2>           axes,
             const Geometry &                     grid,
             Visit &&                             visit)
{
  const auto [u, v] = axes;
  const auto firstFrom = [&](double at, std::size_t axis) {
    return static_cast<std::size_t>(std::clamp(std::ceil(at - 1e-4), 0.0, static_cast<double>(grid.size[axis])));
  };
  std::map<std::size_t, std::vector<double>> crossings;
  for (const Polygon * polygon : polygons)
  {
    for (std::size_t corner = 0; corner < polygon->size(); ++corner)
    {
      const Vector3 & a = (*polygon)[corner];
      const Vector3 & b = (*polygon)[(corner + 1) % polygon->size()];
      for (std::size_t row = firstFrom(std::min(a[v], b[v]), v); row < firstFrom(std::max(a[v], b[v]), v); ++row)
      {
        crossings[row].push_back(a[u] + (b[u] - a[u]) *
                                          std::clamp((static_cast<double>(row) - a[v]) / (b[v] - a[v]), 0.0, 1.0));
      }
    }
  }
  for (auto & [row, along] : crossings)
  {
    std::sort(along.begin(), along.end());
    for (std::size_t pair = 0; pair + 1 < along.size(); pair += 2)
    {
      for (std::size_t column = firstFrom(along[pair], u); column < firstFrom(along[pair + 1], u); ++column)
      {
        visit(column, row);
      }
    }
  }
}

/** Twice the area, along the normal. */
Vector3
AreaOf(const Polygon & polygon)
{
  Vector3 area{};
  for (std::size_t corner = 2; corner < polygon.size(); ++corner)
  {
    area = area + Cross(polygon[corner - 1] - polygon[0], polygon[corner] - polygon[0]);
  }
  return area;
}

/** The narrowest gap between heights, if two gaps in a row have it; else 0. */
double
RegularGap(const std::set<double> & heights)
{
  std::vector<double> gaps;
  for (auto upper = heights.begin(); upper != heights.end() && ++upper != heights.end();)
  {
    if (const double gap = *upper - *std::prev(upper); gap > 0.05)
    {
      gaps.push_back(gap);
    }
  }
  const double narrowest = gaps.empty() ? 0.0 : *std::min_element(gaps.begin(), gaps.end());
  const auto   areNarrow = [&](double a, double b) { return std::max(a, b) < 1.1 * narrowest; };
  return std::adjacent_find(gaps.begin(), gaps.end(), areNarrow) == gaps.end() ? 0.0 : narrowest;
}

class StructuresReader : public Reader
{
public:
  StructuresReader(const std::string & path, const Reading & reading)
    : m_Reading(reading)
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
    const Volume & image = *m_Reading.options.image;
    m_Grid = WithDimension(image.geometry, 3);
    if (!FindAxis())
    {
      m_Grid = GridOfContours();
      m_IsOnImage = false;
      if (!FindAxis())
      {
        throw Advice("its contours do not lie in parallel planes. Export it as a SEG");
      }
    }
    const Frame frame(m_Grid);
    ForPolygons([&](Polygon & polygon) {
      for (Vector3 & corner : polygon)
      {
        corner = IndexOf(frame, corner);
      }
    });
    if (m_IsOnImage && m_Axis == 2 && image.dicom.slices.size() > 1)
    {
      FollowUnevenSlices(frame);
    }
    return LayersOn(m_Grid);
  }

  void
  ReadVoxels(Volume & layers) override
  {
    std::fill_n(layers.Data<char>(), layers.Bytes(), 0);
    std::set<double> numbers;
    for (const Structure & structure : m_Structures)
    {
      numbers.insert(structure.number >= 1 && structure.number <= 65535 ? std::round(structure.number) : 0.0);
    }
    const bool    keepsNumbers = numbers.size() == m_Structures.size() && numbers.count(0.0) == 0;
    const double  thickness = Thickness();
    std::uint16_t place = 0;
    for (const Structure & structure : m_Structures)
    {
      const bool isWanted = IsWanted(structure.look.name, m_Reading);
      const auto voxels = isWanted ? VoxelsOf(structure, thickness) : std::vector<std::uint32_t>();
      if (isWanted && voxels.empty() && !structure.polygons.empty())
      {
        m_Reading.remarks.warnings.push_back(
          Text("The structure \"", structure.look.name, "\" of ", m_Reading.path, " holds no voxel of the image."));
      }
      ++place;
      AddSegment(layers,
                 structure.look,
                 keepsNumbers ? static_cast<std::uint16_t>(std::round(structure.number)) : place,
                 voxels);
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
      structure->look.colour = Text(rgb[0] / 255, " ", rgb[1] / 255, " ", rgb[2] / 255);
    }
    for (const Tags & contour : drawn.Items(0x30060040))
    {
      const std::vector<double> numbers = contour.Numbers(0x30060050);
      if (numbers.size() % 3 != 0 ||
          std::any_of(numbers.begin(), numbers.end(), [](double x) { return std::abs(x) > 1e9; }))
      {
        Fail("a contour of \"", structure->look.name, "\" is no list of points");
      }
      // Points and open lines enclose nothing.
      if (contour.String(0x30060042).rfind("CLOSED", 0) == 0 && numbers.size() >= 9)
      {
        Polygon & polygon = structure->polygons.emplace_back();
        for (std::size_t first = 0; first < numbers.size(); first += 3)
        {
          polygon.push_back({ numbers[first], numbers[first + 1], numbers[first + 2] });
        }
      }
    }
  }

  template <typename Visit>
  void
  ForPolygons(Visit && visit)
  {
    for (Structure & structure : m_Structures)
    {
      std::for_each(structure.polygons.begin(), structure.polygons.end(), visit);
    }
  }

  static Vector3
  IndexOf(const Frame & frame, const Vector3 & point)
  {
    const std::vector<double> index = frame.ToIndex({ point.begin(), point.end() });
    return { index[0], index[1], index[2] };
  }

  /** Finds the grid's axis along which every polygon is flat. */
  bool
  FindAxis()
  {
    const Affine affine = AffineOf(m_Grid);
    for (m_Axis = 3; m_Axis-- > 0;)
    {
      const Vector3 normal = Cross(affine.steps[(m_Axis + 1) % 3], affine.steps[(m_Axis + 2) % 3]);
      const double  slice = std::abs(Inner(normal, affine.steps[m_Axis]));
      bool          isFlat = true;
      ForPolygons([&](const Polygon & polygon) {
        for (const Vector3 & corner : polygon)
        {
          isFlat = isFlat && std::abs(Inner(corner - polygon[0], normal)) < 0.2 * slice;
        }
      });
      if (isFlat)
      {
        return true;
      }
    }
    return false;
  }

  /** For an image that cuts the contours' planes: a grid along them, twice as fine as the image. */
  Geometry
  GridOfContours()
  {
    Vector3 largest{};
    ForPolygons([&](const Polygon & polygon) {
      largest = Length(AreaOf(polygon)) > Length(largest) ? AreaOf(polygon) : largest;
    });
    const Vector3 normal = Normalised(largest);
    const Vector3 across =
      Normalised(Cross(std::abs(normal[1]) < 0.9 ? Vector3{ 0, 1, 0 } : Vector3{ 1, 0, 0 }, normal));
    const Affine                    turn{ { across, Cross(normal, across), normal } };
    std::array<std::set<double>, 3> reach;
    ForPolygons([&](const Polygon & polygon) {
      reach[2].insert(Inner(polygon[0], normal));
      for (const Vector3 & corner : polygon)
      {
        reach[0].insert(Inner(corner, turn.steps[0]));
        reach[1].insert(Inner(corner, turn.steps[1]));
      }
    });
    const double  fine = 0.5 * *std::min_element(m_Grid.spacing.begin(), m_Grid.spacing.end());
    const Vector3 spacing{ fine, fine, RegularGap(reach[2]) };
    if (!(Length(largest) > 0.0) || spacing[2] == 0.0)
    {
      throw Advice("its contours do not lie on the image's slices, and are too few to tell their thickness. Give the "
                   "scan that it was drawn on");
    }
    Affine                   affine{ {}, turn({ *reach[0].begin(), *reach[1].begin(), *reach[2].begin() }) };
    std::vector<std::size_t> size;
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      affine.steps[axis] = spacing[axis] * turn.steps[axis];
      size.push_back(
        static_cast<std::size_t>(std::min((*reach[axis].rbegin() - *reach[axis].begin()) / spacing[axis] + 1.5, 1e9)));
    }
    return GridOf(size, affine);
  }

  /** The image's grid takes its slices as even. A contour on one of them belongs to that one, wherever the grid has it.
   */
  void
  FollowUnevenSlices(const Frame & frame)
  {
    std::vector<double> heights;
    for (const Vector3 & position : SlicePositions(*m_Reading.options.image))
    {
      heights.push_back(IndexOf(frame, position)[2]);
    }
    ForPolygons([&](Polygon & polygon) {
      const auto slice =
        std::find_if(heights.begin(), heights.end(), [&](double at) { return std::abs(at - polygon[0][2]) < 0.1; });
      polygon[0][2] = slice == heights.end() ? polygon[0][2] : static_cast<double>(slice - heights.begin());
    });
  }

  /** Of a contour, in slices: 1 on the scan that it was drawn on, and else the gap between the contours. */
  double
  Thickness()
  {
    std::set<double> heights;
    ForPolygons([&](const Polygon & polygon) { heights.insert(polygon[0][m_Axis]); });
    const double gap = RegularGap(heights);
    if (gap > 1.5)
    {
      m_Reading.remarks.notices.push_back(
        Text("The contours of ", m_Reading.path, " lie ", gap, " slices apart, and each was taken as that thick."));
    }
    return std::max(gap, 1.0);
  }

  std::vector<std::uint32_t>
  VoxelsOf(const Structure & structure, double thickness) const
  {
    const std::array<std::size_t, 3> strides{ 1, m_Grid.size[0], m_Grid.size[0] * m_Grid.size[1] };
    const std::array<std::size_t, 2> within{ m_Axis == 0 ? 1U : 0U, m_Axis == 2 ? 1U : 2U };
    std::vector<std::uint32_t>       voxels;
    for (std::size_t slice = 0; slice < m_Grid.size[m_Axis]; ++slice)
    {
      // The small shift breaks ties the same way everywhere.
      const auto offset = [&](const Polygon & polygon) {
        return polygon[0][m_Axis] - static_cast<double>(slice) - 0.01;
      };
      double nearest = thickness;
      for (const Polygon & polygon : structure.polygons)
      {
        nearest = std::abs(offset(polygon)) < std::abs(nearest) ? offset(polygon) : nearest;
      }
      std::vector<const Polygon *> plane;
      for (const Polygon & polygon : structure.polygons)
      {
        if (std::abs(nearest) <= thickness / 2 && std::abs(offset(polygon) - nearest) < 0.05)
        {
          plane.push_back(&polygon);
        }
      }
      FillPolygons(plane, within, m_Grid, [&](std::size_t u, std::size_t v) {
        voxels.push_back(
          static_cast<std::uint32_t>(slice * strides[m_Axis] + u * strides[within[0]] + v * strides[within[1]]));
      });
    }
    return voxels;
  }

  Reading                m_Reading;
  std::vector<Structure> m_Structures;
  Geometry               m_Grid;
  bool                   m_IsOnImage{ true };
  /** Across the contours' planes. */
  std::size_t m_Axis{ 2 };
};
} // namespace

std::unique_ptr<Reader>
OpenStructures(const std::string & path, const Reading & reading)
{
  return std::make_unique<StructuresReader>(path, reading);
}
} // namespace varseg
