#pragma once

// Checks for the formats whose readers make up what a short file lacks.

#include <iosfwd>
#include <string>

namespace varseg
{
/** Whether a stream with DICOM's preamble ends inside an element or a sequence. GDCM fills the pixels with zeros for
 * some such files, and stops the program for others. */
bool
IsCutDicom(std::istream & file);
void
RequireWholeDicom(const std::string & path);

/** Whether a PNG lacks its end or fails a checksum; ITK's reader stops the program for some such files. */
bool
IsDamagedPng(std::istream & file);
void
RequireWholePng(const std::string & path);

/** libjpeg paints missing rows grey. */
void
RequireWholeJpeg(const std::string & path);

/** Whether a TIFF's chain of pages leads past its end; ITK then reads a shorter stack. */
bool
IsCutTiff(std::istream & file);
void
RequireWholeTiff(const std::string & path);
} // namespace varseg
