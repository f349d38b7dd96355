#include "io/ImageReader.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/Dicom.h"
#include "io/ImageFormats.h"
#include "io/LibraryChatter.h"
#include "io/Nifti.h"
#include "io/TextFile.h"
#include "io/Truncation.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace varseg
{
namespace
{
Format
FormatOfFile(const std::string & path)
{
  if (!std::ifstream(path))
  {
    throw Advice(Text(std::strerror(errno), ". Check the path"));
  }
  const Format named = FormatOfName(path);
  // Raw voxels can look like anything.
  const Format found = named == Format::Nifti ? named : FormatOfContent(path);
  const Format format = found == Format::Unknown ? named : found;
  if (format == Format::Unknown)
  {
    throw Advice("its format is not known. Give NIfTI, NRRD, MetaImage, TIFF, PNG, JPEG or DICOM");
  }
  if (format == Format::Nifti)
  {
    const std::string ending = path.substr(path.size() - (HasEnding(path, ".gz") ? 7 : 4));
    if (ending != Lowered(ending) && ending.find_first_of("nigzhdrm") != std::string::npos)
    {
      throw Advice("a NIfTI file's ending must be all in lower or all in upper case. Rename it");
    }
  }
  if (format == Format::Png)
  {
    RequireWholePng(path);
  }
  if (format == Format::Jpeg)
  {
    RequireWholeJpeg(path);
  }
  if (format == Format::Tiff)
  {
    RequireWholeTiff(path);
  }
  if (format == Format::Dicom)
  {
    RequireWholeDicom(path);
  }
  return format;
}

void
ReadHeader(itk::ImageIOBase & io, const std::string & path)
{
  io.SetFileName(path);
  try
  {
    io.ReadImageInformation();
  }
  catch (const itk::ExceptionObject & error)
  {
    if (CauseOf(error).find("orthonormal") != std::string::npos)
    {
      throw Advice("its sform is sheared, which ITK cannot hold. Resample it onto a square grid, or give it a qform");
    }
    throw;
  }
}

/** Some readers stop early without a word. A mark at the end of the buffer shows whether they got there. */
void
ReadVoxels(itk::ImageIOBase & io, Volume & volume)
{
  Allocate(volume);
  const std::string mark = std::string("\x9E\x37\x79\xB9\x7F\x4A\x7C\x15").substr(0, volume.Bytes());
  char *            tail = volume.Data<char>() + volume.Bytes() - mark.size();
  std::copy(mark.begin(), mark.end(), tail);
  io.SetIORegion(WholeRegion(io));
  io.Read(volume.pixels.get());
  if (mark.size() == 8 && std::is_permutation(mark.begin(), mark.end(), tail))
  {
    Fail("it holds fewer voxels than its header says");
  }
}

Volume
ReadFile(const std::string & path, const LibraryChatter & chatter)
{
  const Format                    format = FormatOfFile(path);
  const itk::ImageIOBase::Pointer io = MakeImageIO(format);
  ReadHeader(*io, path);
  Volume volume = DescribeFile(*io);
  if (format != Format::Nifti || !ReadNiftiVoxels(path, volume))
  {
    ReadVoxels(*io, volume);
  }
  if (const std::string heard = chatter.Heard(); format == Format::Meta && !heard.empty())
  {
    Fail(heard.substr(0, 200));
  }
  if (format == Format::Png || format == Format::Jpeg)
  {
    volume.geometry = PlainGeometry(volume.geometry.size);
    volume.hasPosition = false;
  }
  if (!volume.hasPosition || (format == Format::Tiff && volume.isColour))
  {
    volume.hasAlpha = volume.channels % 2 == 0;
    volume.isColour = volume.channels >= 3;
  }
  return volume;
}
} // namespace

Volume
ReadImage(const std::string & path, Remarks & remarks, const std::string & series)
{
  const char * remedy = ". If it is damaged, copy or export it again.";
  try
  {
    const LibraryChatter chatter;
    std::error_code      unknown;
    Volume               volume =
      std::filesystem::is_directory(path, unknown) ? ReadDicomFolder(path, series, remarks) : ReadFile(path, chatter);
    volume.name = path;
    volume.geometry = WithoutSpareAxes(volume.geometry);
    const Frame check(volume.geometry);
    return volume;
  }
  catch (const Advice & advice)
  {
    Fail("Cannot read ", path, ": ", advice.what(), ".");
  }
  catch (const itk::ExceptionObject & error)
  {
    Fail("Cannot read ", path, ": ", CauseOf(error), remedy);
  }
  catch (const std::exception & error)
  {
    Fail("Cannot read ", path, ": ", error.what(), remedy);
  }
}
} // namespace varseg
