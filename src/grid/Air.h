// SPDX-License-Identifier: Apache-2.0
#pragma once

// Air and padding around a CT lie many times farther from the tissues than those do from each other. Taken into a range
// or a mean contrast, they would leave the tissues one grey level, so the cores measure their scales without them.

#include "grid/Inputs.h"

namespace varseg
{
struct Air
{
  enum Kind : std::uint8_t
  {
    Tissue,
    /** Tissue within two voxels of air, and so partly air itself. */
    Rim,
    Measured,
    /** Air that is exactly flat, which no scanner measured. */
    Padding
  };

  /** One for each voxel; empty if the image has no air. */
  Mask kinds;
  /** Air is what lies below it, in the plane's units. */
  float ceiling{ 0.0F };

  explicit operator bool() const { return !kinds.empty(); }
};

/** Finds values far below tissue that shows some structure. Of only two intensities the darker is not air, since
 * that contrast is the only one. Colours and further channels have none. */
Air
FindAir(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask, const std::vector<Field> & planes);

/** The air below a ceiling that is known, as on a coarser copy of the plane. */
Air
AirBelow(float                ceiling,
         const Workers &      workers,
         const Lattice &      lattice,
         const std::uint8_t * mask,
         const Field &        plane);

/** Like FindAir, unless the object is itself air, as a lung is, or holds much of it. Its marks are where `marks` is 1.
 */
Air
FindAirAround(const WorkingBox & box, const std::vector<Field> & planes, const Mask & marks);
Air
FindAirAround(const Workers &            workers,
              const Lattice &            lattice,
              const std::uint8_t *       mask,
              const std::vector<Field> & planes,
              const Mask &               marks);

/** The box's voxels without any frame of padding, whatever its value. */
Box
FieldOfView(const WorkingBox & box, const ImageView & image);

/** The box without a frame of padding around the scan, so that the result is that of the scan alone. It stays whole if
 * a mask says what counts, or a mark lies in the frame. */
WorkingBox
WithoutPaddedFrame(WorkingBox                          box,
                   const itk::SegmentationSeedPoints & seeds = {},
                   const itk::SegmentationStart &      start = {});
} // namespace varseg
