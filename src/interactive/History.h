#pragma once

#include "interactive/Stamping.h"
#include "interactive/Update.h"

namespace varseg::interactive
{
/** A mask as the lengths of its runs, since every step keeps one. */
class PackedMask
{
public:
  explicit PackedMask(const Patch & mask);

  Patch
  Unpacked(const Lattice & scan) const;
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
  std::vector<Stamp>       stamps;
  Objects                  objects;
  itk::SegmentationSummary summary;
};

using History = std::vector<std::shared_ptr<const Record>>;

Objects
ObjectsOf(const History & history);

/** An image, ready for marks. */
class Canvas
{
public:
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

  /** The record that follows a history. Calls onStage, if given, with the objects as they stand after each stage. */
  std::shared_ptr<const Record>
  Step(const History &                              history,
       const itk::SegmentationStep &                marks,
       const std::function<void(const Objects &)> & onStage = {}) const;

private:
  void
  Judge(const Stamps & stamps, const Patch & mask, itk::SegmentationSummary & summary) const;

  WorkingBox m_Box;
  Scan       m_Scan;
  Stamper    m_Stamper;
  Bench      m_Bench;
};
} // namespace varseg::interactive
