// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <filesystem>
#include <string>

namespace varseg
{
/** Our paths are UTF-8, while Windows takes plain text to be in the program's code page. `u8string` is the way back. */
inline std::filesystem::path
PathOf(const std::string & text)
{
  return std::filesystem::u8path(text);
}
} // namespace varseg
