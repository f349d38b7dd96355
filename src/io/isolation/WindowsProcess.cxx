// SPDX-License-Identifier: Apache-2.0
#include "io/isolation/Process.h"

#ifdef _WIN32
#  include "grid/Message.h"
#  include "io/Path.h"

#  include <array>
#  include <system_error>
#  include <thread>

#  include <windows.h>

namespace varseg
{
namespace
{
using Handle = std::shared_ptr<void>;

void
Require(bool succeeded)
{
  if (!succeeded)
  {
    Fail(std::system_category().message(static_cast<int>(GetLastError())));
  }
}

struct Pipe
{
  Pipe()
  {
    HANDLE from = nullptr;
    HANDLE to = nullptr;
    Require(CreatePipe(&from, &to, nullptr, 1 << 20));
    reading.reset(from, CloseHandle);
    writing.reset(to, CloseHandle);
  }

  Handle reading;
  Handle writing;
};

Link
LinkOver(HANDLE input, HANDLE output)
{
  return { [=](void * data, std::size_t size) -> std::size_t {
            DWORD count = 0;
            return WriteFile(output, data, static_cast<DWORD>(size), &count, nullptr) ? count : 0;
          },
           [=](void * data, std::size_t size) -> std::size_t {
             DWORD count = 0;
             return ReadFile(input, data, static_cast<DWORD>(size), &count, nullptr) ? count : 0;
           } };
}

/** It inherits its input and output and nothing else, and has no console, so Ctrl-C reaches only the parent. */
Handle
Start(const std::string & program, const std::string & flag, std::array<HANDLE, 2> streams)
{
  SIZE_T size = 0;
  InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
  std::vector<char> room(size);
  STARTUPINFOEXW    start{};
  start.lpAttributeList = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(room.data());
  Require(InitializeProcThreadAttributeList(start.lpAttributeList, 1, 0, &size));
  const std::shared_ptr<_PROC_THREAD_ATTRIBUTE_LIST> list(start.lpAttributeList, DeleteProcThreadAttributeList);
  for (HANDLE stream : streams)
  {
    Require(SetHandleInformation(stream, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT));
  }
  Require(UpdateProcThreadAttribute(
    list.get(), 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, streams.data(), sizeof(streams), nullptr, nullptr));
  start.StartupInfo.cb = sizeof(start);
  start.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
  start.StartupInfo.hStdInput = streams[0];
  start.StartupInfo.hStdOutput = streams[1];
  std::wstring        line = PathOf(Text('"', program, "\" ", flag, ' ', GetCurrentProcessId())).wstring();
  PROCESS_INFORMATION started{};
  Require(CreateProcessW(PathOf(program).c_str(),
                         line.data(),
                         nullptr,
                         nullptr,
                         TRUE,
                         DETACHED_PROCESS | EXTENDED_STARTUPINFO_PRESENT,
                         nullptr,
                         nullptr,
                         &start.StartupInfo,
                         &started));
  CloseHandle(started.hThread);
  return { started.hProcess, CloseHandle };
}
} // namespace

struct ChildProcess::Handles
{
  Handle input;
  Handle output;
  Handle child;
};

ChildProcess::ChildProcess(const std::string & program, const std::string & flag)
{
  const Pipe down;
  const Pipe up;
  m_Handles = std::make_unique<Handles>(
    Handles{ up.reading, down.writing, Start(program, flag, { down.reading.get(), up.writing.get() }) });
}

ChildProcess::~ChildProcess()
{
  Stop();
}

Link
ChildProcess::GetLink() const
{
  return LinkOver(m_Handles->input.get(), m_Handles->output.get());
}

bool
ChildProcess::HasEnded()
{
  return WaitForSingleObject(m_Handles->child.get(), 0) != WAIT_TIMEOUT;
}

void
ChildProcess::Stop()
{
  TerminateProcess(m_Handles->child.get(), EXIT_FAILURE);
  WaitForSingleObject(m_Handles->child.get(), INFINITE);
  // Another child of the host may have inherited the far ends.
  CancelIoEx(m_Handles->input.get(), nullptr);
  CancelIoEx(m_Handles->output.get(), nullptr);
}

Link
JoinParent(const std::string & parentNumber)
{
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
  SetUnhandledExceptionFilter([](EXCEPTION_POINTERS *) -> LONG { return EXCEPTION_EXECUTE_HANDLER; });
  std::thread([parent = OpenProcess(SYNCHRONIZE, FALSE, std::strtoul(parentNumber.c_str(), nullptr, 10))] {
    WaitForSingleObject(parent, INFINITE);
    TerminateProcess(GetCurrentProcess(), EXIT_FAILURE);
  }).detach();
  // What a library prints must not enter the link.
  HANDLE output = nullptr;
  HANDLE self = GetCurrentProcess();
  DuplicateHandle(self, GetStdHandle(STD_OUTPUT_HANDLE), self, &output, 0, FALSE, DUPLICATE_SAME_ACCESS);
  std::freopen("NUL", "w", stdout);
  return LinkOver(GetStdHandle(STD_INPUT_HANDLE), output);
}

std::string
OwnProgram()
{
  std::wstring path(32768, L'\0');
  path.resize(GetModuleFileNameW(nullptr, path.data(), static_cast<DWORD>(path.size())));
  return std::filesystem::path(path).u8string();
}
} // namespace varseg
#endif
