#pragma once

// The libraries behind some formats stop the process when a file breaks their assumptions. They run in a child process,
// so that the user's Python or worker lives on. Where there is no fork(), they run in this one.

#include "io/Format.h"

namespace varseg
{
/** The child ended without an answer. */
struct Crash : std::exception
{
  /** As last told to NowReading. */
  std::string file;
  bool        isDispensable{ false };
};

/** Returns what `read` returns, and passes on its Advice or Error and what it added to `remarks`. */
Volume
ReadIsolated(const std::function<Volume()> & read, Remarks & remarks);

/** Names the file to blame for a crash. If it is dispensable, the reading is tried again with it among the deadly. */
void
NowReading(const std::string & file, bool isDispensable);
} // namespace varseg
