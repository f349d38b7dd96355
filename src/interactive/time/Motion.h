// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/time/Grid.h"

namespace varseg::interactive
{
/** For each cell of a grid, the step in voxels to where its tissue lay in another frame. */
struct Displacement
{
  CellGrid grid;
  /** One for each axis; none is no motion. */
  std::vector<Field> steps;

  /** The voxel's place after its step. */
  Position
  Moved(Position voxel) const;
};

/** How the surroundings of an object have moved since one frame. Each frame starts from the last one's motion, but is
 * matched with that first frame, so errors do not add up along a series. */
class Motion
{
public:
  /** The scan must outlive it. The object is not empty. */
  Motion(const Workers & workers, const Scan & first, const Patch & object);

  /** Returns how alike the two frames then are along the object's surface: a correlation, up to 1. A later scan may be
   * `farther` off than a next frame is. */
  double
  MoveTo(const Scan & frame, bool isFarther = false);

  /** Where a part of the object now lies. Its volume follows the motion to a fraction of a voxel's width. */
  Patch
  Carried(const Patch & part) const;

private:
  /** The first frame on the cells of one level. */
  struct Level
  {
    CellGrid grid;
    Field    values;
  };

  Box
  Surroundings(const Box & bounds, int level) const;
  const Level &
  LevelOf(int level);
  /** The first frame as it would look after `change`, and then the motion so far. */
  Field
  Warped(const Level & level, const Displacement & change) const;
  /** Contrast, or another scanner, changes the intensities' scale. */
  void
  MatchIntensities(const Scan & frame);
  /** Moves the bounds to where it lies after `change`. */
  void
  FindObject(const Displacement & change);
  void
  Match(const Scan & frame, int level, Displacement & change);
  /** For each voxel of the box, the share that came from the part. */
  Field
  SharesOf(const Patch & part, const Box & box) const;
  double
  Likeness(const Scan & frame);

  Workers              m_Workers;
  const Scan &         m_First;
  Patch                m_Object;
  double               m_CellSide;
  std::map<int, Level> m_Levels;
  Displacement         m_Displacement;
  /** Where the object lay in the last frame. */
  Box m_Bounds;
  /** From that frame's intensities to the first one's. */
  float m_Gain{ 1.0F };
  float m_Offset{ 0.0F };
};
} // namespace varseg::interactive
