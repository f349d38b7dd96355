// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg
{
/** Two histograms at every place: of the object's intensities nearby, and of the background's. A liver meets fat here
 * and a kidney there, and one histogram cannot say both. It can be asked at any resolution. */
class LocalAppearance
{
public:
  enum Side : std::uint8_t
  {
    Neither,
    Object,
    Background
  };
  /** A physical position, from the corner of the first voxel of the lattice that was learnt from. */
  using Position = std::array<double, maxDimension>;

  /** The bins of a channel are narrow at the object's median, and ever wider away from it. So bone and air cost few. */
  struct Scale
  {
    float center{ 0.0F };
    float width{ 1.0F };
  };

  LocalAppearance() = default;
  /** Learns from the voxels that have a Side, weighted by a Gaussian of physical deviation `sigma`. Where few are near,
   * the histogram of them all stands in. The bins are those of `like`, if there is one. */
  LocalAppearance(const Workers &            workers,
                  const Lattice &            lattice,
                  const std::vector<Field> & planes,
                  const Mask &               sides,
                  double                     sigma,
                  const LocalAppearance *    like = nullptr);

  /** log P(value | object) - log P(value | background), for each voxel of a lattice whose corner is at `corner`. */
  Field
  LogOdds(const Workers &            workers,
          const Lattice &            lattice,
          const std::vector<Field> & planes,
          const Position &           corner = {}) const;

  /** Adds one channel's part of the same, for `count` values that lie `step` apart along the first axis. */
  void
  AddLogOdds(std::size_t      channel,
             const Position & first,
             double           step,
             const float *    values,
             std::ptrdiff_t   count,
             float *          odds) const;

  /** The share by which the two histograms differ, from 0 to 1: its mean along the boundary, in the best channel. */
  double
  Separation() const
  {
    return m_Separation;
  }

private:
  double             m_Separation{ 0.0 };
  std::vector<Scale> m_Scales;
  /** The places that have histograms. */
  Lattice m_Places;
  /** For each channel, the log-odds of each bin at each place, bins fastest. */
  std::vector<Field> m_Odds;
};
} // namespace varseg
