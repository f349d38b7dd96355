// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "level_set/Evidence.h"
#include "statistics/RoughMask.h"

#include <optional>

namespace varseg::level_set
{
/** A front in a window of the working box. The window widens when the front nears its border, so the image is only
 * ever read where the front can reach. */
class Evolution
{
public:
  /** `start` covers the whole working box. Resolves the edge scale. */
  Evolution(const WorkingBox & box, Mask start, Options & options);
  Evolution(const Evolution &) = delete;
  Evolution &
  operator=(const Evolution &) = delete;

  /** Takes one step, unless that would leave more than `mostVoxels` inside. */
  Descent::Move
  Step(std::ptrdiff_t mostVoxels);

  std::ptrdiff_t
  InsideCount() const
  {
    return m_InsideCount;
  }
  std::ptrdiff_t
  StartCount() const
  {
    return m_StartCount;
  }
  const Box &
  Window() const
  {
    return m_Window;
  }
  const BitGrid &
  GetGrid() const
  {
    return m_Grid;
  }
  const Front &
  GetFront() const
  {
    return m_Front;
  }
  const Energy &
  GetEnergy() const
  {
    return m_Energy;
  }

  Mask
  StartInWindow() const;
  /** Null unless a start is refined by its regions. */
  const RoughMask *
  GetRoughMask() const
  {
    return m_Rough ? &*m_Rough : nullptr;
  }

private:
  Box
  Widened(const Box & bounds, double margin) const;
  bool
  Refines() const
  {
    return m_Options.motion.Get() == itk::LevelSetMotion::Refine;
  }
  /** Carries the front over into a larger window and reads the image there. Prepare has to follow. */
  void
  MoveTo(const Box & window);
  void
  Prepare();
  void
  VoteForRefining();
  void
  BeginAtLikelyVoxels(const Field & odds, const Mask & start);
  void
  Vote();
  void
  KeepClearOfBorder();
  void
  RequireRoom(const WorkingBox & window) const;

  const WorkingBox &       m_Box;
  Options &                m_Options;
  bool                     m_IsReachGiven;
  Box                      m_StartBounds;
  Mask                     m_Start;
  std::optional<RoughMask> m_Rough;
  Box                      m_Window;
  BitGrid                  m_Grid;
  Front                    m_Front;
  Evidence                 m_Evidence;
  Energy                   m_Energy;
  std::optional<Descent>   m_Descent;
  std::ptrdiff_t           m_StartCount{ 0 };
  std::ptrdiff_t           m_InsideCount{ 0 };
  std::ptrdiff_t           m_Steps{ 0 };
  std::ptrdiff_t           m_CrossedSinceVote{ 0 };
};
} // namespace varseg::level_set
