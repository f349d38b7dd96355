// SPDX-License-Identifier: Apache-2.0
#include "io/formats/dicom/Series.h"

#include "grid/Message.h"
#include "io/isolation/Isolation.h"
#include "io/TextFile.h"
#include "io/Path.h"

#include <algorithm>
#include <filesystem>

namespace varseg
{
namespace
{
namespace fs = std::filesystem;
using AllSeries = std::vector<DicomFrames>;

/** Scanners put localisers of other orientations under a series' own UID. */
bool
BelongTogether(const DicomFrame & a, const DicomFrame & b)
{
  const Affine first = a.Placement({});
  const Affine second = b.Placement({});
  const auto   agree = [&](std::size_t axis) {
    return Length(first.steps[axis] - second.steps[axis]) < 2e-3 * Length(first.steps[axis]);
  };
  const DicomFile & x = *a.file;
  const DicomFile & y = *b.file;
  // Each segmentation numbers its own segments.
  const bool isWhole = x.content != DicomFile::Content::Image;
  return x.seriesUid == y.seriesUid && x.content == y.content &&
         (!isWhole || &x == &y || (x.content == DicomFile::Content::Dose && x.frameCount * y.frameCount == 1)) &&
         x.width == y.width && x.height == y.height && x.channels == y.channels && agree(0) && agree(1);
}

void
AddFrames(const DicomFrames & frames, AllSeries & all)
{
  constexpr std::size_t mostSeries = 5000;
  for (const DicomFrame & frame : frames)
  {
    const auto home = std::find_if(
      all.rbegin(), all.rend(), [&](const DicomFrames & series) { return BelongTogether(series[0], frame); });
    (home == all.rend() ? all.emplace_back() : *home).push_back(frame);
    if (all.size() > mostSeries)
    {
      throw Advice(Text("it holds more than ", mostSeries, " series. Give the folder of one"));
    }
  }
}

/** Without the preamble, a file begins with an element of group 2 or 8, in either byte order. */
bool
MayBeDicom(const std::string & path)
{
  const std::string head = HeadOf(path);
  const Format *    named = FormatOfName(path);
  const bool        isBare = (head[0] == 0 || head[1] == 0) && (head[0] + head[1] == 2 || head[0] + head[1] == 8);
  return HasDicomMark(head) || (isBare && (!named || named->readsFolders));
}

std::vector<std::string>
FilesBelow(const std::string & folder)
{
  std::vector<std::string> paths;
  for (const auto & entry :
       fs::recursive_directory_iterator(PathOf(folder), fs::directory_options::skip_permission_denied))
  {
    if (entry.is_regular_file() && Lowered(entry.path().filename().u8string()) != "dicomdir")
    {
      paths.push_back(entry.path().u8string());
    }
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

/** Empty for a file that holds nothing to read. One that is cut short is refused, since it may be a slice. */
DicomFrames
FramesInFolder(const std::string & path, const Reading & reading)
{
  if (reading.deadly.count(path) > 0)
  {
    return {};
  }
  NowReading(path, true);
  const Tags tags = Tags::Load(path, false);
  try
  {
    return FramesOf(path, tags);
  }
  catch (const Error & error)
  {
    reading.remarks.notices.push_back(Text(path, " was left out: ", error.what(), "."));
    return {};
  }
}

AllSeries
SeriesInFolder(const Reading & reading)
{
  AllSeries                all;
  std::vector<std::string> unread;
  for (const std::string & path : FilesBelow(reading.path))
  {
    const bool        isDicom = MayBeDicom(path);
    const DicomFrames frames = isDicom ? FramesInFolder(path, reading) : DicomFrames();
    AddFrames(frames, all);
    if (frames.empty() && (isDicom || (HasEnding(path, ".dcm") && PathOf(path).filename().u8string()[0] != '.')))
    {
      unread.push_back(path);
    }
  }
  NowReading(reading.path, false);
  if (all.empty())
  {
    throw Advice(Text("the folder holds no DICOM images",
                      unread.empty() ? "" : " that can be read; try " + unread[0] + " alone for the cause"));
  }
  if (!unread.empty())
  {
    reading.remarks.warnings.push_back(Text(
      unread.size(), " DICOM files hold no image that can be read and were left out, ", unread[0], " among them."));
  }
  return all;
}

/** Users open one file of a series, and expect the series. */
void
TellOfNeighbors(const DicomFile & file, const Reading & reading)
{
  constexpr int   mostTried = 200;
  int             tried = 0;
  std::error_code error;
  for (const auto & entry : fs::directory_iterator(fs::absolute(PathOf(file.path)).parent_path(), error))
  {
    const std::string path = entry.path().u8string();
    if (++tried > mostTried)
    {
      break;
    }
    if (!entry.is_regular_file(error) || reading.deadly.count(path) > 0 || !MayBeDicom(path))
    {
      continue;
    }
    NowReading(path, true);
    try
    {
      if (const Tags other = Tags::Load(path, false);
          other.String(tag::SeriesUid) == file.seriesUid && other.String(tag::SopInstance) != file.sopInstance)
      {
        reading.remarks.notices.push_back(
          file.path + " is one slice, and others of its series lie beside it. Give the folder to read them all.");
        break;
      }
    }
    catch (const Error &) // NOLINT(bugprone-empty-catch): a damaged neighbour is not this file's fault.
    {}
  }
  NowReading(file.path, false);
}

AllSeries
SeriesInFile(const Reading & reading)
{
  const Tags        tags = Tags::Load(reading.path, false);
  const DicomFrames frames = FramesOf(reading.path, tags);
  if (tags.IsEmpty())
  {
    Fail("GDCM cannot parse it");
  }
  if (frames.empty())
  {
    throw Advice(Text("it is a DICOM object without an image, of modality \"",
                      tags.String(tag::Modality).substr(0, 16),
                      "\". Give an image, a SEG or an RTSTRUCT"));
  }
  if (frames.size() == 1 && frames[0].file->content == DicomFile::Content::Image && !frames[0].file->seriesUid.empty())
  {
    TellOfNeighbors(*frames[0].file, reading);
  }
  AllSeries all;
  AddFrames(frames, all);
  return all;
}

/** An export holds doses and contours beside the scan. Those of the kind asked for, if there are any. */
std::vector<std::size_t>
FittingSeries(const AllSeries & all, bool wantsLabels)
{
  std::vector<std::size_t> fitting;
  for (std::size_t place = 0; place < all.size(); ++place)
  {
    const DicomFile::Content content = all[place][0].file->content;
    if (wantsLabels ? content >= DicomFile::Content::Segmentation : content == DicomFile::Content::Image)
    {
      fitting.push_back(place);
    }
  }
  return fitting;
}

std::string
DescribeSeries(const DicomFrames & frames)
{
  const DicomFile & first = *frames[0].file;
  return Text('"',
              first.description,
              "\", ",
              first.seriesNumber.empty() ? "" : "Series Number " + first.seriesNumber + ", ",
              frames.size(),
              first.frameCount > 1 ? " frames" : " files",
              ", UID ",
              first.seriesUid);
}

std::string
ListOfSeries(const AllSeries & all)
{
  std::string list;
  for (std::size_t place = 0; place < all.size(); ++place)
  {
    list += Text(place > 0 ? "; " : "", place + 1, ": ", DescribeSeries(all[place]));
  }
  return list;
}

bool
HasSeriesNumber(const DicomFrames & frames, const std::string & number)
{
  const auto bare = [](const std::string & text) {
    return text.substr(std::min(text.find_first_not_of("+0"), text.size()));
  };
  return !number.empty() && !frames[0].file->seriesNumber.empty() && bare(frames[0].file->seriesNumber) == bare(number);
}

/** By its UID, by "number=" and its Series Number, by its description, or by one of its files. */
bool
IsNamed(const DicomFrames & frames, const std::string & wanted)
{
  const std::string prefix = "number=";
  std::error_code   unknown;
  const auto        isFile = [&](const DicomFrame & frame) {
    return fs::equivalent(PathOf(frame.file->path), PathOf(wanted), unknown);
  };
  return wanted == frames[0].file->seriesUid || Lowered(wanted) == Lowered(frames[0].file->description) ||
         (wanted.rfind(prefix, 0) == 0 && HasSeriesNumber(frames, wanted.substr(prefix.size()))) ||
         (fs::is_regular_file(PathOf(wanted), unknown) && std::any_of(frames.begin(), frames.end(), isFile));
}

/** A place in the list comes first. Of the parts of one series, such as a scan and its localiser, the largest counts.
 */
std::optional<std::size_t>
WantedSeries(const AllSeries & all, const Reading & reading)
{
  const std::string &        wanted = reading.options.series;
  std::optional<std::size_t> chosen;
  for (std::size_t place = 0; place < all.size(); ++place)
  {
    if (wanted == Text(place + 1))
    {
      const auto isNumbered = [&](const DicomFrames & frames) { return HasSeriesNumber(frames, wanted); };
      if (!isNumbered(all[place]) && std::any_of(all.begin(), all.end(), isNumbered))
      {
        reading.remarks.warnings.push_back(Text("--series ",
                                                wanted,
                                                " is a place in the list, and took ",
                                                DescribeSeries(all[place]),
                                                ". For the one whose Series Number is ",
                                                wanted,
                                                ", give --series number=",
                                                wanted,
                                                "."));
      }
      return place;
    }
  }
  for (std::size_t place = 0; place < all.size(); ++place)
  {
    if (!IsNamed(all[place], wanted))
    {
      continue;
    }
    if (chosen && all[*chosen][0].file->seriesUid != all[place][0].file->seriesUid)
    {
      return std::nullopt;
    }
    chosen = chosen && all[*chosen].size() >= all[place].size() ? chosen : place;
  }
  return chosen;
}
} // namespace

bool
HasDicomMark(const std::string & head)
{
  return head.compare(128, 4, "DICM") == 0;
}

DicomFrames
FindSeries(const Reading & reading)
{
  AllSeries all = fs::is_directory(PathOf(reading.path)) ? SeriesInFolder(reading) : SeriesInFile(reading);
  std::stable_sort(all.begin(), all.end(), [](const DicomFrames & a, const DicomFrames & b) {
    const auto rank = [](const DicomFile & file) {
      return std::pair(file.content == DicomFile::Content::Structures, file.seriesUid);
    };
    return rank(*a[0].file) < rank(*b[0].file);
  });
  const std::string & wanted = reading.options.series;
  if (all.size() == 1 && (!fs::is_directory(PathOf(reading.path)) || (wanted.empty() && reading.options.image)))
  {
    return all[0];
  }
  const std::vector<std::size_t> fitting =
    all.size() == 1 ? std::vector<std::size_t>{ 0 } : FittingSeries(all, reading.options.wantsLabels);
  const std::optional<std::size_t> chosen = !wanted.empty()       ? WantedSeries(all, reading)
                                            : fitting.size() == 1 ? std::optional(fitting[0])
                                                                  : std::nullopt;
  if (!chosen)
  {
    throw Advice(Text("it holds ",
                      all.size(),
                      " series. ",
                      reading.options.image ? "Give the file or folder of one: "
                                            : "Pick one with --series and its place in this list, number=N for its "
                                              "Series Number, its description or its UID: ",
                      ListOfSeries(all)));
  }
  reading.remarks.notices.push_back(Text("Series ",
                                         *chosen + 1,
                                         " of ",
                                         all.size(),
                                         " in ",
                                         reading.path,
                                         " was taken",
                                         wanted.empty() && all.size() > 1
                                           ? ", as the only one of its kind: " + ListOfSeries(all)
                                           : ": " + DescribeSeries(all[*chosen]),
                                         "."));
  return all[*chosen];
}
} // namespace varseg
