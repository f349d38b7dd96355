// SPDX-License-Identifier: Apache-2.0
#include "io/Staging.h"

#include "grid/Message.h"
#include "io/TextFile.h"
#include "io/Path.h"

#include <algorithm>
#include <random>

namespace varseg
{
namespace fs = std::filesystem;

namespace
{
std::string
WithLowerEnding(const std::string & name)
{
  std::size_t dot = std::min(name.rfind('.'), name.size());
  if (HasEnding(name, ".gz") && dot > 0)
  {
    dot = std::min(name.rfind('.', dot - 1), dot);
  }
  return name.substr(0, dot) + Lowered(name.substr(dot));
}

void
Rename(const fs::path & from, const fs::path & to)
{
  std::error_code error;
  if (const fs::file_status old = fs::status(to, error); fs::is_regular_file(old))
  {
    fs::permissions(from, old.permissions(), error);
  }
  fs::rename(from, to, error);
  if (error)
  {
    Fail("Cannot write ", to.u8string(), ": ", error.message(), ". Choose another name.");
  }
}
} // namespace

std::function<void()>
Staging::Add(const std::string & target, std::function<void(const std::string &)> write)
{
  std::error_code error;
  // A link is written through, not replaced.
  const fs::path path = fs::weakly_canonical(fs::absolute(PathOf(target)), error);
  if (!error && !fs::is_directory(path.parent_path(), error))
  {
    Fail("Cannot write ", target, ": its folder does not exist. Make it first.");
  }
  if (const fs::file_status old = fs::status(path, error);
      fs::exists(old) && (!fs::is_regular_file(old) || (old.permissions() & fs::perms::owner_write) == fs::perms::none))
  {
    Fail("Cannot write ",
         target,
         ": it is ",
         fs::is_regular_file(old) ? "read-only" : "not a plain file",
         ". Choose another name.");
  }
  if (std::any_of(m_Entries.begin(), m_Entries.end(), [&](const Entry & entry) { return entry.target == path; }))
  {
    Fail("Cannot write ", target, " twice. Give each output a name of its own.");
  }
  const fs::path folder = path.parent_path() / Text(".varseg-", std::random_device()());
  if (path.empty() || !fs::create_directory(folder, error))
  {
    Fail("Cannot write ", target, ": ", error.message(), ". Choose a folder that you can write to.");
  }
  m_Entries.push_back({ path, folder / PathOf(WithLowerEnding(PathOf(target).filename().u8string())) });
  return [target, staged = m_Entries.back().staged.u8string(), write = std::move(write)] {
    try
    {
      write(staged);
    }
    catch (const Error & cause)
    {
      Fail(
        "Cannot write ", target, ": ", cause.what(), ". Check that the disk has room; earlier outputs are untouched.");
    }
  };
}

void
Staging::Commit()
{
  for (const Entry & entry : m_Entries)
  {
    // A header comes after its data, so that it never points at nothing.
    const std::vector<fs::path> files(fs::directory_iterator(entry.staged.parent_path()), {});
    for (const fs::path & file : files)
    {
      if (file != entry.staged)
      {
        Rename(file, entry.target.parent_path() / file.filename());
      }
    }
    Rename(entry.staged, entry.target);
  }
  Discard();
}

void
Staging::Discard() noexcept
{
  std::error_code ignored;
  for (const Entry & entry : m_Entries)
  {
    fs::remove_all(entry.staged.parent_path(), ignored);
  }
  m_Entries.clear();
}
} // namespace varseg
