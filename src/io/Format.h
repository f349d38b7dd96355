// SPDX-License-Identifier: Apache-2.0
#pragma once

// What every image format offers. Each has one file or folder in formats/, and one line in Formats.cxx.

#include "io/Volume.h"

#include <set>

namespace varseg
{
/** Why a file cannot be read, with a remedy of its own. A reader's other errors give the cause alone. */
class Advice : public Error
{
public:
  using Error::Error;
};

struct ReadOptions
{
  /** One of several series in a folder or file: its place in the list that the refusal shows, or what else that offers.
   */
  std::string series;
  /** "sform" or "qform". Without it the sform counts, if it is square or has a qform beside it. */
  std::string niftiForm;
  /** The image that this file goes with. Contours and loose frames are drawn on its grid. */
  const Volume * image{ nullptr };
  /** The file is to be a mask or labels, not values. */
  bool wantsLabels{ false };
  /** If any are named, a reader may leave the other segments empty. */
  std::vector<std::string> segments;
  /** Called often, on the caller's thread. It may throw to end the reading. */
  std::function<void()> checkInterrupt{ [] {} };
};

/** One reading of one path. */
struct Reading
{
  const std::string & path;
  const ReadOptions & options;
  Remarks &           remarks;
  /** Files that ended an earlier attempt; see NowReading. */
  std::set<std::string> deadly;
};

class Reader
{
public:
  virtual ~Reader() = default;

  /** Everything but the pixels. */
  virtual Volume
  ReadHeader() = 0;
  /** Fills the volume, which has passed the limits and is allocated as its header says, or replaces its pixels. */
  virtual void
  ReadVoxels(Volume & volume) = 0;
};

/** What an output is to hold, known before the work. */
struct Contents
{
  /** The image that it is made from. */
  const Volume & image;
  bool           isLabels{ false };
  double         lowest{ 0.0 };
  double         highest{ 0.0 };
};

struct Format
{
  std::string name;
  /** In lower case. */
  std::vector<std::string> endings;
  /** By a file's first bytes, which beat its name. Null if they do not tell. */
  bool (*recognizes)(const std::string & head){ nullptr };
  std::unique_ptr<Reader> (*open)(const Reading & reading){ nullptr };
  /** Why the format cannot hold an output, or nothing. Null if it holds any. */
  std::string (*objection)(const std::string & path, const Contents & contents){ nullptr };
  /** Throws the bare cause. */
  void (*write)(const std::string & path, const Volume & volume){ nullptr };

  /** A library reads and writes it, which a bad file or a full disk may crash, so the helper program does that. */
  bool needsIsolation{ true };
  /** Its writer may say nothing of a full disk, so what it wrote is read back. */
  bool needsReadingBack{ false };
  /** A file may hold bare voxels, which can look like anything, so its name decides. */
  bool isKnownByName{ false };
  bool readsFolders{ false };
  /** Warnings of what else a file of these labels loses. Null if nothing. */
  std::vector<std::string> (*losses)(const std::string & path, const Volume & labels){ nullptr };
  /** What is left of a grid in a written file. Null if it is all kept. */
  Geometry (*keptOf)(const Geometry & geometry){ nullptr };
};

const std::vector<Format> &
Formats();

/** By the name's ending, in any case. Null if none has it. */
const Format *
FormatOfName(const std::string & path);

/** By the content where that tells, else by the name. Refuses a path that cannot be opened or is of no known format. */
const Format &
FormatOfPath(const std::string & path);

/** A file's first bytes, as `recognizes` takes them: 132, filled up with spaces. */
std::string
HeadOf(const std::string & path);

/** Refuses a header past the limits on voxels and channels, or past the memory. */
void
RequireRoomFor(const Volume & header);

/** The number of axes up to the last that is longer than one voxel, but at least two. */
std::size_t
UsedAxes(const Geometry & geometry);

template <typename TReader>
std::unique_ptr<Reader>
Open(const Reading & reading)
{
  return std::make_unique<TReader>(reading);
}
} // namespace varseg
