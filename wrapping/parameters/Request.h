// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Method.h"

namespace varseg
{
using Texts = std::vector<std::string>;

/** A request that makes no sense, whatever the files hold. */
class UsageError : public Error
{
public:
  using Error::Error;
};

/** An image's path, or an image that the caller holds. */
using Source = std::variant<std::string, Volume>;

/** The files to write; an empty path is none. */
struct Destinations
{
  std::string labels;
  /** The wanted soft outputs, under their flags. */
  std::map<std::string, std::string> outputs;
  std::string                        report;
  std::string                        preview;
  /** Channels stay within each voxel, and labels carry their segments' names whatever the file's ending. */
  bool        isForSlicer{ false };
  std::string surface;
  std::string marks;
  /** Of measures. */
  std::string table;
};

/** What a front end asks for. Further inputs and options are under their flags. */
struct Request
{
  const Method *                             method{ nullptr };
  Source                                     image;
  std::string                                series;
  std::map<std::string, std::vector<Source>> inputs;
  std::map<std::string, Texts>               segments;
  std::map<std::string, Texts>               pointFiles;
  std::map<std::string, Value>               options;
  Destinations                               destinations;
  unsigned int                               threads{ 0 };
  /** As in Arguments. */
  Texts order;
  /** Called often while files are read; it may throw to end that. */
  std::function<void()> checkInterrupt{ [] {} };
};

/** Takes an option's texts, one for each time that it was named. Throws UsageError with the flag and the cause. */
void
SetOption(Request & request, const Option & option, Texts texts);

/** How a front end takes part in a run. All are called on the thread that calls Execute. */
struct Listener
{
  /** Called a few times a second with 0 to 1; it may throw to end the run. */
  std::function<void(double)> onProgress;
  /** Those about the files come before the work, and the method's own after the writing. */
  std::function<void(const Remarks &)> onRemarks;
  /** Called between the work and the writing. */
  std::function<void()> onSegmented;
  /** Runs `write` for one output, and calls `discard` if it gives up on them all. */
  std::function<void(const std::function<void()> & write, const std::function<void()> & discard)> guardWriting;
};

struct Outcome
{
  const Method * method{ nullptr };
  Arguments      arguments;
  /** Its summary has the remarks about the files too. */
  Result result;
};

/** Runs a method, and gives its labels the seeds' own values and names. */
Result
RunMethod(const Method & method, const Arguments & arguments);

/** Checks the destinations, reads the inputs, runs the method and writes every output or none. */
Outcome
Execute(const Request & request, const Listener & listener = {});
} // namespace varseg
