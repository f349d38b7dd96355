// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "views/Options.h"

namespace views
{
struct Curve
{
  std::string         name;
  std::vector<double> x;
  std::vector<double> y;
};

/** With a logarithmic x axis. */
void
Plot(const std::vector<Curve> & curves,
     const std::string &        xTitle,
     const std::string &        yTitle,
     const Options &            options);
} // namespace views
