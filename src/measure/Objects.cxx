// SPDX-License-Identifier: Apache-2.0
#include "measure/Objects.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

namespace varseg::measure
{
namespace
{
constexpr std::size_t mostObjects = 1000000;

/** A scan's values are many, and each is scattered over much of it. Measuring them would take hours. */
bool
LooksLikeScan(const Objects & objects, const Lattice & lattice)
{
  double boxes = 0.0;
  double voxels = 0.0;
  double runs = 0.0;
  for (const auto & [label, object] : objects)
  {
    boxes += static_cast<double>(lattice.Cropped(object.box).count);
    voxels += static_cast<double>(object.voxels);
    runs += static_cast<double>(object.runs.size());
  }
  return boxes > 30.0 * static_cast<double>(lattice.count) && voxels < 2.0 * runs;
}

[[noreturn]] void
RefuseScan(const std::string & name)
{
  Fail(name, " holds so many scattered values that it looks like a scan. Give the image first, and then its labels.");
}

void
AddRun(Objects & objects, double value, const Run & run, const Index & first, const std::string & name)
{
  if (!(value == std::rint(value) && std::abs(value) < 9e15))
  {
    Fail(name, " holds the value ", value, ", which is no label. Give an image of whole numbers.");
  }
  Object & object = objects[static_cast<std::int64_t>(value)];
  object.runs.push_back(run);
  object.voxels += run.length;
  object.box.Include({ first, Sum(first, { run.length, 1, 1 }) });
  if (objects.size() > mostObjects)
  {
    RefuseScan(name);
  }
}
} // namespace

Geometry
SpaceOf(const Geometry & geometry)
{
  const std::size_t axes = geometry.size.size();
  Geometry          space = geometry;
  space.size.resize(3, 1);
  space.start.assign(3, 0);
  space.spacing.resize(3, 1.0);
  space.origin.resize(3, 0.0);
  space.direction = { 1, 0, 0, 0, 1, 0, 0, 0, 1 };
  for (std::size_t entry = 0; entry < 9; ++entry)
  {
    if (entry / 3 < axes && entry % 3 < axes)
    {
      space.direction[entry] = geometry.direction[entry / 3 * axes + entry % 3];
    }
  }
  return space;
}

std::size_t
FramesOf(const Geometry & geometry)
{
  return geometry.size.size() > 3 ? geometry.size[3] : 1;
}

ImageView
FrameOf(const ImageView & view, std::size_t frame)
{
  ImageView part = view;
  part.geometry = SpaceOf(view.geometry);
  const std::size_t bytes = VoxelCount(part.geometry) * view.channels * SizeOf(view.scalar);
  part.data = static_cast<const char *>(view.data) + (FramesOf(view.geometry) > 1 ? frame * bytes : 0);
  return part;
}

Lattice
LatticeOf(const Geometry & space)
{
  return Lattice({ space.size.begin(), space.size.end() }, space.spacing);
}

IndexMap::IndexMap(const std::function<std::vector<double>(const std::vector<double> &)> & map)
{
  std::copy_n(map({ 0, 0, 0 }).begin(), 3, m_First.begin());
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    std::vector<double> index(3, 0.0);
    index[axis] = 1.0;
    std::transform(m_First.begin(), m_First.end(), map(index).begin(), m_Steps[axis].begin(), [](double a, double b) {
      return b - a;
    });
  }
}

IndexMap::IndexMap(const Geometry & from)
  : IndexMap([frame = Frame(from)](const std::vector<double> & index) { return frame.ToPoint(index); })
{}

IndexMap::IndexMap(const Geometry & from, const Geometry & to)
  : IndexMap([source = Frame(from), target = Frame(to)](const std::vector<double> & index) {
    return target.ToIndex(source.ToPoint(index));
  })
{}

Vector3
IndexMap::operator()(const Vector3 & index) const
{
  Vector3 point = m_First;
  for (std::size_t row = 0; row < 3; ++row)
  {
    point[row] += m_Steps[0][row] * index[0] + m_Steps[1][row] * index[1] + m_Steps[2][row] * index[2];
  }
  return point;
}

Vector3
IndexMap::operator()(const Index & index) const
{
  return (*this)(
    Vector3{ static_cast<double>(index[0]), static_cast<double>(index[1]), static_cast<double>(index[2]) });
}

Index
IndexMap::Nearest(const Index & index) const
{
  const Vector3 place = (*this)(index);
  Index         nearest{};
  // The extra keeps noise in the headers from breaking ties.
  std::transform(place.begin(), place.end(), nearest.begin(), [](double along) {
    return static_cast<std::ptrdiff_t>(std::floor(std::clamp(along, -1e9, 1e9) + 0.5005));
  });
  return nearest;
}

Vector3
IndexMap::Step(const Index & step) const
{
  return (*this)(step)-m_First;
}

Objects
ObjectsIn(const ImageView & frame, const std::string & name)
{
  const Lattice       lattice = LatticeOf(frame.geometry);
  const std::size_t   bytes = SizeOf(frame.scalar);
  std::vector<double> row(lattice.size[0]);
  Objects             objects;
  lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, Index index) {
    if (IsAllZero(static_cast<const char *>(frame.data) + offset * bytes, row.size() * bytes))
    {
      return;
    }
    ReadRow(frame, offset, lattice.size[0], 0, row.data());
    for (auto first = row.begin(); first != row.end();)
    {
      const auto end = std::find_if(first + 1, row.end(), [&](double value) { return value != *first; });
      index[0] = first - row.begin();
      if (*first != 0.0)
      {
        AddRun(objects, *first, { offset + index[0], end - first }, index, name);
      }
      first = end;
    }
  });
  if (LooksLikeScan(objects, lattice))
  {
    RefuseScan(name);
  }
  for (auto & [label, object] : objects)
  {
    object.space = frame.geometry;
  }
  return objects;
}

Region::Region(const Geometry & space, const Box & bounds)
  : box(bounds)
  , lattice(LatticeOf(space).Cropped(bounds))
  , inside(Zeros<std::uint8_t>(lattice.count + 1))
{}

Region::Region(const Object & object)
  : Region(object.space, object.box)
{
  const Lattice        whole = LatticeOf(object.space);
  const std::ptrdiff_t first = lattice.Offset(box.begin);
  for (const Run & run : object.runs)
  {
    std::fill_n(&inside[lattice.Offset(whole.IndexOf(run.offset)) - first], run.length, 1);
  }
}

Box
BoundsOn(const Geometry & space, const Object & object)
{
  const IndexMap map(object.space, space);
  Box            bounds;
  for (int corner = 0; corner < 8; ++corner)
  {
    Vector3 index{};
    for (int axis = 0; axis < 3; ++axis)
    {
      index[axis] = static_cast<double>((corner >> axis & 1 ? object.box.end : object.box.begin)[axis]) - 0.5;
    }
    const Vector3 place = map(index);
    Box           around;
    for (int axis = 0; axis < 3; ++axis)
    {
      around.begin[axis] = static_cast<std::ptrdiff_t>(std::floor(std::clamp(place[axis], -1e9, 1e9)));
      around.end[axis] = around.begin[axis] + 2;
    }
    bounds.Include(around);
  }
  return bounds;
}

Box
Clipped(Box box, const Geometry & space)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    box.begin[axis] = std::max<std::ptrdiff_t>(box.begin[axis], 0);
    box.end[axis] = std::min(box.end[axis], static_cast<std::ptrdiff_t>(space.size[axis]));
    if (box.end[axis] <= box.begin[axis])
    {
      return {};
    }
  }
  return box;
}

Region
Resampled(const Object & object, const Geometry & space, const Box & box)
{
  const Region   own(object);
  const IndexMap back(space, object.space);
  Region         region(space, box);
  region.lattice.ForVoxels(region.lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
    region.inside[offset] = static_cast<std::uint8_t>(own.Has(back.Nearest(Sum(index, box.begin))));
  });
  return region;
}
} // namespace varseg::measure
