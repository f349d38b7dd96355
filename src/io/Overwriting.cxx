// SPDX-License-Identifier: Apache-2.0
#include "io/Overwriting.h"

#include "grid/Message.h"
#include "io/Path.h"

namespace varseg
{
void
InputFiles::Add(const std::string & path, FileKind kind)
{
  // A host may change its folder before it saves.
  std::error_code unknown;
  m_Files.emplace_back(std::filesystem::absolute(PathOf(path), unknown).u8string(), kind);
}

void
InputFiles::Add(const Volume & volume)
{
  if (!volume.path.empty())
  {
    Add(volume.path, FileKind::Image);
  }
  // The only DICOM that we write is a SEG, which is no stand-in for a slice or for contours.
  const bool isDicom = !volume.dicom.tags.empty();
  for (const std::string & part : volume.parts)
  {
    Add(part, isDicom ? FileKind::Other : FileKind::Image);
  }
}

void
InputFiles::RequireSpared(const std::string & output, FileKind kind) const
{
  std::error_code unknown;
  if (!std::filesystem::exists(PathOf(output), unknown))
  {
    return;
  }
  for (const auto & [path, own] : m_Files)
  {
    if ((own != kind || own == FileKind::Other) && std::filesystem::equivalent(PathOf(path), PathOf(output), unknown))
    {
      Fail("Cannot write ", output, ": it would replace an input of another kind. Choose another name.");
    }
  }
}
} // namespace varseg
