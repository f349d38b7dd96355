#include "io/Dicom.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/ImageFormats.h"
#include "io/TextFile.h"
#include "io/Truncation.h"

#include <filesystem>

namespace varseg
{
namespace
{
/** Headers without pixels. */
using Series = std::vector<Volume>;

std::string
Tag(const Volume & slice, const char * key)
{
  const auto found = slice.fields.find(key);
  return found == slice.fields.end() ? "" : Trimmed(found->second.substr(0, found->second.find('\0')));
}

std::string
UidOf(const Volume & slice)
{
  return Tag(slice, "0020|000e");
}

/** Scanners put localisers of other orientations under a series' own UID. */
bool
BelongTogether(const Volume & a, const Volume & b)
{
  const auto agree = [](const std::vector<double> & x, const std::vector<double> & y, std::size_t count) {
    return std::equal(
      x.begin(), x.begin() + count, y.begin(), [](double p, double q) { return std::abs(p - q) < 1e-3; });
  };
  return UidOf(a) == UidOf(b) && a.geometry.size == b.geometry.size && a.geometry.size[2] == 1 &&
         a.channels == b.channels && agree(a.geometry.direction, b.geometry.direction, 9) &&
         agree(a.geometry.spacing, b.geometry.spacing, 2);
}

std::vector<std::string>
FilesBelow(const std::string & folder)
{
  std::vector<std::string> paths;
  for (const auto & entry : std::filesystem::recursive_directory_iterator(
         folder, std::filesystem::directory_options::skip_permission_denied))
  {
    if (entry.is_regular_file() && Lowered(entry.path().filename().string()) != "dicomdir")
    {
      paths.push_back(entry.path().string());
    }
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

std::vector<Series>
FindSeries(const std::string & folder, Remarks & remarks)
{
  std::vector<Series>      all;
  std::vector<std::string> unread;
  for (const std::string & path : FilesBelow(folder))
  {
    const bool                      isMarked = FormatOfContent(path) == Format::Dicom;
    const itk::ImageIOBase::Pointer io = MakeImageIO(Format::Dicom);
    if (!isMarked && (FormatOfName(path) != Format::Dicom && FormatOfName(path) != Format::Unknown))
    {
      continue;
    }
    RequireWholeDicom(path);
    if (!io->CanReadFile(path.c_str()))
    {
      if (isMarked ||
          (FormatOfName(path) == Format::Dicom && std::filesystem::path(path).filename().string()[0] != '.'))
      {
        unread.push_back(path);
      }
      continue;
    }
    io->SetFileName(path);
    io->ReadImageInformation();
    Volume slice = DescribeFile(*io);
    slice.name = path;
    const auto home =
      std::find_if(all.begin(), all.end(), [&](const Series & series) { return BelongTogether(series[0], slice); });
    (home == all.end() ? all.emplace_back() : *home).push_back(std::move(slice));
  }
  if (!unread.empty())
  {
    remarks.warnings.push_back(Text(
      unread.size(), " DICOM files hold no image that can be read and were left out, ", unread[0], " among them."));
  }
  std::stable_sort(
    all.begin(), all.end(), [](const Series & a, const Series & b) { return UidOf(a[0]) < UidOf(b[0]); });
  return all;
}

Series
Choose(std::vector<Series> all, const std::string & wanted)
{
  if (all.empty())
  {
    Fail("the folder holds no DICOM images");
  }
  if (all.size() == 1 && wanted.empty())
  {
    return std::move(all[0]);
  }
  std::string list;
  Series *    chosen = nullptr;
  for (std::size_t place = 0; place < all.size(); ++place)
  {
    const Volume & first = all[place][0];
    if ((wanted == std::to_string(place + 1) || wanted == UidOf(first)) && !wanted.empty() &&
        (!chosen || chosen->size() < all[place].size()))
    {
      chosen = &all[place];
    }
    list += Text(place > 0 ? "; " : "",
                 place + 1,
                 ": \"",
                 Tag(first, "0008|103e"),
                 "\", ",
                 all[place].size(),
                 " files, UID ",
                 UidOf(first));
  }
  if (!chosen)
  {
    throw Advice(Text("it holds ", all.size(), " series. Pick one with --series N or --series UID: ", list));
  }
  return std::move(*chosen);
}

double
Height(const Geometry & slice)
{
  return slice.origin[0] * slice.direction[2] + slice.origin[1] * slice.direction[5] +
         slice.origin[2] * slice.direction[8];
}

/** The grid of slices in their order. */
Geometry
Stack(const Series & series, const std::string & folder, Remarks & remarks)
{
  Geometry geometry = series[0].geometry;
  if (series.size() == 1)
  {
    return geometry;
  }
  geometry.size[2] = series.size();
  geometry.spacing[2] = (Height(series.back().geometry) - Height(geometry)) / static_cast<double>(series.size() - 1);
  std::vector<double> gaps;
  for (std::size_t slice = 1; slice < series.size(); ++slice)
  {
    gaps.push_back(Height(series[slice].geometry) - Height(series[slice - 1].geometry));
  }
  const auto [narrowest, widest] = std::minmax_element(gaps.begin(), gaps.end());
  if (*narrowest < 1e-4)
  {
    throw Advice("several of its slices lie at one position, as echoes, time points or copies do. Put one volume's "
                 "files in a folder");
  }
  if (*widest - *narrowest > 0.05 * geometry.spacing[2])
  {
    remarks.warnings.push_back(
      Text("The slices of ",
           folder,
           " have uneven gaps, from ",
           *narrowest,
           " to ",
           *widest,
           " mm, and were taken as even. Positions and volumes may be off; check for missing files."));
  }
  const std::vector<double> last = Frame(geometry).ToIndex(series.back().geometry.origin);
  if (std::hypot(last[0], last[1]) > 0.5)
  {
    remarks.warnings.push_back(
      Text("The slices of ",
           folder,
           " are sheared, as by a gantry tilt, and were stacked straight. Resample them for true positions."));
  }
  return geometry;
}
} // namespace

Volume
ReadDicomFolder(const std::string & folder, const std::string & wanted, Remarks & remarks)
{
  Series series = Choose(FindSeries(folder, remarks), wanted);
  std::stable_sort(series.begin(), series.end(), [](const Volume & a, const Volume & b) {
    return Height(a.geometry) < Height(b.geometry);
  });
  Volume volume = series[0];
  volume.geometry = Stack(series, folder, remarks);
  // Each slice has its own slope and intercept, and so its own type.
  if (std::any_of(series.begin(), series.end(), [&](const Volume & slice) {
        return slice.scalar != volume.scalar || slice.scalar == Scalar::Double;
      }))
  {
    volume.scalar = Scalar::Float;
  }
  Allocate(volume);
  char * next = volume.Data<char>();
  for (Volume slice : series)
  {
    const itk::ImageIOBase::Pointer io = MakeImageIO(Format::Dicom);
    io->SetFileName(slice.name);
    io->ReadImageInformation();
    io->SetIORegion(WholeRegion(*io));
    Allocate(slice);
    io->Read(slice.pixels.get());
    slice = slice.As(volume.scalar);
    next = std::copy_n(slice.Data<char>(), slice.Bytes(), next);
  }
  return volume;
}
} // namespace varseg
