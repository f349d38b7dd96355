// SPDX-License-Identifier: Apache-2.0
#pragma once

// ITK's own copy of libtiff. Its reader is not used, since it cuts several layouts to 8 bits.

#if __has_include("itk_tiff.h")
#  include "itk_tiff.h"
#else
// An installed ITK may lack the header of its copy. The system's declares the same functions, apart from their prefix.
// Linking the system's library instead would bring JBIG, which is under the GPL, into the Python wheel.
#  ifdef VARSEG_PREFIXED_TIFF
#    define TIFFClose itk_TIFFClose
#    define TIFFCurrentDirOffset itk_TIFFCurrentDirOffset
#    define TIFFGetField itk_TIFFGetField
#    define TIFFIsBigEndian itk_TIFFIsBigEndian
#    define TIFFIsCODECConfigured itk_TIFFIsCODECConfigured
#    define TIFFIsTiled itk_TIFFIsTiled
#    define TIFFLastDirectory itk_TIFFLastDirectory
#    define TIFFOpen itk_TIFFOpen
#    define TIFFReadDirectory itk_TIFFReadDirectory
#    define TIFFReadEncodedStrip itk_TIFFReadEncodedStrip
#    define TIFFReadEncodedTile itk_TIFFReadEncodedTile
#    define TIFFReadRGBAImageOriented itk_TIFFReadRGBAImageOriented
#    define TIFFSetField itk_TIFFSetField
#    define TIFFSetSubDirectory itk_TIFFSetSubDirectory
#    define TIFFWriteDirectory itk_TIFFWriteDirectory
#    define TIFFWriteEncodedStrip itk_TIFFWriteEncodedStrip
#  endif
#  include <tiffio.h>
#endif
