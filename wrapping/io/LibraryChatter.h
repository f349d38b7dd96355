#pragma once

#include <cstdio>
#include <string>

namespace varseg
{
/** Collects what is written to stderr while it lives. The libraries behind ITK's readers print there, and for some
 * damaged files that is the only sign. */
class LibraryChatter
{
public:
  LibraryChatter();
  ~LibraryChatter();
  LibraryChatter(const LibraryChatter &) = delete;
  LibraryChatter &
  operator=(const LibraryChatter &) = delete;

  /** The start of the text so far, on one line. */
  std::string
  Heard() const;

private:
  std::FILE * m_File;
  int         m_Original{ -1 };
};
} // namespace varseg
