#pragma once

#include "grid/WorkingBox.h"
#include "trust_region/Model.h"

namespace varseg::trust_region
{
/** A job's inputs, checked and turned into an energy. */
class Problem
{
public:
  /** Resolves the options, which must outlive the problem. */
  Problem(const WorkingBox & box, itk::FastTrustRegionOptions & options);

  /** The energy on the finest level or on one made from it. Its volume term follows `range`. */
  Energy
  EnergyOn(const Level & level) const;

  /** Whether the result holds every seed and little else. */
  bool
  IsLittleMoreThanSeeds(std::ptrdiff_t count) const
  {
    return m_StartsFromSeeds && static_cast<double>(count) < 1.2 * static_cast<double>(m_SeedCount) + 2.0;
  }

  /** Whether nothing but the image and a volume range says where the boundary lies. */
  bool
  FollowsShadesAlone() const;

  Level finest;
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
  Mask
  AppearanceSample() const;
  Box
  BackgroundSample(const Mask & sample) const;
  double
  ExpectedCount(const Mask & sample) const;

  const WorkingBox &                  m_Box;
  const itk::FastTrustRegionOptions & m_Options;
  std::ptrdiff_t                      m_SeedCount{ 0 };
  bool                                m_StartsFromSeeds{ false };
  std::vector<double>                 m_ObjectTarget;
  std::vector<double>                 m_BackgroundTarget;
};
} // namespace varseg::trust_region
