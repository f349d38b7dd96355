// SPDX-License-Identifier: Apache-2.0
#include "io/formats/dicom/Syntax.h"

#include "grid/Limits.h"
#include "grid/Message.h"
#include "io/formats/Cursor.h"

#include "gdcmTransferSyntax.h"
#include "itk_zlib.h"

#include <array>
#include <cstring>
#include <fstream>

namespace varseg
{
namespace
{
constexpr const char * explicitSyntax = "1.2.840.10008.1.2.1";
constexpr const char * deflatedSyntax = "1.2.840.10008.1.2.1.99";
constexpr const char * jpeg2000Syntax = "1.2.840.10008.1.2.4.90";

/** Group 2, which is always in explicit little-endian. */
struct MetaGroup
{
  std::string syntax;
  std::size_t syntaxAt{ 0 };
  std::size_t end{ 0 };
};

MetaGroup
MetaGroupOf(std::istream & file)
{
  MetaGroup meta;
  Cursor    cursor(file);
  cursor.Skip(128);
  for (bool isWithin = cursor.Bytes(4) == "DICM"; isWithin && cursor.Number(2) == 2; isWithin = !cursor.IsPastEnd())
  {
    const std::uint64_t element = cursor.Number(2);
    const bool          isLong = cursor.Bytes(2) == "OB";
    cursor.Skip(isLong ? 2 : 0);
    const std::uint64_t length = cursor.Number(isLong ? 4 : 2);
    if (element == 0x10 && length <= 64)
    {
      meta.syntaxAt = cursor.at;
      meta.syntax = cursor.Bytes(length);
    }
    else
    {
      cursor.Skip(length);
    }
    meta.end = cursor.at;
  }
  file.clear();
  return cursor.IsPastEnd() ? MetaGroup() : meta;
}

/** Appends the rest of the file. */
void
Inflate(std::istream & file, std::ostream & plain, const std::string & path)
{
  z_stream zip{};
  inflateInit2(&zip, -MAX_WBITS);
  const std::unique_ptr<z_stream, int (*)(z_stream *)> closing(&zip, inflateEnd);
  std::array<char, 1 << 16>                            in;
  std::array<char, 1 << 16>                            out;
  double                                               bytes = 0.0;
  double                                               allowed = 1e8;
  for (int status = Z_OK; status != Z_STREAM_END;)
  {
    if (zip.avail_in == 0)
    {
      zip.next_in = reinterpret_cast<Bytef *>(in.data());
      zip.avail_in = static_cast<uInt>(file.read(in.data(), in.size()).gcount());
    }
    zip.next_out = reinterpret_cast<Bytef *>(out.data());
    zip.avail_out = out.size();
    status = inflate(&zip, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
    {
      Fail(path, " is cut short, or its deflated data are damaged");
    }
    plain.write(out.data(), static_cast<std::streamsize>(out.size() - zip.avail_out));
    if ((bytes += out.size() - zip.avail_out) > allowed)
    {
      allowed *= 2;
      RequireMemory(3 * allowed, "it", "Export it without compression");
    }
  }
}

bool
IsUnknownCodec(const std::string & syntax)
{
  return syntax.rfind("1.2.840.10008.1.2.4.", 0) == 0 && syntax.size() >= std::strlen(jpeg2000Syntax) &&
         (IsHighThroughput(syntax) || gdcm::TransferSyntax::GetTSType(syntax.c_str()) == gdcm::TransferSyntax::TS_END);
}
} // namespace

ParsableDicom
OpenParsable(const std::string & path)
{
  auto              file = std::make_unique<std::ifstream>(path, std::ios::binary);
  const MetaGroup   meta = MetaGroupOf(*file);
  const std::string syntax = meta.syntax.substr(0, meta.syntax.find_first_not_of(".0123456789"));
  file->seekg(0);
  if (syntax != deflatedSyntax && !IsUnknownCodec(syntax))
  {
    return { std::move(file), "" };
  }
  std::string head(meta.end, '\0');
  file->read(head.data(), static_cast<std::streamsize>(head.size()));
  std::string stated = syntax == deflatedSyntax ? explicitSyntax : jpeg2000Syntax;
  stated.resize(meta.syntax.size());
  auto whole = std::make_unique<std::stringstream>(std::ios::in | std::ios::out | std::ios::binary);
  *whole << head.replace(meta.syntaxAt, stated.size(), stated);
  if (syntax == deflatedSyntax)
  {
    Inflate(*file, *whole, path);
  }
  else
  {
    *whole << file->rdbuf();
  }
  return { std::move(whole), syntax };
}

bool
IsHighThroughput(const std::string & syntax)
{
  return syntax.rfind("1.2.840.10008.1.2.4.20", 0) == 0 && syntax.size() == 23 && syntax.back() <= '3';
}

std::string
DescribeSyntax(const std::string & syntax)
{
  const auto isAmong = [&](const char * start) { return syntax.rfind(start, 0) == 0 && syntax.size() >= 23; };
  return Text(syntax.empty() ? "unknown" : syntax,
              IsHighThroughput(syntax)            ? " (HTJ2K, High-Throughput JPEG 2000)"
              : isAmong("1.2.840.10008.1.2.4.11") ? " (JPEG XL)"
              : isAmong("1.2.840.10008.1.2.4.10") ? " (MPEG video)"
                                                  : "");
}
} // namespace varseg
