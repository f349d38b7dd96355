#pragma once

#include "interactive/Finish.h"
#include "interactive/Model.h"
#include "interactive/Proposer.h"

namespace varseg::interactive
{
/** What stays the same from one update to the next. */
struct Context
{
  const Job & job;
  /** The image, and then each further channel. */
  std::vector<Scan> scans;
  /** Null for rules. */
  std::shared_ptr<const Model> model;
  /** Whether the trust region finishes each boundary. */
  bool finishes;
};

struct Alternative
{
  /** In voxels, estimated. */
  double count;
  double probability;
};

/** One object's answer to new marks. */
class Update
{
public:
  /** The last `fresh` stamps are new. `taken` holds the other objects. */
  Update(const Context &            context,
         const Stamps &             stamps,
         std::size_t                fresh,
         std::vector<Patch>         taken,
         itk::SegmentationSummary & summary);

  /** The mask that follows `mask`. Calls onStage(mask) after each thing that it does. */
  Patch
  Run(Patch mask, std::size_t choice, const std::function<void(const Patch &)> & onStage);

  /** Likeliest first. */
  const std::vector<Alternative> &
  Alternatives() const
  {
    return m_Alternatives;
  }

private:
  Patch
  Likeliest(Patch mask, const std::function<void(const Patch &)> & onStage);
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

  const Context &            m_Bench;
  const Lattice &            m_Lattice;
  const Stamps &             m_Stamps;
  std::size_t                m_Fresh;
  std::vector<Patch>         m_Taken;
  itk::SegmentationSummary & m_Summary;
  Hints                      m_Hints;
  Proposer                   m_Proposer;
  std::vector<Alternative>   m_Alternatives;
};
} // namespace varseg::interactive
