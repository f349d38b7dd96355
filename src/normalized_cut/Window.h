// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Problem.h"

namespace varseg::normalized_cut
{
/** The part of the working box that can hold the object. The rest is background, and costs the solve no resolution. */
class Window
{
public:
  /** It holds every mark, and the room that the seeds or the map leave the object. */
  explicit Window(const Problem & problem);

  const Box &
  Get() const
  {
    return m_Box;
  }

  /** Moves out each side that the object reaches, going by its prior on `level`, which covers the window. Returns
   * whether there was any. */
  bool
  MakeRoomFor(const Problem & level, const Vector & prior);

private:
  void
  FitToMask();

  const Problem & m_Problem;
  Box             m_Wanted;
  /** The bounds of the mask within it. */
  Box m_Box;
};
} // namespace varseg::normalized_cut
