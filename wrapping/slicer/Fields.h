// SPDX-License-Identifier: Apache-2.0
#pragma once

// Each part of a method's description as Slicer's widgets.

#include "slicer/Panel.h"

namespace varseg
{
std::vector<Field>
FieldsOf(const Option & option);

/** A parameter carries one node, so an input that repeats gets several. */
std::vector<Field>
FieldsOf(const Input & input);

/** Picks an input's segments by name. */
Field
SegmentsFieldOf(const Input & input);

Field
FieldOf(const Output & output);
} // namespace varseg
