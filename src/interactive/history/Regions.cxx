// SPDX-License-Identifier: Apache-2.0
#include "interactive/history/Regions.h"

#include "grid/Message.h"

namespace varseg::interactive
{
Box
BoundsOfChange(const Lattice & scan, const Objects & before, const Objects & after)
{
  Box     changed;
  Objects all = before;
  all.insert(after.begin(), after.end());
  for (const auto & object : all)
  {
    const auto in = [&](const Objects & objects) {
      return objects.count(object.first) > 0 ? objects.at(object.first) : nullptr;
    };
    if (in(before) != in(after))
    {
      const Patch old = in(before) ? in(before)->Unpacked(scan) : Patch();
      const Patch now = in(after) ? in(after)->Unpacked(scan) : Patch();
      changed.Include(Difference(old, now).Trimmed().box);
      changed.Include(Difference(now, old).Trimmed().box);
    }
  }
  return changed;
}

itk::ImageIORegion
RegionOf(const WorkingBox & box, const Box & voxels)
{
  const auto         first = box.ImageIndex(voxels.begin);
  itk::ImageIORegion region(static_cast<unsigned int>(first.size()));
  region.SetIndex({ first.begin(), first.end() });
  region.SetSize(itk::ImageIORegion::SizeType(first.size(), voxels.IsEmpty() ? 0 : 1));
  for (int axis = 0; axis < box.GetLattice().dimension; ++axis)
  {
    region.SetSize(box.ImageAxis(axis), voxels.end[axis] - voxels.begin[axis]);
  }
  return region;
}

void
CopyLabels(const WorkingBox & box, const Objects & objects, const itk::ImageIORegion & region, std::uint16_t * labels)
{
  const Lattice & scan = box.GetLattice();
  const auto      first = box.ImageIndex({});
  if (region.GetImageDimension() != first.size())
  {
    Fail("The region has ", region.GetImageDimension(), " axes. Give it the image's ", first.size(), ".");
  }
  std::fill_n(labels, region.GetNumberOfPixels(), 0);
  // Along an axis that the lattice drops, it has one voxel.
  std::vector<std::ptrdiff_t> strides;
  std::ptrdiff_t              origin = 0;
  Box                         wanted;
  for (unsigned int axis = 0; axis < first.size(); ++axis)
  {
    const std::ptrdiff_t begin = region.GetIndex(axis) - first[axis];
    const auto           end = begin + static_cast<std::ptrdiff_t>(region.GetSize(axis));
    strides.push_back(axis == 0 ? 1 : strides.back() * static_cast<std::ptrdiff_t>(region.GetSize(axis - 1)));
    origin -= begin * strides.back();
    int kept = 0;
    while (kept < scan.dimension && box.ImageAxis(kept) != static_cast<int>(axis))
    {
      ++kept;
    }
    if (kept < scan.dimension)
    {
      wanted.begin[kept] = begin;
      wanted.end[kept] = end;
    }
    else if (begin > 0 || end <= 0)
    {
      return;
    }
  }
  for (const auto & [label, packed] : objects)
  {
    const Box   shared = Overlap(scan.dimension, wanted, packed->GetBox());
    const Patch part = shared.IsEmpty() ? Patch() : packed->Unpacked(scan).Within(scan, shared);
    part.ForRuns([&, value = static_cast<std::uint16_t>(label)](const Index & voxel, std::ptrdiff_t length) {
      std::ptrdiff_t offset = origin;
      for (int axis = 0; axis < scan.dimension; ++axis)
      {
        offset += voxel[axis] * strides[box.ImageAxis(axis)];
      }
      for (std::ptrdiff_t x = 0, step = strides[box.ImageAxis(0)]; x < length; ++x)
      {
        labels[offset + x * step] = value;
      }
    });
  }
}
} // namespace varseg::interactive
