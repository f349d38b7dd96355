// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Workers.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg
{
/** The part of a job's images that a core works on, as a lattice without the axes of size 1 (but with at least two).
 * Inputs.h reads plain buffers through it, and Outputs.h writes them back. */
class WorkingBox
{
public:
  /** The mask's bounding box. Refuses inputs on another grid, an empty mask, and NaN or infinity inside it. */
  WorkingBox(const Job & job, const std::vector<std::int64_t> & maskLabels);

  /** A part of this box, with the same axes. */
  WorkingBox
  Cropped(const Box & part) const;
  /** With this part of its mask, which is not empty, as the mask. */
  WorkingBox
  Masked(const Mask & part) const;

  const Job &
  GetJob() const
  {
    return *m_Job;
  }
  Workers
  GetWorkers() const
  {
    return Workers(*m_Job);
  }
  const Lattice &
  GetLattice() const
  {
    return m_Lattice;
  }
  /** The product of all the image's spacings, those of dropped axes included. */
  double
  VoxelVolume() const;

  /** Null without a mask, when every voxel is inside. */
  const std::uint8_t *
  GetMask() const
  {
    return m_Mask.empty() ? nullptr : m_Mask.data();
  }
  bool
  IsInside(std::ptrdiff_t offset) const
  {
    return m_Mask.empty() || m_Mask[offset] != 0;
  }
  std::ptrdiff_t
  InsideCount() const
  {
    return m_InsideCount;
  }

  bool
  Has(const std::string & input) const
  {
    return m_Job->inputs.count(input) > 0;
  }
  /** The names of a list's images, in order. */
  std::vector<std::string>
  Listed(const std::string & list) const;
  bool
  Wants(const std::string & output) const
  {
    return m_Job->outputs.count(output) > 0;
  }

  /** Refuses the job unless the memory holds this much for each voxel of the box. */
  void
  RequireBytesPerVoxel(double bytes) const;
  /** Refuses NaN and infinity inside the mask, with their count and the first index. */
  void
  RequireFinite(const ImageView & view, const std::string & name) const;

  /** The image's axis behind an axis of the lattice. */
  int
  ImageAxis(int axis) const
  {
    return m_Axes[axis];
  }
  /** Where a voxel lies in the images' buffers. The voxels of a row follow each other at ImageStep(). */
  std::ptrdiff_t
  ImageOffset(const Index & index) const;
  std::ptrdiff_t
  ImageStep() const
  {
    return m_ImageStride[0];
  }
  /** A voxel's ITK index. */
  std::vector<std::int64_t>
  ImageIndex(const Index & index) const;
  /** The lattice offset of an ITK index, or -1 if the box does not hold it. */
  std::ptrdiff_t
  OffsetOfImageIndex(const std::vector<std::int64_t> & imageIndex) const;

  /** Calls visit(offset, values) for every row, on the job's threads, with one channel of an image as doubles. */
  using RowVisitor = std::function<void(std::ptrdiff_t, const double *)>;
  void
  ForRowsOf(const ImageView & view, unsigned int channel, const RowVisitor & visit, bool skipsZeros = false) const;
  /** The same for a label image, whose rows of zeros may be left out. */
  void
  ForMarkedRowsOf(const ImageView & view, const RowVisitor & visit) const
  {
    ForRowsOf(view, 0, visit, true);
  }

private:
  void
  Select(const std::vector<std::int64_t> & first, const std::vector<std::size_t> & size);
  Mask
  ReadMask(const std::vector<std::int64_t> & maskLabels) const;
  Box
  FindMask(const std::vector<std::int64_t> & maskLabels) const;

  const Job *      m_Job;
  Lattice          m_Lattice;
  std::vector<int> m_Axes;
  /** The first voxel, counted from the image's first along each of the image's axes. */
  std::vector<std::int64_t> m_First;
  std::ptrdiff_t            m_FirstOffset{ 0 };
  Index                     m_ImageStride{};
  Mask                      m_Mask;
  std::ptrdiff_t            m_InsideCount{ 0 };
};

/** Sets `inside` where a value is one of the labels or, with none, is neither 0 nor NaN. */
void
SelectLabels(const double *                    values,
             std::ptrdiff_t                    count,
             const std::vector<std::int64_t> & labels,
             std::uint8_t *                    inside);
} // namespace varseg
