// SPDX-License-Identifier: Apache-2.0
#pragma once

// Numbers and files as bytes.

#include "io/Volume.h"

#include <algorithm>
#include <cstring>

namespace varseg
{
enum class Endian
{
  Little,
  Big
};

/** Turns numbers of `width` bytes from that order into this machine's, or back. */
void
Reorder(char * data, std::size_t bytes, std::size_t width, Endian order);

template <typename T>
T
NumberAt(const std::string & bytes, std::size_t offset, Endian order)
{
  std::string field = bytes.substr(std::min(offset, bytes.size()), sizeof(T));
  field.resize(sizeof(T));
  Reorder(field.data(), sizeof(T), sizeof(T), order);
  T value;
  std::memcpy(&value, field.data(), sizeof(T));
  return value;
}

template <typename T>
std::string
BytesOf(T value, Endian order)
{
  std::string bytes(sizeof(T), '\0');
  std::memcpy(bytes.data(), &value, sizeof(T));
  Reorder(bytes.data(), sizeof(T), sizeof(T), order);
  return bytes;
}

/** The integer or real type of that many bytes. */
Scalar
ScalarOfWidth(std::size_t bytes, bool isSigned, bool isReal = false);

/** Interleaves channels that lie one after another, in runs of `run` voxels. */
void
Interleave(Volume & volume, std::size_t run);

/** Reads a file that may be compressed with gzip. */
class Unzipper
{
public:
  /** It calls `checkInterrupt` between the parts of a long read. */
  Unzipper(const std::string & path, std::function<void()> checkInterrupt);

  /** Refuses a file that ends first. `data` is all 0, or null to skip the bytes. */
  void
  Read(char * data, std::size_t bytes);
  std::string
  Read(std::size_t bytes);
  /** A compressed file's checksum comes last. */
  void
  CheckEnd();

private:
  std::shared_ptr<void> m_File;
  std::function<void()> m_CheckInterrupt;
};

/** Gives the volume the bytes from `offset` on of a file that is compressed and holds no more. False if it is not such
 * a file, or is better read in parts. This is over twice as fast as an Unzipper. */
bool
UnzipAtOnce(const std::string & path, std::size_t offset, Volume & volume);

/** Writes a header and then any voxels. Throws the bare cause. */
void
WriteBytes(const std::string & path, bool isZipped, const std::string & header, const Volume * voxels, Endian order);
} // namespace varseg
