#pragma once

#include "parameters/Method.h"

#include <optional>

namespace varseg
{
/** A command line that makes no sense, whatever the files hold. */
class UsageError : public Error
{
public:
  using Error::Error;
};

/** What a command line asks for. Further inputs and outputs are under their flags. */
struct Request
{
  const Method *                                  method{ nullptr };
  std::string                                     image;
  std::string                                     series;
  std::map<std::string, std::vector<std::string>> inputs;
  std::map<std::string, std::vector<std::string>> segments;
  std::map<std::string, std::vector<std::string>> pointFiles;
  std::map<std::string, Value>                    options;
  std::string                                     labels;
  std::map<std::string, std::string>              outputs;
  std::string                                     report;
  std::string                                     preview;
  unsigned int                                    threads{ 0 };
  bool                                            isQuiet{ false };
};

/** Nothing when the line only asked for the help or the version, which is then printed. */
std::optional<Request>
ParseCommandLine(int argc, const char * const * argv);
} // namespace varseg
