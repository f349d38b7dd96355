// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <iosfwd>

namespace varseg
{
/** Whether a stream with DICOM's preamble ends inside an element or a sequence. GDCM fills the pixels with zeros for
 * some such files, and stops the program for others. */
bool
IsCutDicom(std::istream & file);

/** Whether a PNG lacks its end or fails a checksum; ITK's reader stops the program for some such files. */
bool
IsDamagedPng(std::istream & file);

/** Whether a TIFF's chain of pages leads past its end; libtiff then shows a shorter stack. */
bool
IsCutTiff(std::istream & file);
} // namespace varseg
