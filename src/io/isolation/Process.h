// SPDX-License-Identifier: Apache-2.0
#pragma once

// Starting a program and talking to it. PosixProcess.cxx and WindowsProcess.cxx each implement this.

#include <functional>
#include <memory>
#include <string>

namespace varseg
{
/** A two-way stream of bytes. Each function waits, and returns how many it moved: 0 once the other end is gone. */
struct Link
{
  std::function<std::size_t(void *, std::size_t)> send;
  std::function<std::size_t(void *, std::size_t)> receive;
};

/** A program that is started afresh. It is never a fork, which would copy the locks of the host's other threads. */
class ChildProcess
{
public:
  /** Its arguments are the flag and our process's number. Throws the bare cause. */
  ChildProcess(const std::string & program, const std::string & flag);
  /** Stops it. */
  ~ChildProcess();
  ChildProcess(const ChildProcess &) = delete;
  ChildProcess &
  operator=(const ChildProcess &) = delete;

  /** Another thread may use it. */
  Link
  GetLink() const;
  bool
  HasEnded();
  /** Ends the program, and any wait on the link. */
  void
  Stop();

private:
  struct Handles;
  std::unique_ptr<Handles> m_Handles;
};

/** The child's end of the link. From now on this process ends when its parent does, and crashes without a trace. */
Link
JoinParent(const std::string & parentNumber);

/** The path of the running program; empty if the system does not tell. */
std::string
OwnProgram();
} // namespace varseg
