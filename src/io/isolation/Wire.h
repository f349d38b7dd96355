// SPDX-License-Identifier: Apache-2.0
#pragma once

// What passes between a host and its helper. Both are of one build, so numbers travel as they lie in memory.

#include "grid/Scalars.h"
#include "io/Format.h"
#include "io/isolation/Process.h"

namespace varseg
{
/** The helper's first argument. */
constexpr const char * helperFlag = "--help-varseg-with-files";
/** Opens each request, so that a helper of another release refuses it. */
constexpr const char * helperGreeting = "varseg " VARSEG_VERSION;

enum class Word : char
{
  Read,
  Write,
  /** Names the file to blame for a crash. */
  File,
  Done,
  Advice,
  Error
};

/** The other end is gone. */
struct BrokenWire : std::exception
{};

/** Sends values, or receives into them. One function for each type serves both ends, so they cannot disagree. */
class Wire
{
public:
  static Wire
  To(const Link & link)
  {
    return { link.send, true };
  }
  static Wire
  From(const Link & link)
  {
    return { link.receive, false };
  }

  template <typename... Values>
  void
  operator()(Values &&... values)
  {
    (Pass(values), ...);
  }

  /** Those of a volume whose header has passed. Pages that are all 0 stay untouched at both ends. */
  void
  PassPixels(Volume & volume)
  {
    std::vector<std::array<std::size_t, 2>> used;
    if (m_IsSending)
    {
      ForUsedPages(volume.Data<char>(), volume.Bytes(), [&](std::size_t first, std::size_t length) {
        const bool adjoins = !used.empty() && used.back()[1] == first;
        (adjoins ? used.back() : used.emplace_back(std::array{ first, first }))[1] += length;
      });
    }
    else
    {
      volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
    }
    used.resize(PassCount(used.size()));
    PassBytes(used.data(), used.size() * sizeof(used[0]));
    for (const auto & [first, end] : used)
    {
      if (first > end || end > volume.Bytes())
      {
        throw BrokenWire();
      }
      PassBytes(volume.Data<char>() + first, end - first);
    }
  }

private:
  Wire(decltype(Link::send) move, bool isSending)
    : m_Move(std::move(move))
    , m_IsSending(isSending)
  {}

  void
  PassBytes(void * data, std::size_t count)
  {
    for (std::size_t done = 0; done < count;)
    {
      const std::size_t moved = m_Move(static_cast<char *>(data) + done, std::min<std::size_t>(count - done, 1 << 24));
      done += moved > 0 ? moved : throw BrokenWire();
    }
  }

  template <typename T>
  std::enable_if_t<std::is_trivially_copyable_v<T>>
  Pass(T & value)
  {
    PassBytes(&value, sizeof(value));
  }

  std::size_t
  PassCount(std::size_t count)
  {
    Pass(count);
    return count;
  }

  void
  Pass(std::string & text)
  {
    text.resize(PassCount(text.size()));
    PassBytes(text.data(), text.size());
  }

  template <typename T>
  void
  Pass(std::vector<T> & values)
  {
    values.resize(PassCount(values.size()));
    for (T & value : values)
    {
      Pass(value);
    }
  }

  template <typename Key, typename T>
  void
  Pass(std::map<Key, T> & map)
  {
    std::vector<std::pair<Key, T>> entries(map.begin(), map.end());
    entries.resize(PassCount(entries.size()));
    for (auto & [key, value] : entries)
    {
      (*this)(key, value);
    }
    map = std::map<Key, T>(entries.begin(), entries.end());
  }

  void
  Pass(Geometry & grid)
  {
    (*this)(grid.size, grid.start, grid.spacing, grid.origin, grid.direction);
  }

  void
  Pass(DicomSlice & slice)
  {
    (*this)(slice.sopClass, slice.sopInstance, slice.frame, slice.position, slice.isTile);
  }

  void
  Pass(SegmentLook & look)
  {
    (*this)(look.name, look.color);
  }

  void
  Pass(Remarks & remarks)
  {
    (*this)(remarks.warnings, remarks.notices);
  }

  /** All but the image and the interruption. */
  void
  Pass(ReadOptions & options)
  {
    (*this)(options.series, options.niftiForm, options.wantsLabels, options.segments);
  }

  /** All but the pixels. */
  void
  Pass(Volume & volume)
  {
    (*this)(volume.geometry, volume.scalar, volume.channels, volume.name, volume.isColor, volume.hasAlpha);
    (*this)(volume.hasPosition, volume.hasOrigin, volume.statesUnit, volume.otherGrids, volume.endsInList);
    (*this)(volume.fields, volume.niftiHeader, volume.dicom.tags, volume.dicom.slices, volume.parts);
    (*this)(volume.segments, volume.segmentOrder, volume.algorithm);
  }

  decltype(Link::send) m_Move;
  bool                 m_IsSending;
};
} // namespace varseg
