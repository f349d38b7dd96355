// SPDX-License-Identifier: Apache-2.0
#include "io/formats/Bytes.h"

#include "grid/Buffer.h"
#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

#include "itk_zlib.h"
#include <libdeflate.h>

#include <cerrno>
#include <fstream>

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

/** Into memory that is all 0, so that a mask's empty pages stay untouched. */
void
CopyOntoZeros(const char * from, std::size_t bytes, char * to)
{
  ForUsedPages(
    from, bytes, [&](std::size_t first, std::size_t length) { std::memcpy(to + first, from + first, length); });
}

/** libdeflate works on whole buffers. Beyond this size the second copy costs more than the speed is worth. */
constexpr std::size_t mostAtOnce = std::size_t{ 1 } << 28;

/** The fastest level: labels shrink well at any, and probabilities at none. */
Buffer<char>
Zipped(const std::string & header, const Volume & voxels, Endian order)
{
  Buffer<char> plain = Zeros<char>(static_cast<std::ptrdiff_t>(header.size() + voxels.Bytes()));
  std::copy(header.begin(), header.end(), plain.begin());
  CopyOntoZeros(voxels.Data<char>(), voxels.Bytes(), plain.data() + header.size());
  Reorder(plain.data() + header.size(), voxels.Bytes(), SizeOf(voxels.scalar), order);
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor *)> zipper(libdeflate_alloc_compressor(1),
                                                                                         libdeflate_free_compressor);
  Buffer<char> zipped(libdeflate_gzip_compress_bound(zipper ? zipper.get() : throw std::bad_alloc(), plain.size()));
  zipped.resize(libdeflate_gzip_compress(zipper.get(), plain.data(), plain.size(), zipped.data(), zipped.size()));
  return zipped;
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

Unzipper::Unzipper(const std::string & path, std::function<void()> checkInterrupt)
  : m_File(OpenZip(path, "rb"))
  , m_CheckInterrupt(std::move(checkInterrupt))
{}

void
Unzipper::Read(char * data, std::size_t bytes)
{
  Buffer<char> part(std::min(bytes, zipChunk));
  for (std::size_t done = 0; done < bytes; done += zipChunk)
  {
    if (done % (16 * zipChunk) == zipChunk)
    {
      m_CheckInterrupt();
    }
    const auto count = static_cast<unsigned int>(std::min(zipChunk, bytes - done));
    if (gzread(static_cast<gzFile>(m_File.get()), part.data(), count) != static_cast<int>(count))
    {
      Fail("it holds fewer voxels than its header says");
    }
    if (data)
    {
      CopyOntoZeros(part.data(), count, data + done);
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

bool
UnzipAtOnce(const std::string & path, std::size_t offset, Volume & volume)
{
  std::ifstream     file(path, std::ios::binary | std::ios::ate);
  const auto        size = static_cast<std::size_t>(file.tellg());
  const std::size_t bytes = offset + volume.Bytes();
  // A large file that shrinks so well is a mask, which an Unzipper keeps small.
  const bool isLargeMask = bytes > mostAtOnce / 8 && size < bytes / 20;
  if (bytes > mostAtOnce || size > 2 * bytes || isLargeMask || offset % sizeof(double) != 0 ||
      file.seekg(0).peek() != 0x1F)
  {
    return false;
  }
  Buffer<char> zipped(size);
  const auto   plain = std::make_shared<Buffer<char>>(bytes);
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor *)> unzipper(
    libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  std::size_t used = 0;
  if (!unzipper || !file.read(zipped.data(), static_cast<std::streamsize>(size)) ||
      libdeflate_gzip_decompress_ex(unzipper.get(), zipped.data(), size, plain->data(), bytes, &used, nullptr) !=
        LIBDEFLATE_SUCCESS ||
      used != size)
  {
    return false;
  }
  volume.pixels = std::shared_ptr<void>(plain, plain->data() + offset);
  return true;
}

void
WriteBytes(const std::string & path, bool isZipped, const std::string & header, const Volume * voxels, Endian order)
{
  const bool isAtOnce = isZipped && voxels && voxels->Bytes() <= mostAtOnce;
  ZipFile    file = OpenZip(path, isZipped && !isAtOnce ? "wb1" : "wbT");
  const auto write = [&](const auto & bytes) {
    if (!bytes.empty() && gzwrite(file.get(), bytes.data(), static_cast<unsigned int>(bytes.size())) <= 0)
    {
      Fail(std::strerror(errno));
    }
  };
  isAtOnce ? write(Zipped(header, *voxels, order)) : write(header);
  for (std::size_t done = 0; !isAtOnce && voxels && done < voxels->Bytes(); done += zipChunk)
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
