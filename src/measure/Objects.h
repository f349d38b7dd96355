// SPDX-License-Identifier: Apache-2.0
#pragma once

// A label image's objects, each in its own box. Space has three axes here, and a picture is one slice.

#include "grid/Buffer.h"
#include "grid/Lattice.h"
#include "itkVariationalSegmentationJob.h"
#include "grid/Vector3.h"

namespace varseg::measure
{
/** The first three axes; a picture gets a third of size 1. */
Geometry
SpaceOf(const Geometry & geometry);

std::size_t
FramesOf(const Geometry & geometry);

/** One frame in three axes. An image with one frame gives that for any. */
ImageView
FrameOf(const ImageView & view, std::size_t frame);

Lattice
LatticeOf(const Geometry & space);

/** From a grid's indices to physical points, or to another grid's continuous indices. */
class IndexMap
{
public:
  explicit IndexMap(const Geometry & from);
  IndexMap(const Geometry & from, const Geometry & to);

  Vector3
  operator()(const Vector3 & index) const;
  Vector3
  operator()(const Index & index) const;
  /** The voxel that a voxel's centre falls into. */
  Index
  Nearest(const Index & index) const;
  /** What a step of that many voxels becomes. */
  Vector3
  Step(const Index & step) const;
  /** Of the slices across that axis, at length 1. */
  Vector3
  NormalAcross(int axis) const
  {
    return Normalized(Cross(m_Steps[(axis + 1) % 3], m_Steps[(axis + 2) % 3]));
  }

private:
  explicit IndexMap(const std::function<std::vector<double>(const std::vector<double> &)> & map);

  Vector3                m_First{};
  std::array<Vector3, 3> m_Steps{};
};

struct Run
{
  std::ptrdiff_t offset;
  std::ptrdiff_t length;
};

/** One label's voxels in one frame. */
struct Object
{
  Geometry         space;
  Box              box;
  std::vector<Run> runs;
  std::size_t      voxels{ 0 };
};

using Objects = std::map<std::int64_t, Object>;

/** Refuses values that are no labels. `name` is for messages. */
Objects
ObjectsIn(const ImageView & frame, const std::string & name);

/** A mask in a box of a grid. The box may reach past the grid. */
struct Region
{
  Box     box;
  Lattice lattice;
  Mask    inside;

  Region(const Geometry & space, const Box & bounds);
  explicit Region(const Object & object);

  /** The index is the grid's. */
  bool
  Has(const Index & index) const
  {
    const Index own{ index[0] - box.begin[0], index[1] - box.begin[1], index[2] - box.begin[2] };
    return lattice.Contains(own) && inside[lattice.Offset(own)] != 0;
  }

  /** Calls visit(index) with the grid's index of each voxel inside. */
  template <typename Visit>
  void
  ForInside(Visit && visit) const
  {
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
      if (inside[offset] != 0)
      {
        visit(Sum(index, box.begin));
      }
    });
  }
};

/** The voxels of another grid, continued without end, whose centres may lie in the object. */
Box
BoundsOn(const Geometry & space, const Object & object);

/** The part of a box that lies in the grid. */
Box
Clipped(Box box, const Geometry & space);

/** Those of the box's voxels whose centres do. */
Region
Resampled(const Object & object, const Geometry & space, const Box & box);
} // namespace varseg::measure
