// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Window.h"

namespace varseg::interactive
{
/** How far the image bears a mask's boundary out. */
struct Support
{
  /** The share of the boundary across which the image changes clearly more than it does within the object. */
  double share{ 1.0 };
  /** The middle of the largest stretch where it does not. */
  Position weakest{};
  /** The image has one value all round the object. */
  bool isFlat{ false };
};

/** Of the object that fills these shares of the cells. */
Support
SupportOf(const Scan & scan, const Window & window, const Field & share);
/** The mask must not be empty. */
Support
SupportOf(const Scan & scan, const Patch & mask);
} // namespace varseg::interactive
