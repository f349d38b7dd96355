#include "cli/Files.h"
#include "parameters/Report.h"

#include <iostream>

int
main(int argc, char ** argv)
{
  try
  {
    if (const auto request = varseg::ParseCommandLine(argc, argv))
    {
      const varseg::Arguments arguments = varseg::ReadArguments(*request);
      const varseg::Result    result = request->method->run(*request->method, arguments);
      varseg::WriteResult(*request, arguments, result);
      for (const std::string & warning : result.summary.warnings)
      {
        std::cerr << "varseg: warning: " << warning << '\n';
      }
      if (!request->isQuiet)
      {
        std::cout << varseg::SummaryOf(result);
      }
    }
    return 0;
  }
  catch (const std::exception & error)
  {
    std::cerr << "varseg: " << error.what() << '\n';
    return dynamic_cast<const varseg::UsageError *>(&error) ? 2 : 1;
  }
}
