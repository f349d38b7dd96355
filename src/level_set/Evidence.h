#pragma once

#include "grid/WorkingBox.h"
#include "level_set/Descent.h"

namespace varseg::level_set
{
/** Turns the image into the energy's edge indicator and grey levels. The first window that it reads sets their
 * scales, and larger ones keep them. */
class Evidence
{
public:
  /** Resolves the edge scale from the edges around the voxels that are `inside`. Keeps the regions' votes. */
  void
  Read(const WorkingBox & window, const BitGrid & grid, const Bits & inside, Options & options, Energy & energy);

  /** Whether the last window held neither two intensities nor an edge. */
  bool
  IsBlank() const
  {
    return m_IsBlank;
  }

private:
  /** The intensities that the lowest and the highest grey level stand for. */
  std::vector<std::pair<double, double>> m_Ranges;
  bool                                   m_IsBlank{ false };
};
} // namespace varseg::level_set
