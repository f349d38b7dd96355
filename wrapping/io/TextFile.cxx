#include "io/TextFile.h"

#include "grid/Message.h"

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

/** Checked before parsing, so that no deep document is ever built. */
void
CheckNesting(const std::string & text, const std::string & name)
{
  int  depth = 0;
  bool isQuoted = false;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    if (isQuoted && text[i] == '\\')
    {
      ++i;
    }
    else if (text[i] == '"')
    {
      isQuoted = !isQuoted;
    }
    else if (!isQuoted && (text[i] == ']' || text[i] == '}'))
    {
      --depth;
    }
    else if (!isQuoted && (text[i] == '[' || text[i] == '{') && ++depth > maxJsonDepth)
    {
      Fail(name, " is nested more than ", maxJsonDepth, " levels deep. Check that it is the right file.");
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
  std::string text;
  text.reserve(bytes.size());
  for (std::size_t i = bytes.compare(0, 3, "\xEF\xBB\xBF") == 0 ? 3 : 0; i < bytes.size(); ++i)
  {
    if (bytes[i] != '\r' || bytes[i + 1] != '\n')
    {
      text += bytes[i] == '\r' ? '\n' : bytes[i];
    }
  }
  return text;
}

std::string
ReadText(const std::string & path)
{
  std::error_code      error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error)
  {
    Fail("Cannot read ", path, ": ", error.message(), ". Check the path.");
  }
  if (static_cast<double>(size) > maxTextBytes)
  {
    Fail(path,
         " has ",
         size,
         " bytes, and the limit for text is ",
         maxTextBytes / 1e6,
         " MB. Check that it is the right file.");
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
  {
    Fail("Cannot read ", path, ": ", std::strerror(errno), ".");
  }
  return DecodeText(std::move(bytes), path);
}

nlohmann::json
ParseJson(const std::string & text, const std::string & name)
{
  CheckNesting(text, name);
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
  std::ofstream file(path, std::ios::binary);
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
