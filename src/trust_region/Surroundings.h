// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkFastTrustRegionOptions.h"
#include "statistics/RoughMask.h"

namespace varseg::trust_region
{
/** The part of the working box that the object is likely to stay within, so that the cost follows the object. */
class Surroundings
{
public:
  /** `rough` is null unless the start is a term. */
  Surroundings(const WorkingBox &                  box,
               const itk::FastTrustRegionOptions & options,
               bool                                takesAll,
               const RoughMask *                   rough);

  const Box &
  GetBox() const
  {
    return m_Box;
  }

  /** If an object with these bounds, counted within the part, has come up against its side. */
  bool
  WidenIfReached(const Box & object);

private:
  void
  Place();

  Lattice m_Lattice;
  Box     m_Marks;
  double  m_Margin{ 0.0 };
  Box     m_Box;
};
} // namespace varseg::trust_region
