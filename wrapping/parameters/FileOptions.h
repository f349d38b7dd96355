// SPDX-License-Identifier: Apache-2.0
#pragma once

// The options that say how files are read and written. Every method has them after its own, and its filter sees none.

#include "parameters/Method.h"

#include <optional>

namespace varseg
{
Method
WithFileOptions(Method method);

/** Only those for reading. */
Method
WithReadingOptions(Method method);

/** Nothing if the option is not set, or is auto. */
template <typename T>
std::optional<T>
Given(const std::map<std::string, Value> & options, const std::string & flag)
{
  const auto found = options.find(flag);
  const T *  value = found == options.end() ? nullptr : std::get_if<T>(&found->second);
  return value ? std::optional(*value) : std::nullopt;
}
} // namespace varseg
