// SPDX-License-Identifier: Apache-2.0
#include "io/TextFile.h"

#include "grid/Message.h"
#include "io/Path.h"

#include <nlohmann/json.hpp>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace varseg
{
namespace
{
void
AppendUtf8(char32_t code, std::string & text)
{
  const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  text += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | (code >> (6 * more)));
  for (int i = more - 1; i >= 0; --i)
  {
    text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
  }
}

std::string
FromUtf16(const std::string & bytes, bool isBigEndian, const std::string & name)
{
  if (bytes.size() % 2 != 0)
  {
    Fail(name, " looks like UTF-16 but ends in half a character. Save it again as UTF-8.");
  }
  const auto unit = [&](std::size_t i) {
    return static_cast<char32_t>(static_cast<unsigned char>(bytes[i + !isBigEndian]) << 8 |
                                 static_cast<unsigned char>(bytes[i + isBigEndian]));
  };
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 2)
  {
    char32_t code = unit(i);
    if (code >> 10 == 0x36 && i + 2 < bytes.size() && unit(i + 2) >> 10 == 0x37)
    {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(i) & 0x3FF));
    }
    AppendUtf8(code, text);
  }
  return text;
}

/** About the bytes that the parsed document spends on what this mark brings. */
std::size_t
CostOfMark(char mark)
{
  return mark == '{' ? 64 : mark == '[' ? 72 : mark == ':' ? 16 : mark == '"' ? 56 : mark == ',' ? 24 : 0;
}

/** Checked before parsing, so that no deep or huge document is ever built. */
void
CheckExtent(const std::string & text, const std::string & name, double mostBytes)
{
  // The parser keeps what it has read since the last string or number began, and quotes it at eight times the length.
  constexpr std::size_t longestRun = 1000000;
  std::size_t           runStart = 0;
  std::size_t           bytes = 0;
  int                   depth = 0;
  bool                  isQuoted = false;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const char letter = text[i];
    if (i - runStart > longestRun)
    {
      Fail(name, " has a value or gap past the limit of ", longestRun, " letters. Check that it is the right file.");
    }
    if (isQuoted)
    {
      i += static_cast<std::size_t>(letter == '\\');
      isQuoted = letter != '"';
      continue;
    }
    isQuoted = letter == '"';
    const auto isDigit = [](char each) { return each >= '0' && each <= '9'; };
    runStart = isQuoted || (i > 0 && isDigit(letter) && !isDigit(text[i - 1])) ? i : runStart;
    depth += (letter == '[' || letter == '{') - (letter == ']' || letter == '}');
    if (depth > maxJsonDepth)
    {
      Fail(name, " is nested more than ", maxJsonDepth, " levels deep. Check that it is the right file.");
    }
    bytes += CostOfMark(letter);
    if (static_cast<double>(bytes) > mostBytes)
    {
      Fail(name,
           " has too many entries: they pass the limit of ",
           mostBytes / 1e6,
           " MB in memory. Give large regions as an image.");
    }
  }
}
} // namespace

std::string
DecodeText(std::string bytes, const std::string & name)
{
  if (bytes.size() >= 2)
  {
    const bool isBigEndian = bytes[0] == '\0' || bytes.compare(0, 2, "\xFE\xFF") == 0;
    if (isBigEndian || bytes[1] == '\0' || bytes.compare(0, 2, "\xFF\xFE") == 0)
    {
      bytes = FromUtf16(bytes, isBigEndian, name);
    }
  }
  if (bytes.find('\0') != std::string::npos)
  {
    Fail(name, " is not UTF-8 or UTF-16 text. Save it again as UTF-8.");
  }
  std::size_t length = 0;
  for (std::size_t i = bytes.compare(0, 3, "\xEF\xBB\xBF") == 0 ? 3 : 0; i < bytes.size(); ++i)
  {
    if (bytes[i] != '\r' || bytes[i + 1] != '\n')
    {
      bytes[length++] = bytes[i] == '\r' ? '\n' : bytes[i];
    }
  }
  bytes.resize(length);
  return bytes;
}

std::string
ReadText(const std::string & path, double mostBytes)
{
  std::error_code      error;
  const std::uintmax_t size = std::filesystem::file_size(PathOf(path), error);
  if (error)
  {
    Fail("Cannot read ", path, ": ", error.message(), ". Check the path.");
  }
  if (static_cast<double>(size) > mostBytes)
  {
    Fail(path,
         " has ",
         size,
         " bytes, and the limit for such a file is ",
         mostBytes / 1e6,
         " MB. Check that it is the right file.");
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(PathOf(path), std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
  {
    Fail("Cannot read ", path, ": ", std::strerror(errno), ".");
  }
  return DecodeText(std::move(bytes), path);
}

nlohmann::json
ParseJson(const std::string & text, const std::string & name, double mostBytes)
{
  CheckExtent(text, name, mostBytes);
  try
  {
    return nlohmann::json::parse(text);
  }
  catch (const nlohmann::json::exception & error)
  {
    const std::string cause = error.what();
    Fail(name, " is not valid JSON: ", cause.substr(cause.find("] ") + 2, 200), ".");
  }
}

void
WriteText(const std::string & path, const std::string & text)
{
  std::ofstream file(PathOf(path), std::ios::binary);
  file << text;
  file.close();
  if (!file)
  {
    Fail(std::strerror(errno));
  }
}

std::string
Trimmed(const std::string & text)
{
  const char *      blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string
OnOneLine(std::string text)
{
  std::replace_if(
    text.begin(), text.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
  return text;
}

std::string
Lowered(std::string text)
{
  for (char & letter : text)
  {
    letter = std::tolower(letter, std::locale::classic());
  }
  return text;
}

bool
HasEnding(const std::string & text, const std::string & ending)
{
  return text.size() >= ending.size() && Lowered(text.substr(text.size() - ending.size())) == ending;
}

std::vector<std::string>
Split(const std::string & text, char separator)
{
  std::vector<std::string> parts;
  std::istringstream       stream(Trimmed(text));
  for (std::string part; std::getline(stream, part, separator);)
  {
    parts.push_back(Trimmed(part));
  }
  return parts;
}

double
ParseNumber(const std::string & text, const std::string & what)
{
  std::istringstream stream(Trimmed(text));
  stream.imbue(std::locale::classic());
  double number = 0.0;
  if (!(stream >> number) || !stream.eof())
  {
    Fail(what, ": \"", text.substr(0, 60), "\" is not a number. Write one such as 2, -0.5 or 1e-3.");
  }
  return number;
}
} // namespace varseg
