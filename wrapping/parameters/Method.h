// SPDX-License-Identifier: Apache-2.0
#pragma once

// The one description of a method, from which every front end takes its flags, help and keywords.

#include "io/Overwriting.h"

#include <set>
#include <variant>

namespace varseg
{
using Numbers = std::vector<double>;

constexpr double cubicMillimetersPerMilliliter = 1000.0;

/** An option's value. std::monostate is "auto", or "not set". */
using Value = std::variant<std::monostate, bool, double, std::string, Numbers, std::vector<Numbers>>;

enum class Kind
{
  /** bool; false unless named. */
  Flag,
  /** bool; "on" or "off". */
  Switch,
  /** double; whole and not negative. */
  Count,
  /** double */
  Number,
  /** std::string, one of the choices. */
  Choice,
  /** std::string, the path of a text file. */
  File,
  /** Numbers, two volumes. */
  VolumeRange,
  /** double */
  Volume,
  /** Numbers, two corners and perhaps their axes. */
  Box,
  /** Numbers; repeats. */
  Labels,
  /** std::vector<Numbers>; repeats. */
  Points
};

/** The words that front ends show. */
struct Wording
{
  /** Lower case with hyphens, without the leading dashes. */
  std::string flag;
  /** For a form, with any unit: "Seed radius (mm)". */
  std::string label;
  /** A sentence or two, which say what "auto" chooses. */
  std::string help;
  bool        isAdvanced{ false };
};

struct Option : Wording
{
  Kind                     kind{ Kind::Number };
  bool                     allowsAuto{ false };
  std::vector<std::string> choices;
  Value                    defaultValue;
  /** Its points are the two ends of one line. */
  bool isLine{ false };
};

/** How a further input is read, and placed if it comes on another grid. */
enum class Role
{
  /** Masks and starts: non-zero is inside. */
  Region,
  /** Seeds and groups: each value or colour is a label. */
  Labels,
  /** Probabilities, channels and edge images, which are interpolated. */
  Values
};

struct Input : Wording
{
  /** The filter's name for it. */
  std::string name;
  Role        role{ Role::Region };
  bool        repeats{ false };
  /** It is a loop that should come filled in. */
  bool isFilled{ false };
};

enum class Channels
{
  One,
  Several,
  AsInput
};

/** A soft output. */
struct Output : Wording
{
  std::string name;
  Channels    channels{ Channels::One };
};

/** One run's inputs, options and wanted outputs, each under its flag. The images are on one grid. */
struct Arguments
{
  Volume                                     image;
  std::map<std::string, std::vector<Volume>> inputs;
  std::map<std::string, Value>               options;
  std::set<std::string>                      outputs;
  /** The file's own value of each seed that was renumbered to make a segmentation's first segment the object. */
  std::map<std::int64_t, std::int64_t> storedSeedValues;
  /** The options' flags as they were named, once for each time; empty where that is not known. */
  std::vector<std::string> order;
  InputFiles               files;
  /** 0 leaves it to ITK. */
  unsigned int threads{ 0 };
  /** Called a few times a second with 0 to 1, on the thread that called `run`. It may throw to end the run. */
  std::function<void(double)> onProgress;
};

struct Result
{
  /** Integers of any width. */
  Volume                        labels;
  std::map<std::string, Volume> outputs;
  itk::SegmentationSummary      summary;
  /** Every option as resolved. */
  std::map<std::string, Value> options;
  unsigned int                 threads{ 0 };
  /** The text of the marks file, for a method that has one. */
  std::string marks;
  /** The core alone, without files. */
  double seconds{ 0.0 };
};

struct Method
{
  /** As in "trust-region". */
  std::string command;
  /** As in "FastTrustRegion". */
  std::string title;
  /** One sentence. */
  std::string         purpose;
  std::vector<Input>  inputs;
  std::vector<Option> options;
  std::vector<Output> outputs;
  /** The flags that a form shows first, in order. */
  std::vector<std::string> essentials;
  /** Its labels are the values of the input "seeds". */
  bool keepsSeedValues{ false };
  /** Its result has the text of a marks file. */
  bool savesMarks{ false };
  /** Throws Error for bad input. */
  std::function<Result(const Method &, const Arguments &)> run;
};

/** One for each file in methods/. */
const std::vector<Method> &
Methods();
} // namespace varseg
