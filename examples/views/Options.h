// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <string>
#include <vector>

namespace views
{
/** An example's command line. */
struct Options
{
  std::vector<std::string> paths;
  /** A picture to render, in place of a window. */
  std::string png;
  /** A .stl or .vtp file for the last surface. */
  std::string surface;
};

/** `paths` names the program's own arguments, as in "HEAD OUTPUT"; the last repeats if it ends in "...". Throws for a
 * line that does not fit, and if there is no display. */
Options
ParseOptions(int argc, char ** argv, const std::string & paths);
} // namespace views
