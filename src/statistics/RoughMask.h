// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Monitor.h"
#include "statistics/CoarseStart.h"

namespace varseg
{
/** What a start that is about right says of the object: where it lies, and how it and its neighbors look from place to
 * place. Both are log-odds for a voxel, which a core adds to its energy. */
class RoughMask
{
public:
  enum class Kind
  {
    /** Somebody's or something's try at the boundary. */
    Outline,
    /** A model, such as an ellipsoid, that claims nothing of the details. */
    Shape
  };

  /** Neighboring voxels err together, so the image's log-odds for one may count for no more. */
  static constexpr float mostOdds = 3.0F;

  /** `start` covers the box, and is not empty. */
  RoughMask(const WorkingBox & box, const Mask & start, Kind kind = Kind::Outline);

  /** Holds the start, and the object as the coarse grid shows it. */
  const Box &
  Bounds() const
  {
    return m_Bounds;
  }
  double
  Radius() const
  {
    return m_Start.radius;
  }
  /** The distance from the start that costs one nat. */
  double
  Tolerance() const
  {
    return m_Tolerance;
  }
  /** From 0 where the two sides of the boundary look the same, to 1 where their intensities tell them apart. */
  double
  Trust() const;
  /** The image is read with these zeros and units. */
  const Intensities &
  Scale() const
  {
    return m_Start.image;
  }

  /** The voxel of the box from which LogOdds counts its cells. */
  void
  SetOrigin(const Index & origin)
  {
    m_Origin = origin;
  }
  /** The log-odds of being inside, for each cell: the image's and the start's, with these weights. `planes` and `start`
   * are on the cells. */
  Field
  LogOdds(const Workers &            workers,
          const Sampling &           cells,
          const std::vector<Field> & planes,
          const Mask &               start,
          double                     imageWeight,
          double                     startWeight) const;

  /** Records the figures, and warns if the result is mostly the start's word. */
  void
  Report(Monitor & monitor) const;

private:
  void
  LearnFromOutline(const Workers & workers);
  bool
  LearnFromPlainObject(const Workers & workers);
  Field
  SmoothOdds(const Workers & workers) const;
  void
  IncludeInBounds(const Workers & workers, const Mask & cells);
  void
  AddDepths(const LocalAppearance::Position & first,
            double                            step,
            const std::uint8_t *              start,
            std::ptrdiff_t                    count,
            float                             weight,
            float *                           odds) const;

  Lattice         m_Voxels;
  Box             m_Bounds;
  CoarseStart     m_Start;
  LocalAppearance m_Appearance;
  /** The start's log-odds are (depth - offset) / tolerance + lean. */
  float  m_Offset{ 0.0F };
  double m_Tolerance{ 0.0 };
  float  m_Lean{ 0.0F };
  bool   m_ShowsEdges{ true };
  Index  m_Origin{};
};

/** Warns if a result has little in common with its start. */
void
WarnIfFar(const Workers & workers, const Mask & start, const Mask & result, Monitor & monitor);
} // namespace varseg
