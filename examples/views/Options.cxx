// SPDX-License-Identifier: Apache-2.0
#include "views/Options.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace views
{
namespace
{
void
RequireDisplay([[maybe_unused]] const std::string & program)
{
#ifdef __linux__
  if (const char * display = std::getenv("DISPLAY"); !display || !*display)
  {
    throw std::runtime_error("VTK needs a display. Without one, run: xvfb-run -a " + program + " ... --png FILE.png");
  }
#endif
}
} // namespace

Options
ParseOptions(int argc, char ** argv, const std::string & paths)
{
  Options options;
  bool    isSound = true;
  for (int i = 1; i < argc; ++i)
  {
    const std::string word = argv[i];
    if ((word == "--png" || word == "--surface") && i + 1 < argc)
    {
      (word == "--png" ? options.png : options.surface) = argv[++i];
    }
    else
    {
      isSound = isSound && word.rfind("--", 0) != 0;
      options.paths.push_back(word);
    }
  }
  const std::size_t needed = paths.empty() ? 0 : std::count(paths.begin(), paths.end(), ' ') + 1;
  const bool        repeats = paths.find("...") != std::string::npos;
  const auto        ending = std::filesystem::path(options.surface).extension();
  if (!isSound || options.paths.size() < needed || (options.paths.size() > needed && !repeats) ||
      (!options.surface.empty() && ending != ".stl" && ending != ".vtp"))
  {
    throw std::invalid_argument("usage: " + (argv[0] + (" " + paths)) +
                                " [--png FILE.png] [--surface FILE.stl|FILE.vtp]");
  }
  RequireDisplay(argv[0]);
  return options;
}
} // namespace views
