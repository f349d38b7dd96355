// SPDX-License-Identifier: Apache-2.0
#pragma once

// The header of NIfTI-1, NIfTI-2 and Analyze. ITK's copy of nifti_clib lacks the second version, and fills a short file
// up with zeros.

#include "io/formats/Bytes.h"

namespace varseg
{
class NiftiHeader
{
public:
  /** Those that are lists take a place as well. */
  enum Field
  {
    Dimensions,
    DataType,
    BitsPerPixel,
    Spacings,
    VoxelOffset,
    Slope,
    Intercept,
    Units,
    Intent,
    TimeOffset,
    QformCode,
    SformCode,
    /** Three of a quaternion, then the origin. */
    Qform,
    /** Three rows of four. */
    Sform
  };

  static constexpr std::size_t firstSize = 348;
  static constexpr std::size_t secondSize = 540;

  /** The length of the header that begins with these four bytes. */
  static std::size_t
  SizeOfHeader(const std::string & start);

  explicit NiftiHeader(std::string bytes);
  /** An empty one. */
  NiftiHeader(bool isSecondVersion, bool isOneFile);

  double
  Get(Field field, std::size_t place = 0) const;
  void
  Set(Field field, double value, std::size_t place = 0);

  bool
  IsSecondVersion() const
  {
    return m_Bytes.size() == secondSize;
  }
  bool
  IsOneFile() const;
  Endian
  Order() const
  {
    return m_Order;
  }
  const std::string &
  Bytes() const
  {
    return m_Bytes;
  }

private:
  /** SPM keeps the voxel at the world's origin in Analyze's originator. That becomes an sform. */
  void
  PlaceBySpmOrigin(const std::string & originator);

  std::string m_Bytes;
  Endian      m_Order{ Endian::Little };
};

/** Sets a volume's grids from its `niftiHeader`. A path and nibabel's image of it both come here, so they agree. */
void
PlaceByNiftiHeader(Volume & volume, const std::string & form, Remarks & remarks);

/** The same for voxels that the caller holds. Refuses by name. */
void
PlaceHeldNifti(Volume & volume, const std::string & form, Remarks & remarks);

/** The reverse: the source's own forms if the volume has them, so that every program places it as it placed the source,
 * and else both forms from the geometry. */
void
SetNiftiPlacement(NiftiHeader & header, const Volume & volume);
} // namespace varseg
