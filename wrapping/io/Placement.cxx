#include "io/Placement.h"

#include "grid/Frame.h"
#include "grid/Lattice.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

#include <set>

namespace varseg
{
namespace
{
using Position = std::array<double, maxDimension>;

Lattice
LatticeOf(const Geometry & geometry)
{
  return Lattice(std::vector<std::ptrdiff_t>(geometry.size.begin(), geometry.size.end()));
}

/** The source's continuous index for each of the image's voxels. */
class Mapping
{
public:
  Mapping(const Geometry & source, const Geometry & image)
  {
    const Frame from(image);
    const Frame to(source);
    const auto  map = [&](std::size_t steppedAxis) {
      std::vector<double> index(image.size.size() + 1, 0.0);
      index[steppedAxis] = 1.0;
      std::vector<double> point = from.ToPoint(index);
      point.resize(source.size.size());
      Position position{};
      std::copy_n(to.ToIndex(point).begin(), point.size(), position.begin());
      return position;
    };
    m_First = map(image.size.size());
    for (std::size_t axis = 0; axis < image.size.size(); ++axis)
    {
      std::transform(m_First.begin(),
                     m_First.end(),
                     map(axis).begin(),
                     m_Steps.emplace_back().begin(),
                     [](double first, double next) { return next - first; });
    }
  }

  /** Rounded to a thousandth, so that noise in the headers neither blurs nor breaks ties. */
  Position
  operator()(const Index & index, int axes) const
  {
    Position position = m_First;
    for (int row = 0; row < axes; ++row)
    {
      for (std::size_t axis = 0; axis < m_Steps.size(); ++axis)
      {
        position[row] += m_Steps[axis][row] * static_cast<double>(index[axis]);
      }
      position[row] = std::rint(position[row] * 1000.0) / 1000.0;
    }
    return position;
  }

private:
  Position              m_First{};
  std::vector<Position> m_Steps;
};

template <typename T>
double
Interpolate(const T * values, const Lattice & lattice, const Position & position)
{
  double sum = 0.0;
  for (int corner = 0; corner < 1 << lattice.dimension; ++corner)
  {
    double weight = 1.0;
    Index  index{};
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      const double at = std::floor(position[axis]) + (corner >> axis & 1);
      weight *= 1.0 - std::abs(position[axis] - at);
      index[axis] = std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(at), 0, lattice.size[axis] - 1);
    }
    sum += weight > 0.0 ? weight * values[lattice.Offset(index)] : 0.0;
  }
  return sum;
}

/** Returns how many of the image's voxels the source covers. */
std::ptrdiff_t
Resample(const Volume & source, Sampling sampling, Volume & placed)
{
  const Lattice  from = LatticeOf(source.geometry);
  const Lattice  to = LatticeOf(placed.geometry);
  const Mapping  mapping(source.geometry, placed.geometry);
  std::ptrdiff_t covered = 0;
  WithType(source.scalar, source.pixels.get(), [&](auto * values) {
    auto * out = static_cast<decltype(values)>(placed.pixels.get());
    to.ForVoxels(to.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
      const Position position = mapping(index, from.dimension);
      Index          nearest{};
      out[offset] = 0;
      for (int axis = 0; axis < from.dimension; ++axis)
      {
        if (!(position[axis] >= -0.5 && position[axis] < static_cast<double>(from.size[axis]) - 0.5))
        {
          return;
        }
        nearest[axis] = static_cast<std::ptrdiff_t>(std::floor(position[axis] + 0.5));
      }
      ++covered;
      out[offset] = sampling == Sampling::Nearest
                      ? values[from.Offset(nearest)]
                      : static_cast<std::remove_pointer_t<decltype(out)>>(Interpolate(values, from, position));
    });
  });
  return covered;
}

/** The distinct values other than 0, up to a number that no label image passes. */
std::set<double>
LabelsOf(const Volume & volume)
{
  std::set<double> labels;
  WithType(volume.scalar, volume.pixels.get(), [&, count = VoxelCount(volume.geometry)](const auto * values) {
    for (std::size_t i = 0; i < count && labels.size() < 1000; ++i)
    {
      if (std::abs(static_cast<double>(values[i])) > 0.0 && (i == 0 || values[i] != values[i - 1]))
      {
        labels.insert(static_cast<double>(values[i]));
      }
    }
  });
  return labels;
}

void
WarnOfLostLabels(const Volume & source, const Volume & placed, Remarks & remarks)
{
  const std::set<double> before = LabelsOf(source);
  const std::set<double> after = LabelsOf(placed);
  std::vector<double>    lost;
  std::set_difference(before.begin(), before.end(), after.begin(), after.end(), std::back_inserter(lost));
  if (!lost.empty() && before.size() < 1000)
  {
    remarks.warnings.push_back(
      Text("The labels ", lost, " of ", source.name, " fall between the image's voxels or outside it, and were lost."));
  }
}

/** Whether the two are one grid although their headers cannot say so: a picture or array has no position, and a plane
 * none along the third axis. */
bool
SharesGridByConvention(const Volume & volume, const Volume & image)
{
  const std::size_t axes = std::max(volume.Dimension(), image.Dimension());
  const bool        isSameSize = WithDimension(volume.geometry, axes).size == WithDimension(image.geometry, axes).size;
  const bool        lacksPosition = !volume.hasPosition || !image.hasPosition;
  if (lacksPosition && !isSameSize)
  {
    Fail(volume.name,
         " has the size ",
         volume.geometry.size,
         " and ",
         image.name,
         " has ",
         image.geometry.size,
         " (fastest axis first). A PNG, JPEG or bare array has no position to place it by, so make the sizes equal.");
  }
  return isSameSize && (lacksPosition || std::min(volume.Dimension(), image.Dimension()) < axes);
}
} // namespace

Volume
Place(Volume volume, const Volume & image, Sampling sampling, Remarks & remarks)
{
  if (SharesGridByConvention(volume, image) || GridDifference(volume.geometry, image.geometry).empty())
  {
    volume.geometry = image.geometry;
    return volume;
  }
  if (image.Dimension() > 4 ||
      (volume.Dimension() != image.Dimension() && !(volume.Dimension() == 3 && image.Dimension() == 4)))
  {
    Fail(volume.name,
         " has the size ",
         volume.geometry.size,
         " and ",
         image.name,
         " has ",
         image.geometry.size,
         ". Give images with the same number of axes.");
  }
  if (sampling == Sampling::Linear)
  {
    volume = volume.As(Scalar::Float);
  }
  Volume placed = volume;
  placed.geometry = image.geometry;
  placed.pixels = Volume(image.geometry, volume.scalar).pixels;
  const std::ptrdiff_t covered = Resample(volume, sampling, placed);
  // Slicer saves an empty segmentation as one voxel anywhere.
  if (VoxelCount(volume.geometry) == 1 && LabelsOf(volume).empty())
  {
    return placed;
  }
  if (covered == 0)
  {
    Fail(volume.name,
         " does not overlap ",
         image.name,
         ": their origins are ",
         volume.geometry.origin,
         " and ",
         image.geometry.origin,
         ". Register them first.");
  }
  const double percent =
    std::round(1000.0 * static_cast<double>(covered) / static_cast<double>(VoxelCount(image.geometry))) / 10;
  remarks.notices.push_back(Text(
    volume.name, " is on another grid and was placed by physical position; it covers ", percent, "% of the image."));
  if (sampling == Sampling::Nearest)
  {
    WarnOfLostLabels(volume, placed, remarks);
  }
  return placed;
}
} // namespace varseg
