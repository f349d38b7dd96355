// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace varseg
{
/** Writes outputs in hidden folders beside their targets, and renames them only when all are whole. Whatever was not
 * committed is removed. */
class Staging
{
public:
  Staging() = default;
  ~Staging() { Discard(); }
  Staging(const Staging &) = delete;
  Staging &
  operator=(const Staging &) = delete;

  /** Refuses a target that cannot be written. Returns a job that calls `write` with the path to write to: the target's
   * name with its ending in lower case. Files that appear beside that path, like a header's data, move with it. */
  std::function<void()>
  Add(const std::string & target, std::function<void(const std::string &)> write);

  void
  Commit();
  void
  Discard() noexcept;

private:
  struct Entry
  {
    std::filesystem::path target;
    std::filesystem::path staged;
  };

  std::vector<Entry> m_Entries;
};
} // namespace varseg
