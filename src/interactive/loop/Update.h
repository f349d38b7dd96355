// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/Demands.h"
#include "interactive/loop/Ranking.h"
#include "interactive/loop/Tiles.h"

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

/** One object's answer to new marks. It depends on the marks and the last mask alone, so saved work goes on as it would
 * have. Whatever the mark, it yields candidates, one score ranks them, and the winner is refined. */
class Update
{
public:
  /** The last `fresh` marks are new. */
  Update(const Context &            context,
         const RasterMarks &        marks,
         std::size_t                fresh,
         Confines                   confines,
         itk::SegmentationSummary & summary);

  /** The mask that follows `mask`, by that one of the alternatives. Calls onStage(mask) after each thing that it does.
   */
  Patch
  Run(Patch mask, std::size_t choice, const std::function<void(const Patch &)> & onStage);

  /** Those of the first thing that it did, likeliest first. */
  const std::vector<Alternative> &
  Alternatives() const
  {
    return m_Alternatives;
  }

private:
  bool
  IsFresh(MarkKind kind) const;
  bool
  DoMarksTellObject() const;
  std::vector<Prompt>
  Prompts(const Hints & hints, const Patch * mask) const;
  Ranked
  Choose(std::vector<Candidate> candidates, const Goal & goal);
  Patch
  VoxelsOf(const Candidate & winner, const Patch & anchors);
  Patch
  DemandsFor(Box box, const Patch & anchors) const;

  Patch
  Open(const Hints & hints, const Patch & anchors);
  Patch
  Correct(const Patch & mask, const Patch & mistake, bool adds);
  Patch
  Repair(const Patch & mask);
  Patch
  Apply(const RasterMark & mark, Patch mask);
  Patch
  Begin(Patch mask);
  Patch
  MeetRange(const Patch & mask);

  const Context &            m_Context;
  const Lattice &            m_Lattice;
  std::vector<Scan>          m_Scans;
  const RasterMarks &        m_Marks;
  RasterMarks                m_Fresh;
  Demands                    m_Demands;
  itk::SegmentationSummary & m_Summary;
  Hints                      m_Hints;
  Workers                    m_Workers;
  Predictor                  m_Predictor;
  std::size_t                m_Choice{ 0 };
  std::vector<Alternative>   m_Alternatives;
};
} // namespace varseg::interactive
