// SPDX-License-Identifier: Apache-2.0
#pragma once

// Transfer syntaxes that GDCM does not know, or reads badly.

#include <iosfwd>
#include <memory>
#include <string>

namespace varseg
{
/** A file in a syntax that GDCM can parse. */
struct ParsableDicom
{
  std::unique_ptr<std::istream> stream;
  /** The file's own, if the stream states another; else empty. */
  std::string syntax;
};

/** A deflated file is inflated, and one with an unknown codec passes for JPEG 2000. */
ParsableDicom
OpenParsable(const std::string & path);

/** Whether a decoder of JPEG 2000 may know it. */
bool
IsHighThroughput(const std::string & syntax);

/** For a message: its UID, and its name where that is known. */
std::string
DescribeSyntax(const std::string & syntax);
} // namespace varseg
