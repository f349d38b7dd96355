#include "io/Nifti.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/ImageFormats.h"
#include "io/TextFile.h"

#include "itk_zlib.h"

#include <cerrno>
#include <cstring>
#include <filesystem>

namespace varseg
{
namespace
{
/** Byte offsets of the header's fields. */
enum HeaderField : std::size_t
{
  Dimensions = 40,
  Intent = 56,
  DataType = 70,
  BitsPerPixel = 72,
  Spacings = 76,
  VoxelOffset = 108,
  Slope = 112,
  Intercept = 116,
  DisplayRange = 124,
  Description = 148,
  TransformCodes = 252,
  IntentName = 328,
  Magic = 344,
  HeaderSize = 348
};

/** In the order of Scalar. */
constexpr std::array<std::int16_t, 10> dataTypes{ 256, 2, 4, 512, 8, 768, 1024, 1280, 16, 64 };
constexpr std::size_t                  chunk = 1 << 20;

using File = std::unique_ptr<std::remove_pointer_t<gzFile>, int (*)(gzFile)>;

File
Open(const std::string & path, const char * mode)
{
  File file(gzopen(path.c_str(), mode), gzclose);
  if (!file)
  {
    Fail(path, ": ", std::strerror(errno));
  }
  gzbuffer(file.get(), chunk / 4);
  return file;
}

/** Skips the bytes if `data` is null. */
void
ReadExactly(const File & file, char * data, std::size_t bytes)
{
  std::vector<char> skipped(data ? 0 : std::min(bytes, chunk));
  for (std::size_t done = 0; done < bytes; done += chunk)
  {
    const auto count = static_cast<unsigned int>(std::min(chunk, bytes - done));
    if (gzread(file.get(), data ? data + done : skipped.data(), count) != static_cast<int>(count))
    {
      Fail("it holds fewer voxels than its header says");
    }
  }
}

/** A compressed file's checksum comes last. */
void
CheckEnd(const File & file)
{
  std::array<char, 4096> rest;
  while (gzread(file.get(), rest.data(), rest.size()) > 0)
  {}
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status != Z_OK)
  {
    Fail("its compressed data fail their check");
  }
}

class Header
{
public:
  explicit Header(std::string text)
    : bytes(std::move(text))
  {
    isSwapped = Get<std::int32_t>(0) != HeaderSize;
  }

  template <typename T>
  T
  Get(std::size_t offset) const
  {
    std::string field = bytes.substr(offset, sizeof(T));
    if (isSwapped)
    {
      std::reverse(field.begin(), field.end());
    }
    T value;
    std::memcpy(&value, field.data(), sizeof(T));
    return value;
  }

  template <typename T>
  void
  Set(std::size_t offset, T value)
  {
    std::memcpy(&bytes[offset], &value, sizeof(T));
    if (isSwapped)
    {
      std::reverse(&bytes[offset], &bytes[offset + sizeof(T)]);
    }
  }

  void
  Clear(std::size_t begin, std::size_t end)
  {
    std::fill(&bytes[begin], &bytes[end], '\0');
  }

  void
  SwapIfNeeded(char * data, std::size_t size, std::size_t width) const
  {
    for (std::size_t first = 0; first < size && isSwapped; first += width)
    {
      std::reverse(data + first, data + first + width);
    }
  }

  std::string bytes;
  bool        isSwapped{ false };
};

/** A pair's header or voxels, from the name of either. */
std::string
PartOfPair(const std::string & path, const std::string & ending)
{
  if (HasEnding(path, ".nii") || HasEnding(path, ".nii.gz") || HasEnding(path, ending))
  {
    return path;
  }
  std::string other = path.substr(0, path.size() - ending.size());
  for (const char letter : ending)
  {
    other += std::isupper(path.back(), std::locale::classic()) ? std::toupper(letter, std::locale::classic()) : letter;
  }
  return std::filesystem::exists(other) ? other : other + ".gz";
}

void
Rescale(const Header & header, Volume & volume)
{
  const double slope = header.Get<float>(Slope);
  const double intercept = std::isfinite(header.Get<float>(Intercept)) ? header.Get<float>(Intercept) : 0.0;
  if (!std::isnormal(slope) || (slope == 1.0 && intercept == 0.0))
  {
    return;
  }
  volume = volume.As(volume.scalar == Scalar::Float || SizeOf(volume.scalar) <= 2 ? Scalar::Float : Scalar::Double);
  WithType(volume.scalar, volume.pixels.get(), [&](auto * values) {
    std::transform(
      values, values + VoxelCount(volume.geometry), values, [&](double value) { return slope * value + intercept; });
  });
}
} // namespace

bool
ReadNiftiVoxels(const std::string & path, Volume & volume)
{
  std::string bytes(HeaderSize, '\0');
  ReadExactly(Open(PartOfPair(path, ".hdr"), "rb"), bytes.data(), HeaderSize);
  const Header header(bytes);
  const auto   offset = header.Get<float>(VoxelOffset);
  if (header.Get<std::int32_t>(0) != HeaderSize || !(offset >= 0.0F && offset < 1e12F))
  {
    Fail("its header is not that of NIfTI-1");
  }
  const bool isOneFile = bytes.compare(Magic, 3, "n+1") == 0;
  const File file = Open(PartOfPair(path, ".img"), "rb");
  ReadExactly(file, nullptr, std::max<std::size_t>(static_cast<std::size_t>(offset), isOneFile ? HeaderSize + 4 : 0));

  const std::size_t type =
    std::find(dataTypes.begin(), dataTypes.end(), header.Get<std::int16_t>(DataType)) - dataTypes.begin();
  const bool isPlain = volume.channels == 1 && type < dataTypes.size();
  if (isPlain)
  {
    volume.scalar = static_cast<Scalar>(type);
    Allocate(volume);
    ReadExactly(file, volume.Data<char>(), volume.Bytes());
    header.SwapIfNeeded(volume.Data<char>(), volume.Bytes(), SizeOf(volume.scalar));
    Rescale(header, volume);
  }
  else
  {
    ReadExactly(file,
                nullptr,
                VoxelCount(volume.geometry) * (type < dataTypes.size() ? volume.channels : 1) *
                  header.Get<std::int16_t>(BitsPerPixel) / 8);
  }
  CheckEnd(file);
  volume.niftiHeader = isOneFile || bytes.compare(Magic, 3, "ni1") == 0 ? bytes : "";
  return isPlain;
}

void
WriteNiftiLikeSource(const std::string & path, const Volume & volume)
{
  Header header(volume.niftiHeader + std::string(4, '\0'));
  header.Set(Dimensions, static_cast<std::int16_t>(volume.Dimension()));
  for (std::size_t axis = 0; axis < 7; ++axis)
  {
    header.Set(Dimensions + 2 * (axis + 1),
               static_cast<std::int16_t>(axis < volume.Dimension() ? volume.geometry.size[axis] : 1));
    if (const std::size_t spacing = Spacings + 4 * (axis + 1); !(std::abs(header.Get<float>(spacing)) > 0.0F))
    {
      header.Set(spacing, 1.0F);
    }
  }
  header.Clear(Intent, DataType);
  header.Set(DataType, dataTypes.at(static_cast<std::size_t>(volume.scalar)));
  header.Set(BitsPerPixel, static_cast<std::int16_t>(8 * SizeOf(volume.scalar)));
  header.Set(VoxelOffset, static_cast<float>(header.bytes.size()));
  header.Set(Slope, 1.0F);
  header.Set(Intercept, 0.0F);
  header.Clear(DisplayRange, DisplayRange + 8);
  header.Clear(Description, TransformCodes);
  header.Clear(IntentName, Magic);
  header.bytes.replace(Magic, 3, "n+1");

  // The fastest level: labels shrink well at any, and probabilities at none.
  File       file = Open(path, HasEnding(path, ".gz") ? "wb1" : "wbT");
  const auto write = [&](const std::string & bytes) {
    if (gzwrite(file.get(), bytes.data(), static_cast<unsigned int>(bytes.size())) <= 0)
    {
      Fail(std::strerror(errno));
    }
  };
  write(header.bytes);
  for (std::size_t done = 0; done < volume.Bytes(); done += chunk)
  {
    std::string part(volume.Data<char>() + done, std::min(chunk, volume.Bytes() - done));
    header.SwapIfNeeded(part.data(), part.size(), SizeOf(volume.scalar));
    write(part);
  }
  if (gzclose(file.release()) != Z_OK)
  {
    Fail(std::strerror(errno));
  }
}
} // namespace varseg
