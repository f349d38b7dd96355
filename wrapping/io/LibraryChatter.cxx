#include "io/LibraryChatter.h"

#include "io/TextFile.h"

#include <algorithm>

#ifdef _WIN32
#  include <io.h>
#else
#  include <unistd.h>
#endif

namespace varseg
{
LibraryChatter::LibraryChatter()
  : m_File(std::tmpfile())
{
  if (m_File)
  {
    std::fflush(stderr);
    m_Original = dup(fileno(stderr));
    dup2(fileno(m_File), fileno(stderr));
  }
}

LibraryChatter::~LibraryChatter()
{
  if (m_File)
  {
    std::fflush(stderr);
    dup2(m_Original, fileno(stderr));
    close(m_Original);
    std::fclose(m_File);
  }
}

std::string
LibraryChatter::Heard() const
{
  if (!m_File)
  {
    return {};
  }
  std::fflush(stderr);
  std::rewind(m_File);
  std::string text(4096, ' ');
  text.resize(std::fread(text.data(), 1, text.size(), m_File));
  std::fseek(m_File, 0, SEEK_END);
  std::replace(text.begin(), text.end(), '\n', ' ');
  return Trimmed(text);
}
} // namespace varseg
