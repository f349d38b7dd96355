// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkFastTrustRegionOptions.h"
#include "trust_region/Band.h"

namespace varseg::trust_region
{
/** Rising offsets of the voxels that enter the object and of those that leave it. */
struct Change
{
  std::vector<std::ptrdiff_t> added;
  std::vector<std::ptrdiff_t> removed;

  std::ptrdiff_t
  Size() const
  {
    return static_cast<std::ptrdiff_t>(added.size() + removed.size());
  }
  std::ptrdiff_t
  Growth() const
  {
    return static_cast<std::ptrdiff_t>(added.size()) - static_cast<std::ptrdiff_t>(removed.size());
  }
};

/** The change from no object to this one. */
Change
Filling(const Mask & object);

/** A weighted term of the whole object, R. It begins with no object, and follows the object through its changes. */
class Term
{
public:
  virtual ~Term() = default;

  /** Takes the first object, which has that many voxels. */
  virtual void
  Begin(const Mask & object, std::ptrdiff_t /*count*/)
  {
    Apply(Filling(object));
  }
  /** What the value would be. The object is never empty then. */
  virtual double
  ValueAfter(const Change & change) const = 0;
  virtual void
  Apply(const Change & change) = 0;
  /** Adds the term's slope at the current object to the cost of each movable voxel. */
  virtual void
  AddGradient(const Workers & workers, Band & band) const = 0;
};

/** weight x^2 / 2, with x the distance of the voxel count from a range. */
class VolumeTerm : public Term
{
public:
  /** The term reads the range anew each time, so its owner may move it. */
  VolumeTerm(double weight, const itk::SegmentationVolumeRange & range, double mass)
    : m_Weight(weight)
    , m_Range(range)
    , m_Mass(mass)
  {}

  void
  Begin(const Mask & /*object*/, std::ptrdiff_t count) override
  {
    m_Count = count;
  }
  double
  ValueAfter(const Change & change) const override;
  void
  Apply(const Change & change) override
  {
    m_Count += change.Growth();
  }
  void
  AddGradient(const Workers & workers, Band & band) const override;

private:
  double
  Excess(std::ptrdiff_t count) const;

  double                               m_Weight;
  const itk::SegmentationVolumeRange & m_Range;
  double                               m_Mass;
  std::ptrdiff_t                       m_Count{ 0 };
};

/** The distance from the moments of the level's start. Positions are whitened by the start. Normalised, the
 * moments are means of their monomials; otherwise they are the paper's sums. */
std::unique_ptr<Term>
MakeMomentTerm(double weight, const Level & level, unsigned int order, bool normalize);

/** The distance of the object's histogram from one target, plus that of the background's from another. */
std::unique_ptr<Term>
MakeHistogramTerm(double                 weight,
                  const Level &          level,
                  itk::HistogramDistance distance,
                  std::vector<double>    objectTarget,
                  std::vector<double>    backgroundTarget);

/** `imageOffset` turns an offset in the level into one in the user's image. */
std::unique_ptr<Term>
MakeUserTerm(std::shared_ptr<const itk::RegionalTerm> term, std::function<std::ptrdiff_t(std::ptrdiff_t)> imageOffset);
} // namespace varseg::trust_region
