#pragma once

#include "interactive/Finish.h"
#include "interactive/Proposer.h"

namespace varseg::interactive
{
/** What stays the same from one update to the next. */
struct Bench
{
  const Job &     job;
  const Scan &    scan;
  const Network * network;
  /** Whether the trust region finishes each boundary. */
  bool finishes;
};

/** One object's answer to new marks. */
class Update
{
public:
  /** The last `fresh` stamps are new. `taken` holds the other objects. */
  Update(const Bench &              bench,
         const Stamps &             stamps,
         std::size_t                fresh,
         std::vector<Patch>         taken,
         itk::SegmentationSummary & summary);

  /** The mask that follows `mask`. Calls onStage(mask) after each thing that it does. */
  Patch
  Run(Patch mask, const std::function<void(const Patch &)> & onStage);

private:
  bool
  IsFresh(MarkKind kind) const;
  Patch
  Demands(const Box & box) const;
  Patch
  Unmet(const Patch & mask, Demand demand) const;
  Patch
  DemandedVoxels() const;
  Patch
  Obeying(const Patch & mask) const;
  Draft
  DraftOf(const Belief & belief, const Box & box) const;
  Patch
  Finished(const Draft & draft) const;

  Patch
  Open();
  Patch
  ObjectOf(const Belief & belief) const;
  Patch
  RepairWhole(const Patch & mask);
  Patch
  Repair(const Patch & mask);
  Patch
  Correct(const Patch & mask, const Patch & mistake, bool adds);
  std::optional<Patch>
  SmallerObject(const Patch & mask, const Patch & mistake, const Patch & corrected, const Hints & hints);
  Patch
  Changed(const Patch & mask, const Patch & mistake, const Hints & hints, const Belief & belief) const;
  Patch
  NextMistake(const Patch & mask, bool & adds) const;
  Patch
  MeetRange(const Patch & mask);

  const Bench &              m_Bench;
  const Lattice &            m_Lattice;
  const Stamps &             m_Stamps;
  std::size_t                m_Fresh;
  std::vector<Patch>         m_Taken;
  itk::SegmentationSummary & m_Summary;
  Hints                      m_Hints;
  Proposer                   m_Proposer;
};
} // namespace varseg::interactive
