#include "io/formats/Bytes.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

#include "itk_zlib.h"

#include <cerrno>

namespace varseg
{
namespace
{
constexpr std::size_t zipChunk = 1 << 20;

using ZipFile = std::unique_ptr<std::remove_pointer_t<gzFile>, int (*)(gzFile)>;

ZipFile
OpenZip(const std::string & path, const char * mode)
{
  ZipFile file(gzopen(path.c_str(), mode), gzclose);
  if (!file)
  {
    Fail(path, ": ", std::strerror(errno));
  }
  gzbuffer(file.get(), zipChunk / 4);
  return file;
}
} // namespace

void
Reorder(char * data, std::size_t bytes, std::size_t width, Endian order)
{
  const std::uint16_t one = 1;
  const Endian        own = *reinterpret_cast<const char *>(&one) == 1 ? Endian::Little : Endian::Big;
  for (std::size_t first = 0; first + width <= bytes && order != own && width > 1; first += width)
  {
    std::reverse(data + first, data + first + width);
  }
}

Scalar
ScalarOfWidth(std::size_t bytes, bool isSigned, bool isReal)
{
  if (isReal)
  {
    return bytes <= 4 ? Scalar::Float : Scalar::Double;
  }
  return static_cast<Scalar>(2 * ((bytes > 1) + (bytes > 2) + (bytes > 4)) + !isSigned);
}

void
Interleave(Volume & volume, std::size_t run)
{
  if (volume.channels == 1 || run == 1)
  {
    return;
  }
  const Volume mixed(volume.geometry, volume.scalar, volume.channels);
  WithType(volume.scalar, mixed.pixels.get(), [&, channels = volume.channels](auto * out) {
    const auto * in = static_cast<decltype(out)>(volume.pixels.get());
    for (std::size_t first = 0, count = VoxelCount(volume.geometry); first < count; first += run)
    {
      for (std::size_t channel = 0; channel < channels; ++channel)
      {
        for (std::size_t voxel = first; voxel < first + run; ++voxel)
        {
          out[voxel * channels + channel] = *in++;
        }
      }
    }
  });
  volume.pixels = mixed.pixels;
}

Unzipper::Unzipper(const std::string & path)
  : m_File(OpenZip(path, "rb"))
{}

void
Unzipper::Read(char * data, std::size_t bytes)
{
  std::vector<char> skipped(data ? 0 : std::min(bytes, zipChunk));
  for (std::size_t done = 0; done < bytes; done += zipChunk)
  {
    const auto count = static_cast<unsigned int>(std::min(zipChunk, bytes - done));
    if (gzread(static_cast<gzFile>(m_File.get()), data ? data + done : skipped.data(), count) !=
        static_cast<int>(count))
    {
      Fail("it holds fewer voxels than its header says");
    }
  }
}

std::string
Unzipper::Read(std::size_t bytes)
{
  std::string text(bytes, '\0');
  Read(text.data(), bytes);
  return text;
}

void
Unzipper::CheckEnd()
{
  auto *                 file = static_cast<gzFile>(m_File.get());
  std::array<char, 4096> rest;
  while (gzread(file, rest.data(), rest.size()) > 0)
  {}
  int status = Z_OK;
  gzerror(file, &status);
  if (status != Z_OK)
  {
    Fail("its compressed data fail their check");
  }
}

void
WriteBytes(const std::string & path, bool isZipped, const std::string & header, const Volume * voxels, Endian order)
{
  // The fastest level: labels shrink well at any, and probabilities at none.
  ZipFile    file = OpenZip(path, isZipped ? "wb1" : "wbT");
  const auto write = [&](const std::string & bytes) {
    if (!bytes.empty() && gzwrite(file.get(), bytes.data(), static_cast<unsigned int>(bytes.size())) <= 0)
    {
      Fail(std::strerror(errno));
    }
  };
  write(header);
  for (std::size_t done = 0; voxels && done < voxels->Bytes(); done += zipChunk)
  {
    std::string part(voxels->Data<char>() + done, std::min(zipChunk, voxels->Bytes() - done));
    Reorder(part.data(), part.size(), SizeOf(voxels->scalar), order);
    write(part);
  }
  if (gzclose(file.release()) != Z_OK)
  {
    Fail(std::strerror(errno));
  }
}
} // namespace varseg
