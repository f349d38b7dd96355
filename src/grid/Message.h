// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkVariationalSegmentationJob.h"

#include <cmath>
#include <locale>
#include <sstream>

namespace varseg
{
template <typename T>
void
Print(std::ostream & stream, const T & part)
{
  stream << part;
}

template <typename T>
void
Print(std::ostream & stream, const std::vector<T> & parts)
{
  stream << '(';
  for (std::size_t i = 0; i < parts.size(); ++i)
  {
    stream << (i > 0 ? ", " : "") << parts[i];
  }
  stream << ')';
}

/** To three digits, which is all that a reader needs of a measure. */
inline double
Roughly(double value)
{
  const double unit = std::isnormal(value) ? std::pow(10.0, std::floor(std::log10(std::abs(value))) - 2.0) : 1.0;
  return std::round(value / unit) * unit;
}

/** Joins text, numbers and vectors of numbers. */
template <typename... Parts>
std::string
Text(const Parts &... parts)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(7);
  (Print(stream, parts), ...);
  return stream.str();
}

/** Refuses bad input. Name the input and the cause, then give a remedy. */
template <typename... Parts>
[[noreturn]] void
Fail(const Parts &... parts)
{
  throw Error(Text(parts...));
}

inline void
RequirePositive(const char * option, double value)
{
  if (!(value > 0.0 && std::isfinite(value)))
  {
    Fail("The ", option, " is ", value, ". Give a finite number above 0.");
  }
}

inline void
RequireNotNegative(const char * option, double value)
{
  if (!(value >= 0.0 && std::isfinite(value)))
  {
    Fail("The ", option, " is ", value, ". Give a finite number, 0 or more.");
  }
}

inline void
RequireWithin(const char * option, double value, double lowest, double highest)
{
  if (!(value >= lowest && value <= highest))
  {
    Fail("The ", option, " is ", value, ". Give a number from ", lowest, " to ", highest, ".");
  }
}

/** Refuses a range that is reversed, negative or beyond the `available` volume. */
inline void
RequireFeasible(const itk::SegmentationVolumeRange & range, double available)
{
  if (!(range.minimum >= 0.0 && range.maximum > 0.0))
  {
    Fail("The volume range ", range.minimum, " to ", range.maximum, " is negative or empty. Give volumes above 0.");
  }
  if (range.minimum > range.maximum)
  {
    Fail("The volume range ", range.minimum, " to ", range.maximum, " is reversed. Give the smaller volume first.");
  }
  if (range.minimum > available)
  {
    Fail("The volume range starts at ",
         range.minimum,
         ", but the mask or image leaves only ",
         available,
         ". Check the units.");
  }
}
} // namespace varseg
