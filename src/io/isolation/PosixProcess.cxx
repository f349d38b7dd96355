// SPDX-License-Identifier: Apache-2.0
#include "io/isolation/Process.h"

#ifndef _WIN32
#  include "grid/Message.h"

#  include <array>
#  include <cerrno>
#  include <csignal>
#  include <cstring>
#  include <filesystem>
#  include <thread>
#  include <utility>

#  include <fcntl.h>
#  include <spawn.h>
#  include <sys/resource.h>
#  include <sys/socket.h>
#  include <sys/wait.h>
#  include <unistd.h>
#  ifdef __APPLE__
#    include <crt_externs.h>
#    include <mach-o/dyld.h>
#  else
extern char **  environ; // NOLINT(readability-redundant-declaration): only some C libraries declare it.
#  endif

namespace varseg
{
namespace
{
#  ifdef __APPLE__
constexpr int   socketFlags = 0;
constexpr int   sendFlags = 0;
constexpr short spawnFlags = POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_CLOEXEC_DEFAULT;
#  else
constexpr int   socketFlags = SOCK_CLOEXEC;
constexpr int   sendFlags = MSG_NOSIGNAL;
constexpr short spawnFlags = POSIX_SPAWN_SETSIGMASK;
#  endif

template <typename Call>
auto
Retried(Call && call)
{
  auto result = call();
  while (result < 0 && errno == EINTR)
  {
    result = call();
  }
  return result;
}

Link
LinkOver(int socket)
{
  const auto moved = [](ssize_t count) { return static_cast<std::size_t>(std::max<ssize_t>(count, 0)); };
  return { [=](void * data, std::size_t size) {
            return moved(Retried([=] { return send(socket, data, size, sendFlags); }));
          },
           [=](void * data, std::size_t size) { return moved(Retried([=] { return recv(socket, data, size, 0); })); } };
}

/** Sockets, since a write to a broken pipe would end the host by a signal. */
std::array<int, 2>
OpenSockets()
{
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | socketFlags, 0, ends.data()) != 0)
  {
    Fail(std::strerror(errno));
  }
  for (int & end : ends)
  {
    // A host may have closed its standard streams, whose numbers the sockets then have.
    const int first = std::exchange(end, fcntl(end, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
    close(first);
    const int room = 1 << 20;
    setsockopt(end, SOL_SOCKET, SO_SNDBUF, &room, sizeof(room));
#  ifdef SO_NOSIGPIPE
    setsockopt(end, SOL_SOCKET, SO_NOSIGPIPE, &room, sizeof(room));
#  endif
  }
  return ends;
}

/** With the socket as its input, and no output. Returns the number of an error, or 0. */
int
Spawn(pid_t & child, std::string program, std::string flag, int socket)
{
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, socket, STDIN_FILENO);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&streams, STDOUT_FILENO, STDERR_FILENO);
  // A terminal sends Ctrl-C to the child too, but it is for the parent to act on.
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, spawnFlags);
#  ifdef __APPLE__
  char ** const environ = *_NSGetEnviron();
#  endif
  std::string                 parent = Text(getpid());
  const std::array<char *, 4> words{ program.data(), flag.data(), parent.data(), nullptr };
  const int error = posix_spawn(&child, program.c_str(), &streams, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&streams);
  return error;
}
} // namespace

struct ChildProcess::Handles
{
  ~Handles() { close(socket); }

  int socket{ -1 };
  /** 0 once it has ended. */
  pid_t child{ 0 };
};

ChildProcess::ChildProcess(const std::string & program, const std::string & flag)
  : m_Handles(std::make_unique<Handles>())
{
  const auto [ours, theirs] = OpenSockets();
  m_Handles->socket = ours;
  const int error = ours < 0 || theirs < 0 ? EMFILE : Spawn(m_Handles->child, program, flag, theirs);
  close(theirs);
  if (error != 0)
  {
    Fail(std::strerror(error));
  }
}

ChildProcess::~ChildProcess()
{
  Stop();
}

Link
ChildProcess::GetLink() const
{
  return LinkOver(m_Handles->socket);
}

bool
ChildProcess::HasEnded()
{
  // An error means that the host has collected it.
  if (m_Handles->child != 0 && waitpid(m_Handles->child, nullptr, WNOHANG) != 0)
  {
    m_Handles->child = 0;
  }
  return m_Handles->child == 0;
}

void
ChildProcess::Stop()
{
  if (!HasEnded())
  {
    const pid_t child = std::exchange(m_Handles->child, 0);
    kill(child, SIGKILL);
    Retried([=] { return waitpid(child, nullptr, 0); });
  }
  // A worker that the host has forked meanwhile may hold the child's end open.
  shutdown(m_Handles->socket, SHUT_RDWR);
}

Link
JoinParent(const std::string & parentNumber)
{
  const rlimit noCore{ 0, 0 };
  setrlimit(RLIMIT_CORE, &noCore);
  // A limit on file size then shows as a failed write.
  std::signal(SIGXFSZ, SIG_IGN);
  std::thread([parentNumber] {
    while (std::to_string(getppid()) == parentNumber)
    {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    std::_Exit(EXIT_FAILURE);
  }).detach();
  return LinkOver(STDIN_FILENO);
}

std::string
OwnProgram()
{
#  ifdef __APPLE__
  std::array<char, 4096> path{};
  std::uint32_t          size = path.size();
  return _NSGetExecutablePath(path.data(), &size) == 0 ? path.data() : "";
#  else
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown).string();
#  endif
}
} // namespace varseg
#endif
