// SPDX-License-Identifier: Apache-2.0
#pragma once

// The libraries behind some formats keep global state, print, and stop the process when a file or a full disk surprises
// them. So they run in a helper program, one for each file, and the user's Python or worker lives on.

#include "io/Format.h"

namespace varseg
{
/** Names the helper. The first call counts. Without one, it is the varseg-io beside the running program. */
void
UseHelper(const std::string & program);

/** The path of the varseg-io in a folder. */
std::string
HelperIn(const std::string & folder);

/** The first call of a program that is its own helper. If it was started as that, the call does not return. */
void
BeOwnHelper(int argc, const char * const * argv);

/** Whether this file is for the helper. */
bool
NeedsHelper(const Format & format, const std::string & path);

/** As ReadInPlace and WriteInPlace. A crash is an error, unless the file to blame can be left out. */
Volume
ReadByHelper(const Format & format, const std::string & path, const ReadOptions & options, Remarks & remarks);
void
WriteByHelper(const Format & format, const std::string & path, const Volume & volume);

/** Names the file to blame for a crash. If it is dispensable, the reading is tried again with it among the deadly. */
void
NowReading(const std::string & file, bool isDispensable);
} // namespace varseg
