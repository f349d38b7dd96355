// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Volume.h"

namespace varseg
{
enum class FileKind
{
  Image,
  Marks,
  /** Nothing may take its place, nor may it take another's. */
  Other
};

/** The files that a run has read. An output may replace only one of its own kind, as a corrected mask does. */
class InputFiles
{
public:
  void
  Add(const std::string & path, FileKind kind);
  void
  Add(const Volume & volume);

  /** Refuses an output that would replace an input of another kind, under whatever name or link. */
  void
  RequireSpared(const std::string & output, FileKind kind) const;

private:
  std::vector<std::pair<std::string, FileKind>> m_Files;
};
} // namespace varseg
