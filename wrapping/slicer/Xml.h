// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "slicer/Panel.h"

namespace varseg
{
/** The module's description, from which Slicer builds the panel and the command line. */
std::string
XmlOf(const Method & method, const Panel & panel);

/** With entities for the characters that would end a text or start a tag. */
std::string
Escaped(const std::string & text);
} // namespace varseg
