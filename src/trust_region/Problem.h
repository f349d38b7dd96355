// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "statistics/RoughMask.h"
#include "trust_region/Appearance.h"
#include "trust_region/Model.h"

namespace varseg::trust_region
{
/** A job's inputs, checked and turned into an energy. */
class Problem
{
public:
  /** Resolves the options. They must outlive the problem, as must `rough`, which is null unless the start is a term. */
  Problem(const WorkingBox & box, itk::FastTrustRegionOptions & options, const RoughMask * rough = nullptr);

  /** Whether an object of this many voxels is better solved on a coarser grid than one whose cells have that mass. */
  bool
  IsLarge(double count, double mass) const;
  /** The next finer level than `first` or one that this made, but only round an object that was found on it. */
  Level
  FinerThan(const Level & coarse, const Mask & object) const;

  /** The energy on a level. Its volume term follows `range`. */
  Energy
  EnergyOn(const Level & level, bool isRefining = false) const;

  /** Whether the result holds every seed and little else. */
  bool
  IsLittleMoreThanSeeds(std::ptrdiff_t count) const
  {
    return m_StartsFromSeeds && static_cast<double>(count) < 1.2 * static_cast<double>(m_SeedCount) + 2.0;
  }

  /** Whether nothing but the image and a volume range says where the boundary lies. */
  bool
  FollowsShadesAlone() const;

  /** The freedom and the start of the box's own voxels. */
  Level marks;
  /** Where the appearance was learnt. It covers the box, and is as coarse as the start allows. */
  Level first;
  bool  hasMovableVoxels{ false };
  bool  isConstant{ false };
  /** The object's expected voxel count, V_r, and its radius. They scale the terms and stay fixed. */
  double referenceCount{ 0.0 };
  double referenceRadius{ 0.0 };
  /** The volume range in voxels: as asked for, and as the penalty sees it. */
  itk::SegmentationVolumeRange wanted;
  itk::SegmentationVolumeRange range;

private:
  void
  ReadFreedom(itk::SegmentationSeedPoints & points);
  void
  ReadStart(const Field & prior);
  Sampling
  FirstCells(bool hasPrior);
  bool
  HasOneHistogram() const;
  void
  LearnAppearance(const Mask & sample, Field prior);
  void
  FindAir(Level & level, const Mask & object) const;
  void
  AddRoughMask(Level & level, const Sampling & cells) const;
  Mask
  AppearanceSample(const Sampling & cells) const;
  Box
  BackgroundSample(const Mask & sample) const;
  double
  ExpectedCount(const Mask & sample) const;

  const WorkingBox &                  m_Box;
  const itk::FastTrustRegionOptions & m_Options;
  const RoughMask *                   m_Rough;
  /** The lattices of the box that are finer than the first level's, finest first. */
  std::vector<Lattice> m_Finer;
  Intensities          m_Scale;
  /** The volume, in voxels, that a restrained shape is drawn to. */
  itk::SegmentationVolumeRange m_ShapeCount;
  Appearance                   m_Appearance;
  std::ptrdiff_t               m_StartCount{ 0 };
  std::ptrdiff_t               m_SeedCount{ 0 };
  bool                         m_StartsFromSeeds{ false };
  std::vector<double>          m_ObjectTarget;
  std::vector<double>          m_BackgroundTarget;
};
} // namespace varseg::trust_region
