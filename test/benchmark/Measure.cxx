// SPDX-License-Identifier: Apache-2.0
// varseg-measure REPEATS vector|scalar METHOD IMAGE OUTPUT [options]
// Runs the command's line several times in one process, and prints the core's time and the peak memory as JSON.

#include "cli/CommandLine.h"
#include "parameters/Reading.h"
#include "parameters/Writing.h"

#include <hwy/targets.h>
#include <malloc.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <iostream>

namespace
{
double
StatusBytes(const std::string & field)
{
  std::ifstream status("/proc/self/status");
  std::string   word;
  while (status >> word && word != field)
  {}
  double kibibytes = 0.0;
  status >> kibibytes;
  return 1024.0 * kibibytes;
}

void
Measure(int repeats, const varseg::Request & request)
{
  varseg::Remarks   remarks;
  varseg::Arguments arguments = varseg::ReadArguments(request, remarks);
  nlohmann::json    figures;
  for (int repeat = 0; repeat < repeats; ++repeat)
  {
    // Each run pays for fresh pages, as a command would; and the high-water mark starts from here.
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";
    const double         before = StatusBytes("VmRSS:");
    const varseg::Result result = request.method->run(*request.method, arguments);
    double               peak = StatusBytes("VmHWM:") - before;
    for (const auto & output : result.outputs)
    {
      peak -= static_cast<double>(output.second.Bytes());
    }
    figures["seconds"].push_back(result.seconds);
    figures["peak_bytes"].push_back(peak);
    if (repeat == 0)
    {
      varseg::WriteOutcome(request.destinations, { request.method, arguments, result });
    }
  }
  std::cout << figures << '\n';
}
} // namespace

int
main(int argc, char ** argv)
try
{
  if (argc < 4)
  {
    throw varseg::Error("usage: varseg-measure REPEATS vector|scalar METHOD IMAGE OUTPUT [options]");
  }
  if (std::string(argv[2]) == "scalar")
  {
    hwy::DisableTargets(~static_cast<std::int64_t>(HWY_SCALAR | HWY_EMU128));
  }
  if (const auto line = varseg::ParseCommandLine(argc - 2, argv + 2))
  {
    Measure(std::stoi(argv[1]), line->request);
  }
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
