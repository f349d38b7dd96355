#pragma once

#include <cstdio>
#include <mutex>
#include <sstream>

namespace varseg
{
/** Collects what is written to std::cerr while it lives. The libraries behind ITK's readers print there, and for some
 * damaged files that is the only sign. One thread has it at a time, which some of those libraries need anyway. */
class LibraryChatter
{
public:
  LibraryChatter();
  ~LibraryChatter();
  LibraryChatter(const LibraryChatter &) = delete;
  LibraryChatter &
  operator=(const LibraryChatter &) = delete;

  /** From now on, drop what C libraries print as well. That takes the process's stderr away for a while, so it is for
   * our own programs and not for a host such as Python. */
  static void
  SilenceCLibraries();

  /** The text so far, on one line. */
  std::string
  Heard() const;

private:
  std::lock_guard<std::recursive_mutex> m_Turn;
  std::stringbuf                        m_Text;
  std::streambuf *                      m_Stream;
  std::FILE *                           m_Sink;
  int                                   m_Descriptor{ -1 };
};
} // namespace varseg
