// SPDX-License-Identifier: Apache-2.0
#include "io/Surface.h"

#include "grid/Lattice.h"
#include "grid/Message.h"
#include "io/Space.h"
#include "io/TextFile.h"
#include "io/formats/Bytes.h"

#include "itkAntiAliasBinaryImageFilter.h"

#include <unordered_map>

namespace varseg
{
namespace
{
using LevelImage = itk::Image<float, 3>;
using Triangle = std::array<std::uint32_t, 3>;

struct Mesh
{
  std::vector<Vector3>  points;
  std::vector<Triangle> triangles;
};

/** A function that is positive in the chosen voxels and only there, and as flat as that allows. It covers their bounds
 * and a margin, which closes the surface at the image's edge. Null if there are none. */
LevelImage::Pointer
SmoothLevels(const Volume & labels, const std::vector<double> & values)
{
  constexpr std::ptrdiff_t margin = 4;
  const Lattice lattice(std::vector<std::ptrdiff_t>(labels.geometry.size.begin(), labels.geometry.size.end()));
  const auto    forChosen = [&, whole = labels.As(Scalar::Int32)](const auto & visit) {
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
      if (std::find(values.begin(), values.end(), whole.Data<std::int32_t>()[offset]) != values.end())
      {
        visit(LevelImage::IndexType{ { index[0], index[1], index[2] } });
      }
    });
  };
  auto low = LevelImage::IndexType::Filled(lattice.count);
  auto high = LevelImage::IndexType::Filled(-1);
  forChosen([&](const LevelImage::IndexType & index) {
    for (int axis = 0; axis < 3; ++axis)
    {
      low[axis] = std::min<std::ptrdiff_t>(low[axis], index[axis] - margin);
      high[axis] = std::max<std::ptrdiff_t>(high[axis], index[axis] + margin);
    }
  });
  if (high[0] < 0)
  {
    return nullptr;
  }
  LevelImage::RegionType region;
  region.SetIndex(low);
  region.SetUpperIndex(high);
  auto binary = LevelImage::New();
  binary->SetRegions(region);
  binary->Allocate(true);
  forChosen([&](const LevelImage::IndexType & index) { binary->SetPixel(index, 1.0F); });

  auto filter = itk::AntiAliasBinaryImageFilter<LevelImage, LevelImage>::New();
  filter->SetInput(binary);
  filter->SetMaximumRMSError(0.01);
  filter->SetNumberOfIterations(30);
  filter->Update();
  const float * level = filter->GetOutput()->GetBufferPointer();
  float *       side = binary->GetBufferPointer();
  // Smoothing shrinks a rounded object. The function's slope is 1, so a shift gives back that much for each unit of
  // area.
  double lost = 0.0;
  double area = 0.0;
  for (std::size_t voxel = 0; voxel < region.GetNumberOfPixels(); ++voxel)
  {
    lost += side[voxel] - std::clamp(level[voxel] + 0.5, 0.0, 1.0);
    area += static_cast<double>(std::abs(level[voxel]) < 0.5F);
  }
  const auto shift = static_cast<float>(std::clamp(lost / std::max(area, 1.0), -0.5, 0.5));
  // The filter lets a value reach 0, where the triangles would have no area.
  constexpr float least = 0.05F;
  std::transform(side, side + region.GetNumberOfPixels(), level, side, [&](float inside, float smooth) {
    return inside > 0.0F ? std::max(smooth + shift, least) : std::min(smooth + shift, -least);
  });
  return binary;
}

/** Marching tetrahedra: six to a cube, around its diagonal. Unlike cubes they have no ambiguous case, so every edge
 * joins exactly two triangles, whatever the mask. */
class Triangulation
{
public:
  explicit Triangulation(const LevelImage & levels)
    : m_Levels(levels)
    , m_Values(levels.GetBufferPointer())
  {
    const auto *         strides = levels.GetOffsetTable();
    const std::ptrdiff_t diagonal = strides[0] + strides[1] + strides[2];
    // Cubes that wrap around a row's end lie in the margin, and are all outside.
    for (std::ptrdiff_t first = 0; first + diagonal < strides[3]; ++first)
    {
      std::array<int, 3> axes{ 0, 1, 2 };
      do
      {
        Cut({ first, first + strides[axes[0]], first + strides[axes[0]] + strides[axes[1]], first + diagonal });
      } while (std::next_permutation(axes.begin(), axes.end()));
    }
  }

  /** In voxel indices. */
  Mesh mesh;

private:
  Vector3
  IndexAt(std::ptrdiff_t offset) const
  {
    const auto index = m_Levels.ComputeIndex(offset);
    return { 1.0 * index[0], 1.0 * index[1], 1.0 * index[2] };
  }

  std::uint32_t
  Crossing(std::ptrdiff_t inside, std::ptrdiff_t outside)
  {
    const auto [entry, isNew] =
      m_Crossings.try_emplace(static_cast<std::uint64_t>(inside) << 32 | outside, mesh.points.size());
    if (isNew)
    {
      const double share = m_Values[inside] / (m_Values[inside] - m_Values[outside]);
      mesh.points.push_back((1.0 - share) * IndexAt(inside) + share * IndexAt(outside));
    }
    return entry->second;
  }

  void
  Cut(std::array<std::ptrdiff_t, 4> corners)
  {
    const auto inside =
      std::partition(corners.begin(), corners.end(), [&](std::ptrdiff_t at) { return m_Values[at] > 0; }) -
      corners.begin();
    const auto cross = [&](int from, int to) { return Crossing(corners[from], corners[to]); };
    const auto add = [&](Triangle triangle) {
      const auto &  at = mesh.points;
      const Vector3 normal = Cross(at[triangle[1]] - at[triangle[0]], at[triangle[2]] - at[triangle[0]]);
      if (Inner(normal, IndexAt(corners[3]) - IndexAt(corners[0])) < 0)
      {
        std::swap(triangle[1], triangle[2]);
      }
      mesh.triangles.push_back(triangle);
    };
    if (inside == 1)
    {
      add({ cross(0, 1), cross(0, 2), cross(0, 3) });
    }
    else if (inside == 2)
    {
      add({ cross(0, 3), cross(0, 2), cross(1, 2) });
      add({ cross(0, 3), cross(1, 2), cross(1, 3) });
    }
    else if (inside == 3)
    {
      add({ cross(0, 3), cross(1, 3), cross(2, 3) });
    }
  }

  const LevelImage &                               m_Levels;
  const float *                                    m_Values;
  std::unordered_map<std::uint64_t, std::uint32_t> m_Crossings;
};

Mesh
SurfaceOf(const Volume & labels, const std::vector<double> & values)
{
  const LevelImage::Pointer levels = SmoothLevels(labels, values);
  Mesh                      mesh = levels ? std::move(Triangulation(*levels).mesh) : Mesh();
  const Affine              affine = AffineOf(labels.geometry);
  std::transform(mesh.points.begin(), mesh.points.end(), mesh.points.begin(), affine);
  // A mirrored grid would turn the surface inside out.
  for (Triangle & triangle : mesh.triangles)
  {
    std::swap(triangle[1], triangle[Inner(Cross(affine.steps[0], affine.steps[1]), affine.steps[2]) < 0 ? 2 : 1]);
  }
  return mesh;
}

void
AppendFloats(const Vector3 & triple, std::string & bytes)
{
  for (const double number : triple)
  {
    bytes += BytesOf(static_cast<float>(number), Endian::Little);
  }
}

/** Slicer looks for the words SPACE=LPS in either format. */
std::string
AsStl(const Mesh & mesh)
{
  std::string bytes = "varseg surface in mm. SPACE=LPS";
  bytes.resize(80, ' ');
  bytes += BytesOf(static_cast<std::uint32_t>(mesh.triangles.size()), Endian::Little);
  for (const auto & [a, b, c] : mesh.triangles)
  {
    const auto & at = mesh.points;
    for (const Vector3 & triple : { Normalized(Cross(at[b] - at[a], at[c] - at[a])), at[a], at[b], at[c] })
    {
      AppendFloats(triple, bytes);
    }
    bytes.append(2, '\0');
  }
  return bytes;
}

std::string
AsPly(const Mesh & mesh)
{
  std::string bytes = Text("ply\nformat binary_little_endian 1.0\ncomment SPACE=LPS\nelement vertex ",
                           mesh.points.size(),
                           "\nproperty float x\nproperty float y\nproperty float z\nelement face ",
                           mesh.triangles.size(),
                           "\nproperty list uchar int vertex_indices\nend_header\n");
  for (const Vector3 & point : mesh.points)
  {
    AppendFloats(point, bytes);
  }
  for (const auto & [a, b, c] : mesh.triangles)
  {
    bytes += '\3' + BytesOf(a, Endian::Little) + BytesOf(b, Endian::Little) + BytesOf(c, Endian::Little);
  }
  return bytes;
}
} // namespace

void
RequireFormatForSurface(const std::string & path, const Volume & image)
{
  if (!HasEnding(path, ".stl") && !HasEnding(path, ".ply"))
  {
    Fail("Cannot write ", path, ": a surface is STL or PLY. End its name in .stl or .ply.");
  }
  if (image.Dimension() != 3)
  {
    Fail("Cannot write ", path, ": a surface needs an image with 3 axes, and this has ", image.Dimension(), ".");
  }
}

void
WriteSurface(const std::string & path, const Volume & labels, const std::vector<double> & values)
{
  const Mesh mesh = SurfaceOf(labels, values);
  WriteText(path, HasEnding(path, ".stl") ? AsStl(mesh) : AsPly(mesh));
}
} // namespace varseg
