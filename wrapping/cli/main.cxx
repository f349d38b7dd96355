#include "cli/Files.h"
#include "cli/Terminal.h"
#include "parameters/Report.h"

#include <algorithm>
#include <iostream>

namespace varseg
{
namespace
{
void
Say(std::ostream & stream, const char * prefix, std::string message)
{
  // A name in a file must not break the line or steer the terminal.
  std::replace_if(
    message.begin(), message.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
  stream << "varseg: " << prefix << message << '\n';
}

void
Tell(const Request & request, const Remarks & remarks)
{
  for (std::size_t i = 0; i < remarks.notices.size() && !request.isQuiet; ++i)
  {
    Say(std::cout, "note: ", remarks.notices[i]);
  }
  for (const std::string & warning : remarks.warnings)
  {
    Say(std::cerr, "warning: ", warning);
  }
}

Result
Segment(const Request & request, Arguments arguments)
{
  const ProgressBar bar(!request.isQuiet);
  arguments.onProgress = [&bar](double fraction) { bar.Show(fraction); };
  return request.method->run(*request.method, arguments);
}

void
Run(const Request & request)
{
  CheckDestinations(request);
  Remarks         remarks;
  const Arguments arguments = ReadArguments(request, remarks);
  CheckFormats(request, arguments, remarks);
  Tell(request, remarks);

  Result        result = Segment(request, arguments);
  auto &        summary = result.summary;
  const Remarks ofMethod{ summary.warnings, summary.notices };
  summary.warnings.insert(summary.warnings.begin(), remarks.warnings.begin(), remarks.warnings.end());
  summary.notices.insert(summary.notices.begin(), remarks.notices.begin(), remarks.notices.end());
  WriteResult(request, arguments, result);
  Tell(request, ofMethod);
  if (!request.isQuiet)
  {
    std::cout << SummaryOf(result);
  }
}
} // namespace
} // namespace varseg

int
main(int argc, char ** argv)
try
{
  if (const auto request = varseg::ParseCommandLine(argc, argv))
  {
    varseg::Run(*request);
  }
  return 0;
}
catch (const std::bad_alloc &)
{
  varseg::Say(std::cerr, "", "There is not enough memory. Crop the image, or narrow the work with --mask.");
  return 1;
}
catch (const std::exception & error)
{
  varseg::Say(std::cerr, "", error.what());
  return dynamic_cast<const varseg::UsageError *>(&error) ? 2 : 1;
}
