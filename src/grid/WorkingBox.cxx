// SPDX-License-Identifier: Apache-2.0
#include "grid/WorkingBox.h"

#include "grid/Frame.h"
#include "grid/Limits.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

#include <cstring>
#include <mutex>

namespace varseg
{
namespace
{
void
CheckImages(const Job & job)
{
  const Geometry & geometry = job.image.geometry;
  const auto       voxels = static_cast<double>(VoxelCount(geometry));
  if (voxels == 0 || job.image.data == nullptr)
  {
    Fail("The input image has no voxels. Allocate it, or check its region.");
  }
  if (voxels > maxVoxels)
  {
    Fail("The input image has ", voxels, " voxels, and the limit is ", maxVoxels, ". Crop it.");
  }
  if (job.image.channels > maxChannels)
  {
    Fail("The input image has ", job.image.channels, " channels, and the limit is ", maxChannels, ". Select fewer.");
  }
  if (std::count_if(geometry.size.begin(), geometry.size.end(), [](std::size_t size) { return size > 1; }) >
      maxDimension)
  {
    Fail("The input image has more than ", maxDimension, " axes. Extract a part of it.");
  }
  for (const auto & [name, view] : job.inputs)
  {
    if (const std::string difference = GridDifference(view.geometry, geometry); !difference.empty())
    {
      Fail("The ", name, " is not on the input image's grid: ", difference, ". Resample it onto the input image.");
    }
  }
}
} // namespace

void
SelectLabels(const double *                    values,
             std::ptrdiff_t                    count,
             const std::vector<std::int64_t> & labels,
             std::uint8_t *                    inside)
{
  if (labels.empty())
  {
    std::transform(values, values + count, inside, [](double value) {
      return static_cast<std::uint8_t>(static_cast<int>(std::abs(value) > 0.0 ? 1.0 : 0.0)); // This form vectorises.
    });
    return;
  }
  std::fill_n(inside, count, 0);
  for (const std::int64_t label : labels)
  {
    for (std::ptrdiff_t i = 0; i < count; ++i)
    {
      inside[i] |= static_cast<std::uint8_t>(values[i] == static_cast<double>(label));
    }
  }
}

WorkingBox::WorkingBox(const Job & job, const std::vector<std::int64_t> & maskLabels)
  : m_Job(&job)
{
  CheckImages(job);
  std::vector<std::size_t>  size = job.image.geometry.size;
  std::vector<std::int64_t> first(size.size(), 0);
  Select(first, size);
  m_InsideCount = m_Lattice.count;
  if (Has("MaskImage"))
  {
    const Box box = FindMask(maskLabels);
    for (int axis = 0; axis < m_Lattice.dimension; ++axis)
    {
      first[m_Axes[axis]] = box.begin[axis];
      size[m_Axes[axis]] = box.end[axis] - box.begin[axis];
    }
    Select(first, size);
    m_Mask = ReadMask(maskLabels);
    m_InsideCount = CountOf(m_Mask);
  }
  else if (!maskLabels.empty())
  {
    Fail("Mask labels were given without a MaskImage. Give the mask too.");
  }
  RequireFinite(job.image, "input image");
}

void
WorkingBox::Select(const std::vector<std::int64_t> & first, const std::vector<std::size_t> & size)
{
  const Geometry & geometry = m_Job->image.geometry;
  const auto       imageAxes = static_cast<int>(size.size());
  m_Axes.clear();
  for (const bool wantLong : { true, false })
  {
    for (int axis = 0; axis < imageAxes; ++axis)
    {
      if ((size[axis] > 1) == wantLong && (wantLong || m_Axes.size() < 2))
      {
        m_Axes.push_back(axis);
      }
    }
  }

  std::vector<std::ptrdiff_t> strides(size.size(), 1);
  m_First = first;
  m_FirstOffset = first[0];
  for (int axis = 1; axis < imageAxes; ++axis)
  {
    strides[axis] = strides[axis - 1] * static_cast<std::ptrdiff_t>(geometry.size[axis - 1]);
    m_FirstOffset += first[axis] * strides[axis];
  }
  std::vector<std::ptrdiff_t> sizes;
  std::vector<double>         spacings;
  for (const int axis : m_Axes)
  {
    m_ImageStride[sizes.size()] = strides[axis];
    sizes.push_back(static_cast<std::ptrdiff_t>(size[axis]));
    const double timeStep = axis + 1 == imageAxes ? m_Job->image.lengthOfTimeStep : 0.0;
    spacings.push_back(timeStep > 0.0 ? timeStep : geometry.spacing[axis]);
  }
  m_Lattice = Lattice(sizes, spacings);
}

Box
WorkingBox::FindMask(const std::vector<std::int64_t> & maskLabels) const
{
  // The whole image's rows are contiguous, so an empty one is passed over without converting it.
  const ImageView &    view = m_Job->inputs.at("MaskImage");
  const std::ptrdiff_t length = m_Lattice.size[0];
  const auto           rowBytes = static_cast<std::ptrdiff_t>(length * SizeOf(view.scalar));
  const bool           zeroIsInside = std::count(maskLabels.begin(), maskLabels.end(), 0) > 0;
  const auto           searchRows = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Box            box;
    Buffer<double> values(length);
    Mask           inside(length);
    m_Lattice.ForRows(begin, end, [&](std::ptrdiff_t offset, const Index & index) {
      if (!zeroIsInside && IsAllZero(static_cast<const char *>(view.data) + offset / length * rowBytes, rowBytes))
      {
        return;
      }
      if (view.scalar == Scalar::UInt8 && maskLabels.empty())
      {
        return box.Include(BoundsOfRow(m_Lattice, index, static_cast<const std::uint8_t *>(view.data) + offset));
      }
      ReadRow(view, offset, length, 0, values.data());
      SelectLabels(values.data(), length, maskLabels, inside.data());
      box.Include(BoundsOfRow(m_Lattice, index, inside.data()));
    });
    return box;
  };
  const Box box = GetWorkers().Reduce(
    m_Lattice.Rows(), Workers::RowsPerBlock(m_Lattice), Box(), searchRows, std::mem_fn(&Box::Include));
  if (box.IsEmpty() && !maskLabels.empty())
  {
    Fail("The MaskImage is empty: no voxel has the labels ", maskLabels, ". Pick labels that it holds.");
  }
  if (box.IsEmpty())
  {
    Fail("The MaskImage is empty: all its voxels are 0. Mark the voxels to segment, or leave the mask out.");
  }
  return box;
}

Mask
WorkingBox::ReadMask(const std::vector<std::int64_t> & maskLabels) const
{
  Mask mask(m_Lattice.count);
  ForRowsOf(m_Job->inputs.at("MaskImage"), 0, [&](std::ptrdiff_t offset, const double * values) {
    SelectLabels(values, m_Lattice.size[0], maskLabels, &mask[offset]);
  });
  return mask;
}

WorkingBox
WorkingBox::Cropped(const Box & part) const
{
  WorkingBox cropped = *this;
  cropped.m_Lattice = m_Lattice.Cropped(part);
  cropped.m_FirstOffset = ImageOffset(part.begin);
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    cropped.m_First[m_Axes[axis]] += part.begin[axis];
  }
  cropped.m_InsideCount = cropped.m_Lattice.count;
  if (!m_Mask.empty())
  {
    cropped.m_Mask = Crop(m_Lattice, m_Mask.data(), part);
    cropped.m_InsideCount = CountOf(cropped.m_Mask);
  }
  return cropped;
}

WorkingBox
WorkingBox::Masked(const Mask & part) const
{
  const Box  bounds = BoundsOf(GetWorkers(), m_Lattice, part.data());
  WorkingBox masked = Cropped(bounds);
  masked.m_Mask = Crop(m_Lattice, part.data(), bounds);
  masked.m_InsideCount = CountOf(masked.m_Mask);
  return masked;
}

double
WorkingBox::VoxelVolume() const
{
  return varseg::VoxelVolume(m_Job->image.geometry);
}

std::vector<std::string>
WorkingBox::Listed(const std::string & list) const
{
  std::vector<std::string> names;
  while (Has(ListedName(list, names.size())))
  {
    names.push_back(ListedName(list, names.size()));
  }
  return names;
}

void
WorkingBox::RequireBytesPerVoxel(double bytes) const
{
  RequireMemory(bytes * static_cast<double>(m_Lattice.count), Text("Working on ", m_Lattice.count, " voxels"));
}

void
WorkingBox::RequireFinite(const ImageView & view, const std::string & name) const
{
  if (view.scalar != Scalar::Float && view.scalar != Scalar::Double)
  {
    return;
  }
  std::mutex           lock;
  std::ptrdiff_t       count = 0;
  std::ptrdiff_t       first = m_Lattice.count;
  const std::ptrdiff_t length = m_Lattice.size[0];
  for (unsigned int channel = 0; channel < view.channels; ++channel)
  {
    ForRowsOf(view, channel, [&](std::ptrdiff_t offset, const double * values) {
      // Only a row that holds such a value is searched for it.
      std::uint64_t seen = 0;
      for (std::ptrdiff_t x = 0; x < length; ++x)
      {
        const double  zeroOrNot = values[x] * 0.0;
        std::uint64_t bits = 0;
        std::memcpy(&bits, &zeroOrNot, sizeof(bits));
        seen |= bits << 1;
      }
      for (std::ptrdiff_t x = 0; x < length && seen != 0; ++x)
      {
        if (!std::isfinite(values[x]) && IsInside(offset + x))
        {
          const std::lock_guard<std::mutex> guard(lock);
          ++count;
          first = std::min(first, offset + x);
        }
      }
    });
  }
  if (count > 0)
  {
    Fail("The ",
         name,
         " has ",
         count,
         " NaN or infinite values, the first at index ",
         ImageIndex(m_Lattice.IndexOf(first)),
         ". Replace them, or leave them out with a mask.");
  }
}

std::ptrdiff_t
WorkingBox::ImageOffset(const Index & index) const
{
  std::ptrdiff_t offset = m_FirstOffset;
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    offset += index[axis] * m_ImageStride[axis];
  }
  return offset;
}

std::vector<std::int64_t>
WorkingBox::ImageIndex(const Index & index) const
{
  std::vector<std::int64_t> imageIndex = m_Job->image.geometry.start;
  for (std::size_t axis = 0; axis < imageIndex.size(); ++axis)
  {
    imageIndex[axis] += m_First[axis];
  }
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    imageIndex[m_Axes[axis]] += index[axis];
  }
  return imageIndex;
}

std::ptrdiff_t
WorkingBox::OffsetOfImageIndex(const std::vector<std::int64_t> & imageIndex) const
{
  Index index{};
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    index[axis] = imageIndex[m_Axes[axis]] - m_Job->image.geometry.start[m_Axes[axis]] - m_First[m_Axes[axis]];
  }
  return m_Lattice.Contains(index) && ImageIndex(index) == imageIndex ? m_Lattice.Offset(index) : -1;
}

void
WorkingBox::ForRowsOf(const ImageView & view, unsigned int channel, const RowVisitor & visit, bool skipsZeros) const
{
  const auto pixelBytes = static_cast<std::ptrdiff_t>(SizeOf(view.scalar) * view.channels);
  GetWorkers().ForBlocks(
    m_Lattice.Rows(), Workers::RowsPerBlock(m_Lattice), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      Buffer<double> values(m_Lattice.size[0]);
      m_Lattice.ForRows(begin, end, [&](std::ptrdiff_t offset, const Index & index) {
        const std::ptrdiff_t first = ImageOffset(index);
        if (!skipsZeros || ImageStep() != 1 ||
            !IsAllZero(static_cast<const char *>(view.data) + first * pixelBytes, m_Lattice.size[0] * pixelBytes))
        {
          ReadRow(view, first, m_Lattice.size[0], channel, values.data(), ImageStep());
          visit(offset, values.data());
        }
      });
    });
}
} // namespace varseg
