// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Window.h"

namespace varseg::interactive
{
/** Turns a window's cells into an order that its content decides. No network is quite the same to mirror images, so
 * without this the order in which a file stores its voxels would show in the result. */
class Orientation
{
public:
  /** Thick slices lie along the last axis, and the image is brighter towards the end of each, unless it is mirrored. */
  Orientation(const Window & window, const Field & image, const Field & valid, bool isMirrored);

  void
  Turn(Field & plane) const;
  void
  TurnBack(Field & plane) const;

private:
  /** Where each turned cell lies in the window. */
  Buffer<std::int32_t> m_Sources;
};
} // namespace varseg::interactive
