/*=========================================================================
 *
 *  Copyright The VariationalSegmentation developers
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkVariationalSegmentationTypes_h
#define itkVariationalSegmentationTypes_h

// Like every public .h file, this one stays within C++11, which is how ITK 5.2's wrapping parses it.

#include "VariationalSegmentationExport.h"
// Slicer's ITK renames the namespace here.
#include "itkConfigure.h"

#include <cstdint>
#include <iosfwd>
#include <limits>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace itk
{
/** \class AutoValue
 * \brief An option that is either given, or left for the filter to choose from the data and from Paper.
 * \ingroup VariationalSegmentation */
template <typename T>
class AutoValue
{
public:
  AutoValue() = default;
  AutoValue(T value)
    : m_Value(value)
    , m_IsGiven(true)
  {}

  /** What a filter's getter returns while the option is automatic and no update has chosen it, and what its setter
   * takes as automatic: the lowest double, or a count or enumerator that is one below the type's highest. */
  static T
  Unchosen()
  {
    return std::is_floating_point<T>::value ? std::numeric_limits<T>::lowest()
                                            : static_cast<T>(std::is_enum<T>::value ? 0xFEU : 0xFFFFFFFEU);
  }

  bool
  IsGiven() const
  {
    return m_IsGiven;
  }
  T
  Get() const
  {
    return m_Value;
  }
  T
  GetOr(T fallback) const
  {
    return m_IsGiven ? m_Value : fallback;
  }

  /** Takes the fallback unless a value was given, and returns the outcome. */
  T
  Resolve(T fallback)
  {
    *this = this->GetOr(fallback);
    return m_Value;
  }

  bool
  operator==(const AutoValue & other) const
  {
    return m_IsGiven == other.m_IsGiven && m_Value == other.m_Value;
  }

private:
  T    m_Value{};
  bool m_IsGiven{ false };
};

/** A physical (LPS) position, one coordinate for each axis of the image. */
using SegmentationPoint = std::vector<double>;

/** A volume is a voxel count times the product of all spacings. The default range allows any. */
struct SegmentationVolumeRange
{
  double minimum{ 0.0 };
  double maximum{ std::numeric_limits<double>::infinity() };

  bool
  IsSet() const
  {
    return minimum != 0.0 || maximum != std::numeric_limits<double>::infinity();
  }
};

/** Clicks, each painted as a ball over the seed image. */
struct SegmentationSeedPoints
{
  std::vector<SegmentationPoint> object;
  std::vector<SegmentationPoint> background;
  /** Physical; automatic is four of the smallest spacing. The voxel under the point is always painted. */
  AutoValue<double> radius;
};

/** What counts as the start, beside the initial image itself. */
struct SegmentationStart
{
  /** The initial image's values that are inside; none means all but 0. */
  std::vector<std::int64_t> labels;
  /** Two opposite corners of a box, one after the other; or empty. It lies along the physical axes, unless a matrix
   * follows, row by row, whose columns are its own. */
  std::vector<double> box;
};

/** The options that all four filters have. */
struct SegmentationOptions
{
  /** Automatic options take the published method's values. */
  bool paper{ false };
  /** The mask's values that are inside; none means all but 0. */
  std::vector<std::int64_t> maskLabels;
};

enum class SegmentationStopReason : std::uint8_t
{
  NotRun,
  Converged,
  IterationLimit,
  /** The inputs settled the result, as when every voxel is seeded. */
  NothingToSolve,
  SolverStalled,
  VolumeLimit,
  Vanished
};

/** The reason as reports spell it, such as "iteration-limit". */
VariationalSegmentation_EXPORT const char *
ToString(SegmentationStopReason reason);

VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SegmentationStopReason reason);

/** One row of numbers for each iteration. */
struct VariationalSegmentation_EXPORT SegmentationHistory
{
  std::vector<std::string>         columns;
  std::vector<std::vector<double>> rows;

  /** Throws std::out_of_range for a name that is not in `columns`. */
  std::vector<double>
  Column(const std::string & name) const;
};

/** How a result came about. */
struct SegmentationSummary
{
  SegmentationStopReason stopReason{ SegmentationStopReason::NotRun };
  /** The numbers behind the stop reason, as a phrase. */
  std::string         stopDetail;
  unsigned int        iterations{ 0 };
  SegmentationHistory history;
  /** The physical volume of each output label but 0. */
  std::map<std::int64_t, double> volumes;
  /** The method's own results, such as "energy" or "means"; each filter lists them. */
  std::map<std::string, std::vector<double>> figures;
  /** Reasons to doubt the result. */
  std::vector<std::string> warnings;
  /** Harmless things that were done to the inputs. */
  std::vector<std::string> notices;
};
} // namespace itk

#endif
