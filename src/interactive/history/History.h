// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/Rasterizer.h"
#include "interactive/loop/Update.h"

namespace varseg::interactive
{
/** A mask as the lengths of its runs, since every step keeps one. */
class PackedMask
{
public:
  explicit PackedMask(const Patch & mask);

  Patch
  Unpacked(const Lattice & scan) const;
  /** As Patch::ForRuns, without unpacking it. */
  void
  ForRuns(const Lattice & scan, const std::function<void(const Index &, std::ptrdiff_t)> & visit) const;
  const Box &
  GetBox() const
  {
    return m_Box;
  }
  std::ptrdiff_t
  Count() const
  {
    return m_Count;
  }

private:
  Box                         m_Box;
  std::ptrdiff_t              m_Count;
  std::vector<std::ptrdiff_t> m_Ends;
};

using Objects = std::map<std::int64_t, std::shared_ptr<const PackedMask>>;

/** One step, and how things stood after it. It never changes, so undoing a step only forgets it. */
struct Record
{
  itk::SegmentationStep    marks;
  std::vector<RasterMark>  rasters;
  Objects                  objects;
  itk::SegmentationSummary summary;
  /** Not known for a step whose voxels were taken from a snapshot. */
  std::optional<std::vector<itk::SegmentationAlternative>> alternatives;
  /** For an object's last step in saved work: its voxels, which stand in for that step and its earlier ones. */
  std::shared_ptr<const PackedMask> saved;
  /** The step has not been taken, so `objects` is not known. */
  bool isPending{ true };

  std::int64_t
  Label() const
  {
    return marks[0].label;
  }
};

/** Any record may be pending. Whatever reads a history needs only its last one not to be. */
using History = std::vector<std::shared_ptr<const Record>>;

Objects
ObjectsOf(const History & history);

std::vector<itk::SegmentationStep>
StepsOf(const History & history);

/** An image, ready for marks. */
class Canvas
{
public:
  /** Called after each stage of a step, with the step's place in its history, its label, and the objects so far. */
  using StageObserver = std::function<void(std::size_t, std::int64_t, const Objects &)>;

  /** The job must outlive it. Resolves the options. */
  Canvas(const Job & job, itk::InteractiveSegmentationOptions & options);
  Canvas(const Canvas &) = delete;
  Canvas &
  operator=(const Canvas &) = delete;

  const WorkingBox &
  GetBox() const
  {
    return m_Box;
  }

  /** The record that follows a history. Refuses a choice that the step does not have. */
  std::shared_ptr<const Record>
  Step(const History & history, const itk::SegmentationStep & marks, const StageObserver & onStage = {}) const;

  /** A step that is checked, and left for Complete to take. */
  std::shared_ptr<Record>
  Pending(const itk::SegmentationStep & marks) const;
  /** Saved work, as pending steps. They get the snapshot's voxels if it stands for them. */
  History
  Pending(const std::vector<itk::SegmentationStep> & steps,
          const itk::SegmentationSnapshot &          snapshot,
          std::vector<std::string> &                 warnings) const;

  /** Takes those pending steps that the last record's objects depend on, and no others. A step that lacks its choice,
   * as it may under another model or after a removal, takes the likeliest, with a warning. */
  void
  Complete(History & history, const StageObserver & onStage = {}) const;

  itk::SegmentationSnapshot
  SnapshotOf(const History & history) const;

private:
  /** Takes the step of a pending record that has the objects before it, and follows the first `place` records. */
  std::shared_ptr<Record>
  Take(Record record, const History & history, std::size_t place, const StageObserver & onStage) const;
  /** The same with the record's saved voxels. */
  std::shared_ptr<Record>
  Restore(Record record, const History & history, std::size_t place) const;
  /** Fills in what the summary says of the objects. */
  void
  Conclude(const RasterMarks & rasters, const Patch & mask, Record & record) const;
  void
  Judge(const RasterMarks & rasters, const Patch & mask, itk::SegmentationSummary & summary) const;

  WorkingBox m_Box;
  Rasterizer m_Rasterizer;
  Context    m_Context;
  /** The image itself. */
  const Scan & m_Scan;
};
} // namespace varseg::interactive
