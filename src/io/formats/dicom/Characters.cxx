// SPDX-License-Identifier: Apache-2.0
#include "io/formats/dicom/Characters.h"

#include "io/TextFile.h"

#include <algorithm>
#include <optional>

#ifdef _WIN32
#  include <filesystem>

#  include <windows.h>
#else
#  include <iconv.h>
#endif

namespace varseg
{
namespace
{
struct Encoding
{
  /** The end of its defined term. */
  std::string_view term;
  /** What follows the escape that switches to it, if one does. */
  std::string_view escape;
  const char *     iconvName;
  unsigned int     codePage;
};

constexpr Encoding latin1{ "IR 100", "-A", "ISO-8859-1", 28591 };
constexpr Encoding unicode{ "IR 192", "", "UTF-8", 65001 };
constexpr Encoding kanji{ "IR 87", "$B", "EUC-JP", 20932 };
constexpr Encoding rareKanji{ "IR 159", "$(D", "EUC-JP", 20932 };
constexpr Encoding encodings[] = { latin1,
                                   unicode,
                                   { "IR 101", "-B", "ISO-8859-2", 28592 },
                                   { "IR 109", "-C", "ISO-8859-3", 28593 },
                                   { "IR 110", "-D", "ISO-8859-4", 28594 },
                                   { "IR 144", "-L", "ISO-8859-5", 28595 },
                                   { "IR 127", "-G", "ISO-8859-6", 28596 },
                                   { "IR 126", "-F", "ISO-8859-7", 28597 },
                                   { "IR 138", "-H", "ISO-8859-8", 28598 },
                                   { "IR 148", "-M", "ISO-8859-9", 28599 },
                                   { "IR 203", "-b", "ISO-8859-15", 28605 },
                                   { "IR 166", "-T", "TIS-620", 874 },
                                   { "IR 13", ")I", "SHIFT_JIS", 932 },
                                   { "IR 149", "$)C", "EUC-KR", 949 },
                                   { "IR 58", "$)A", "GB18030", 54936 },
                                   { "GB18030", "", "GB18030", 54936 },
                                   { "GBK", "", "GB18030", 54936 } };

std::optional<std::string>
Converted(std::string bytes, const Encoding & encoding)
{
#ifdef _WIN32
  const auto   size = static_cast<int>(bytes.size());
  std::wstring wide(bytes.size(), L'\0');
  // Where GB18030 is not installed, its subset GBK is.
  const UINT page = encoding.codePage == 54936 && !IsValidCodePage(54936) ? 936 : encoding.codePage;
  wide.resize(MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes.data(), size, wide.data(), size));
  return wide.empty() ? std::nullopt : std::optional(std::filesystem::path(wide).u8string());
#else
  iconv_t converter = iconv_open("UTF-8", encoding.iconvName);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
  {
    return std::nullopt;
  }
  std::string text(4 * bytes.size(), '\0');
  char *      from = bytes.data();
  char *      to = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &left, &to, &room);
  iconv_close(converter);
  return left > 0 ? std::nullopt : std::optional(text.substr(0, text.size() - room));
#endif
}

std::string
Decoded(const std::string & bytes, const Encoding & stated)
{
  if (std::all_of(bytes.begin(), bytes.end(), [](unsigned char letter) { return letter < 0x80; }))
  {
    return bytes;
  }
  for (const Encoding & encoding : { stated, unicode, latin1 })
  {
    if (const auto text = Converted(bytes, encoding))
    {
      return *text;
    }
  }
  return bytes;
}

/** Japanese pairs lie among the low bytes. EUC-JP has the same among the high ones, and the rare set behind a mark. */
std::string
Raised(const std::string & pairs, bool isRare)
{
  std::string raised;
  for (std::size_t i = 0; i < pairs.size(); ++i)
  {
    raised += isRare && i % 2 == 0 ? "\x8F" : "";
    raised += static_cast<char>(pairs[i] | 0x80);
  }
  return raised;
}

bool
Follows(const std::string & bytes, std::size_t at, const Encoding & encoding)
{
  return !encoding.escape.empty() && bytes.compare(at, encoding.escape.size(), encoding.escape) == 0;
}

/** The first that has high bytes. Writers are lax about the terms' beginnings. */
Encoding
FirstOf(const std::string & characterSets)
{
  for (const std::string & term : Split(characterSets, '\\'))
  {
    for (const Encoding & encoding : encodings)
    {
      if (HasEnding(term, Lowered(std::string(encoding.term))))
      {
        return encoding;
      }
    }
  }
  return unicode;
}
} // namespace

std::string
DecodeDicomText(const std::string & bytes, const std::string & characterSets)
{
  constexpr char escape = '\x1B';
  Encoding       high = FirstOf(characterSets);
  std::size_t    end = std::min(bytes.find(escape), bytes.size());
  std::string    text = Decoded(bytes.substr(0, end), high);
  while (end < bytes.size())
  {
    const std::size_t at = end + 1;
    end = std::min(bytes.find(escape, at), bytes.size());
    // An escape runs up to its first letter.
    const std::size_t first = std::min(bytes.find_first_not_of("$()-", at), end - 1) + 1;
    const std::string part = bytes.substr(first, end - first);
    const auto *      named = std::find_if(
      std::begin(encodings), std::end(encodings), [&](const Encoding & each) { return Follows(bytes, at, each); });
    high = named == std::end(encodings) ? high : *named;
    const bool isRare = Follows(bytes, at, rareKanji);
    text += isRare || Follows(bytes, at, kanji) ? Decoded(Raised(part, isRare), kanji) : Decoded(part, high);
  }
  return text;
}
} // namespace varseg
