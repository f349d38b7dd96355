// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Request.h"

namespace varseg
{
/** One widget of a module's panel, and what its value means. */
struct Field
{
  /** The XML element, such as "image" or "string-enumeration". */
  std::string element;
  /** Its attributes as they stand in the tag. */
  std::string attributes;
  /** Also its flag. */
  std::string name;
  std::string label;
  std::string help;
  std::string defaultText;
  Texts       choices;
  /** "input" or "output", for images and files. */
  std::string channel;
  /** The place among the unflagged arguments, or -1. */
  int index{ -1 };
  /** Takes what Slicer sent, a text for each time that it named the flag. Null for a value that we return. */
  std::function<void(Request &, const Texts &)> take;
  /** It is only for scripts. Slicer's parser refuses to hide a point, so it goes into a group of its own. */
  bool isForScripts{ false };
};

struct FieldGroup
{
  std::string        label;
  std::string        help;
  bool               isCollapsed{ false };
  std::vector<Field> fields;
};

using Panel = std::vector<FieldGroup>;

/** The image, the method's essentials and the output on top; then the results; the rest collapsed. */
Panel
PanelOf(const Method & method);

/** The image, the labels, the reference and the table on top; then the warnings; the rest collapsed. */
Panel
MeasuringPanel();

/** The line for them in Slicer's return parameter file. */
std::string
WarningsLineOf(const Texts & warnings);

/** The lines of Slicer's return parameter file. */
std::string
ReturnValuesOf(const Result & result);
} // namespace varseg
