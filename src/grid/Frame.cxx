// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"

#include "grid/Message.h"

#include "itk_eigen.h"
#include ITK_EIGEN(LU)

#include <numeric>

namespace varseg
{
using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Frame::Frame(const Geometry & geometry)
  : m_Geometry(geometry)
  , m_PointToIndex(geometry.direction.size())
{
  const auto                              axes = static_cast<Eigen::Index>(geometry.size.size());
  const Eigen::FullPivLU<RowMatrix>       direction(Eigen::Map<const RowMatrix>(geometry.direction.data(), axes, axes));
  const Eigen::Map<const Eigen::VectorXd> spacing(geometry.spacing.data(), axes);
  if (!direction.isInvertible() || !spacing.allFinite() || spacing.minCoeff() <= 0.0)
  {
    Fail("An image has the spacing ",
         geometry.spacing,
         " and the direction ",
         geometry.direction,
         ", which span no volume. Repair its header.");
  }
  Eigen::Map<RowMatrix>(m_PointToIndex.data(), axes, axes) =
    spacing.cwiseInverse().asDiagonal() * RowMatrix(direction.inverse());
}

std::vector<double>
Frame::ToPoint(const std::vector<double> & index) const
{
  std::vector<double> point = m_Geometry.origin;
  for (std::size_t row = 0; row < point.size(); ++row)
  {
    for (std::size_t axis = 0; axis < point.size(); ++axis)
    {
      point[row] += m_Geometry.direction[row * point.size() + axis] * m_Geometry.spacing[axis] * index[axis];
    }
  }
  return point;
}

std::vector<double>
Frame::ToIndex(const std::vector<double> & point) const
{
  std::vector<double> index(point.size(), 0.0);
  for (std::size_t axis = 0; axis < point.size(); ++axis)
  {
    for (std::size_t row = 0; row < point.size(); ++row)
    {
      index[axis] += m_PointToIndex[axis * point.size() + row] * (point[row] - m_Geometry.origin[row]);
    }
  }
  return index;
}

bool
Frame::Contains(const std::vector<double> & point) const
{
  const std::vector<double> index = ToIndex(point);
  for (std::size_t axis = 0; axis < index.size(); ++axis)
  {
    if (!(index[axis] >= -0.5 && index[axis] < static_cast<double>(m_Geometry.size[axis]) - 0.5))
    {
      return false;
    }
  }
  return true;
}

Geometry
GeometryOf(const Lattice & lattice)
{
  const auto axes = static_cast<std::size_t>(lattice.dimension);
  Geometry   geometry{ { lattice.size.begin(), lattice.size.begin() + axes },
                     std::vector<std::int64_t>(axes, 0),
                     { lattice.spacing.begin(), lattice.spacing.begin() + axes },
                     std::vector<double>(axes, 0.0),
                     std::vector<double>(axes * axes, 0.0) };
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    geometry.direction[axis * (axes + 1)] = 1.0;
  }
  return geometry;
}

std::size_t
VoxelCount(const Geometry & geometry)
{
  return std::accumulate(geometry.size.begin(), geometry.size.end(), std::size_t{ 1 }, std::multiplies<>());
}

double
VoxelVolume(const Geometry & geometry)
{
  const auto   axes = static_cast<Eigen::Index>(geometry.size.size());
  const double box = std::accumulate(geometry.spacing.begin(), geometry.spacing.end(), 1.0, std::multiplies<>());
  const double share = std::abs(
    Eigen::FullPivLU<RowMatrix>(Eigen::Map<const RowMatrix>(geometry.direction.data(), axes, axes)).determinant());
  // A rotation that a header has rounded is no shear.
  return std::abs(share - 1.0) < 1e-4 ? box : box * share;
}

std::string
GridDifference(const Geometry & other, const Geometry & image)
{
  if (other.size != image.size)
  {
    return Text("its size is ", other.size, ", not ", image.size);
  }

  constexpr double tolerance = 0.01;
  const Frame      otherFrame(other);
  const Frame      imageFrame(image);
  const auto       coincides = [&](const std::vector<double> & index) {
    const std::vector<double> there = imageFrame.ToIndex(otherFrame.ToPoint(index));
    return std::equal(
      index.begin(), index.end(), there.begin(), [](double a, double b) { return std::abs(a - b) <= tolerance; });
  };
  const std::vector<double> first(image.size.size(), 0.0);
  if (!coincides(first))
  {
    return Text("its origin is ", other.origin, ", not ", image.origin);
  }
  for (std::size_t axis = 0; axis < first.size(); ++axis)
  {
    std::vector<double> last = first;
    last[axis] = static_cast<double>(image.size[axis] - 1);
    if (coincides(last))
    {
      continue;
    }
    if (std::abs(other.spacing[axis] / image.spacing[axis] - 1.0) * last[axis] > tolerance / 2)
    {
      return Text("its spacing is ", other.spacing, ", not ", image.spacing);
    }
    return Text("its direction is ", other.direction, ", not ", image.direction);
  }
  return {};
}
} // namespace varseg
