// SPDX-License-Identifier: Apache-2.0
#include "cli/Command.h"

#include "cli/CommandLine.h"
#include "cli/Terminal.h"
#include "io/TextFile.h"
#include "parameters/Measuring.h"
#include "parameters/Report.h"

#include <iostream>

namespace varseg
{
namespace
{
void
Say(std::ostream & stream, const char * prefix, const std::string & message)
{
  stream << "varseg: " << prefix << OnOneLine(message) << '\n';
}

void
Tell(const Remarks & remarks, bool isQuiet)
{
  for (std::size_t i = 0; i < remarks.notices.size() && !isQuiet; ++i)
  {
    Say(std::cout, "note: ", remarks.notices[i]);
  }
  for (const std::string & warning : remarks.warnings)
  {
    Say(std::cerr, "warning: ", warning);
  }
}

void
Run(const CommandLine & line)
{
  std::optional<ProgressBar>    bar;
  std::optional<InterruptGuard> guard;
  Listener                      listener;
  listener.onRemarks = [&](const Remarks & remarks) { Tell(remarks, line.isQuiet); };
  listener.onProgress = [&](double fraction) { (bar ? *bar : bar.emplace(!line.isQuiet)).Show(fraction); };
  listener.onSegmented = [&] {
    bar.reset();
    guard.emplace();
  };
  listener.guardWriting = [&](const auto & write, const auto & discard) { guard->Run(write, discard); };
  const std::string summary = line.request.method == &Measuring() ? ExecuteMeasuring(line.request, listener).summary
                                                                  : SummaryOf(Execute(line.request, listener).result);
  if (!line.isQuiet)
  {
    std::cout << summary << std::flush;
  }
}
} // namespace

int
RunCommand(int argc, const char * const * argv)
try
{
  if (const auto line = ParseCommandLine(argc, argv))
  {
    Run(*line);
  }
  return 0;
}
catch (const std::bad_alloc &)
{
  Say(std::cerr, "", "There is not enough memory. Crop the image, or narrow the work with --mask.");
  return 1;
}
catch (const std::exception & error)
{
  Say(std::cerr, "", error.what());
  return dynamic_cast<const UsageError *>(&error) ? 2 : 1;
}
} // namespace varseg
