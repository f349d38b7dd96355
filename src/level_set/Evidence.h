// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Inputs.h"
#include "level_set/Descent.h"

#include <optional>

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
  /** Raises air to its ceiling, so that no fill value is blurred into the tissue. Returns the voxels that set scales.
   */
  Bits
  SetAirAside(const WorkingBox & window, const BitGrid & grid, const Bits & inside, Intensities & image);

  /** The intensities that the lowest and the highest grey level stand for. */
  std::vector<std::pair<double, double>> m_Ranges;
  /** The intensity that air is raised to, if the first window held any far from the start. */
  std::optional<double> m_AirCeiling;
  bool                  m_IsFirst{ true };
  bool                  m_IsBlank{ false };
};
} // namespace varseg::level_set
