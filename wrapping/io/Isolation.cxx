#include "io/Isolation.h"

#ifndef _WIN32
#  include <cerrno>
#  include <csignal>
#  include <fcntl.h>
#  include <sys/resource.h>
#  include <sys/wait.h>
#  include <unistd.h>
#endif

namespace varseg
{
#ifdef _WIN32
Volume
ReadIsolated(const std::function<Volume()> & read, Remarks &)
{
  return read();
}

void
NowReading(const std::string &, bool)
{}
#else
namespace
{
enum class Word : char
{
  File,
  Volume,
  Advice,
  Error
};

/** One end of the pipe from the child. One function for each type serves both ends, so they cannot disagree. */
class Pipe
{
public:
  Pipe(int descriptor, bool isSending)
    : m_Descriptor(descriptor)
    , m_IsSending(isSending)
  {}
  ~Pipe() { close(m_Descriptor); }
  Pipe(const Pipe &) = delete;
  Pipe &
  operator=(const Pipe &) = delete;

  template <typename... Values>
  void
  operator()(Values &&... values)
  {
    (Pass(values), ...);
  }

private:
  void
  PassBytes(void * data, std::size_t count)
  {
    for (auto * next = static_cast<char *>(data); count > 0;)
    {
      const std::size_t part = std::min<std::size_t>(count, 1 << 30);
      const ssize_t     done = m_IsSending ? write(m_Descriptor, next, part) : read(m_Descriptor, next, part);
      if (done > 0)
      {
        next += done;
        count -= done;
      }
      else if (done == 0 || errno != EINTR)
      {
        throw Crash();
      }
    }
  }

  template <typename T>
  std::enable_if_t<std::is_trivially_copyable_v<T>>
  Pass(T & value)
  {
    PassBytes(&value, sizeof(value));
  }

  std::size_t
  PassCount(std::size_t count)
  {
    Pass(count);
    return count;
  }

  void
  Pass(std::string & text)
  {
    text.resize(PassCount(text.size()));
    PassBytes(text.data(), text.size());
  }

  template <typename T>
  void
  Pass(std::vector<T> & values)
  {
    values.resize(PassCount(values.size()));
    for (T & value : values)
    {
      Pass(value);
    }
  }

  template <typename Key, typename T>
  void
  Pass(std::map<Key, T> & map)
  {
    std::vector<std::pair<Key, T>> entries(map.begin(), map.end());
    entries.resize(PassCount(entries.size()));
    for (auto & [key, value] : entries)
    {
      (*this)(key, value);
    }
    map = std::map<Key, T>(entries.begin(), entries.end());
  }

  void
  Pass(Geometry & grid)
  {
    (*this)(grid.size, grid.start, grid.spacing, grid.origin, grid.direction);
  }

  void
  Pass(DicomSlice & slice)
  {
    (*this)(slice.sopClass, slice.sopInstance, slice.frame, slice.position, slice.isTile);
  }

  /** What a reader sets. */
  void
  Pass(Volume & volume)
  {
    (*this)(volume.geometry, volume.scalar, volume.channels, volume.isColour, volume.hasAlpha);
    (*this)(volume.hasPosition, volume.hasOrigin, volume.statesUnit, volume.otherGrids);
    (*this)(volume.fields, volume.niftiHeader, volume.dicom.tags, volume.dicom.slices);
    if (!m_IsSending)
    {
      volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
    }
    PassBytes(volume.pixels.get(), volume.Bytes());
  }

  int  m_Descriptor;
  bool m_IsSending;
};

/** Set in the child only. */
Pipe * toParent = nullptr;

/** Without the host's crash reporter, a core file, or the library's last words. */
void
PrepareToDieQuietly()
{
  for (const int signal : { SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPIPE })
  {
    std::signal(signal, SIG_DFL);
  }
  const rlimit none{ 0, 0 };
  setrlimit(RLIMIT_CORE, &none);
  const int sink = open("/dev/null", O_WRONLY);
  dup2(sink, STDOUT_FILENO);
  dup2(sink, STDERR_FILENO);
}

[[noreturn]] void
Answer(int descriptor, const std::function<Volume()> & read, Remarks & remarks)
{
  // Nothing may unwind into the host's code, or run its exit handlers.
  try
  {
    // A host may have closed its standard streams, whose numbers the pipe then has.
    Pipe parent(fcntl(descriptor, F_DUPFD, STDERR_FILENO + 1), true);
    toParent = &parent;
    PrepareToDieQuietly();
    try
    {
      Volume volume = read();
      parent(Word::Volume, remarks.warnings, remarks.notices, volume);
    }
    catch (const std::exception & error)
    {
      parent(dynamic_cast<const Advice *>(&error) ? Word::Advice : Word::Error, std::string(error.what()));
    }
  }
  catch (...)
  {
    _exit(1);
  }
  _exit(0);
}

Volume
Listen(int descriptor, Remarks & remarks)
{
  Pipe  child(descriptor, false);
  Crash crash;
  try
  {
    Word word{};
    for (child(word); word == Word::File; child(word))
    {
      child(crash.file, crash.isDispensable);
    }
    if (word == Word::Volume)
    {
      Volume  volume;
      Remarks said;
      child(said.warnings, said.notices, volume);
      remarks = said;
      return volume;
    }
    std::string message;
    child(message);
    if (word == Word::Advice)
    {
      throw Advice(message);
    }
    throw Error(message);
  }
  catch (const Crash &)
  {
    throw Crash(crash);
  }
}

struct Child
{
  ~Child()
  {
    while (id > 0 && waitpid(id, nullptr, 0) < 0 && errno == EINTR)
    {}
  }
  pid_t id;
};
} // namespace

Volume
ReadIsolated(const std::function<Volume()> & read, Remarks & remarks)
{
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
  {
    return read();
  }
  for (const int end : ends)
  {
    fcntl(end, F_SETFD, FD_CLOEXEC);
  }
#  ifdef F_SETPIPE_SZ
  fcntl(ends[1], F_SETPIPE_SZ, 1 << 20);
#  endif
  const Child child{ fork() };
  if (child.id == 0)
  {
    close(ends[0]);
    Answer(ends[1], read, remarks);
  }
  close(ends[1]);
  if (child.id < 0)
  {
    close(ends[0]);
    return read();
  }
  return Listen(ends[0], remarks);
}

void
NowReading(const std::string & file, bool isDispensable)
{
  if (toParent)
  {
    (*toParent)(Word::File, std::string(file), isDispensable);
  }
}
#endif
} // namespace varseg
