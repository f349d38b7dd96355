// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/loop/Update.h"
#include "interactive/marks/PackedMask.h"
#include "interactive/marks/Rasterizer.h"

namespace varseg::interactive
{
/** An object, frame by frame. */
using Frames = std::vector<Patch>;

/** An image as the frames that the loop works on. Unless its last axis is followed as time, it is one frame. Objects
 * are kept on the whole lattice, whose last axis then counts the frames. */
class Film
{
public:
  /** The job must outlive it. Resolves the options. */
  Film(const Job & job, itk::InteractiveSegmentationOptions & options);
  Film(const Film &) = delete;
  Film &
  operator=(const Film &) = delete;

  const WorkingBox &
  GetBox() const
  {
    return m_Box;
  }
  const Lattice &
  Whole() const
  {
    return m_Box.GetLattice();
  }
  const Rasterizer &
  WholeRasterizer() const
  {
    return m_Rasterizer;
  }
  bool
  IsFollowed() const
  {
    return m_FrameBox.has_value();
  }
  std::size_t
  Count() const
  {
    return m_Contexts.size();
  }
  /** The image's own number for a frame. A mask may have left the first ones out. */
  std::size_t
  NumberOf(std::size_t frame) const;
  const Context &
  ContextOf(std::size_t frame) const
  {
    return m_Contexts[frame];
  }
  const Lattice &
  FrameLattice() const
  {
    return m_Contexts[0].scans[0].lattice;
  }
  /** Without the time step. */
  double
  VoxelVolume() const;

  /** As Rasterizer::Check. */
  bool
  Check(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const;
  /** The part of a checked mark that lies in the frame. A volume range holds in each. */
  std::optional<RasterMark>
  Rasterize(const itk::SegmentationMark & mark, std::size_t frame) const;
  /** Leaves of the step's runs only those in the frame that has this number in the image. */
  void
  KeepFrame(std::size_t number, itk::SegmentationStep & step) const;

  /** From a frame's lattice to the whole one, and back. */
  template <typename Place>
  Place
  Lifted(Place place, std::size_t frame) const
  {
    if (IsFollowed())
    {
      place[FrameLattice().dimension] = static_cast<typename Place::value_type>(frame);
    }
    return place;
  }
  std::pair<Index, std::size_t>
  Lowered(Index voxel) const;
  /** Empty if the box does not reach the frame. */
  Box
  PartOf(Box box, std::size_t frame) const;

  /** Null has no voxel. */
  Frames
  FramesOf(const PackedMask * mask) const;
  Frames
  FramesOf(Patch mask) const;
  Patch
  Joined(Frames frames) const;

private:
  void
  PrepareFrames();
  std::optional<itk::SegmentationMark>
  PartOf(itk::SegmentationMark mark, std::size_t frame) const;
  /** The image's continuous index along time. */
  double
  TimeOf(const itk::SegmentationPoint & point) const;

  WorkingBox           m_Box;
  Rasterizer           m_Rasterizer;
  std::vector<Context> m_Contexts;
  /** Which of a point's coordinates is time. */
  std::size_t m_TimeCoordinate{ 0 };
  /** One frame's grid, with the voxels that the mask allows in any frame. */
  Mask                      m_Allowed;
  Job                       m_FrameJob;
  std::optional<WorkingBox> m_FrameBox;
  std::optional<Rasterizer> m_FrameRasterizer;
};
} // namespace varseg::interactive
