#include "io/LibraryChatter.h"

#include "io/TextFile.h"

#include <algorithm>
#include <iostream>

#ifdef _WIN32
#  include <io.h>
#else
#  include <unistd.h>
#endif

namespace varseg
{
namespace
{
std::recursive_mutex turns;
bool                 silencesCLibraries = false;
} // namespace

LibraryChatter::LibraryChatter()
  : m_Turn(turns)
  , m_Stream(std::cerr.rdbuf(&m_Text))
  , m_Sink(silencesCLibraries ? std::tmpfile() : nullptr)
{
  if (m_Sink)
  {
    std::fflush(stderr);
    m_Descriptor = dup(fileno(stderr));
    dup2(fileno(m_Sink), fileno(stderr));
  }
}

LibraryChatter::~LibraryChatter()
{
  std::cerr.rdbuf(m_Stream);
  if (m_Sink)
  {
    std::fflush(stderr);
    dup2(m_Descriptor, fileno(stderr));
    close(m_Descriptor);
    std::fclose(m_Sink);
  }
}

void
LibraryChatter::SilenceCLibraries()
{
  silencesCLibraries = true;
}

std::string
LibraryChatter::Heard() const
{
  std::string text = m_Text.str();
  std::replace(text.begin(), text.end(), '\n', ' ');
  return Trimmed(text);
}
} // namespace varseg
