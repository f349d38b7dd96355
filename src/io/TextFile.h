// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <vector>

namespace varseg
{
constexpr double maxTextBytes = 256e6;
constexpr int    maxJsonDepth = 64;
/** Of memory for a parsed document. A markups file at the limit of points needs two thirds of it. */
constexpr double maxJsonBytes = 400e6;

/** UTF-8 with plain line feeds, from UTF-8 or UTF-16 bytes with any line ends. `name` is for messages. */
std::string
DecodeText(std::string bytes, const std::string & name);

/** A file's decoded text. Refuses one past the limit before reading it. */
std::string
ReadText(const std::string & path, double mostBytes = maxTextBytes);

/** Refuses bad syntax, with its line. Before it builds anything, it refuses nesting past maxJsonDepth and a document
 * that would take more memory than `mostBytes`. */
nlohmann::json
ParseJson(const std::string & text, const std::string & name, double mostBytes = maxJsonBytes);

void
WriteText(const std::string & path, const std::string & text);

std::string
Trimmed(const std::string & text);
/** With spaces for control characters, so that a name in a file cannot break a line or steer a terminal. */
std::string
OnOneLine(std::string text);
std::string
Lowered(std::string text);
/** Whatever the letters' case; `ending` is in lower case. */
bool
HasEnding(const std::string & text, const std::string & ending);
/** The trimmed parts. A separator at the very end starts no further part. */
std::vector<std::string>
Split(const std::string & text, char separator);

/** A finite number with a decimal point, whatever the locale; else refused as a bad `what`. */
double
ParseNumber(const std::string & text, const std::string & what);
} // namespace varseg
