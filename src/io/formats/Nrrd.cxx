// SPDX-License-Identifier: Apache-2.0
// NRRD, read by Teem itself: ITK's reader ignores units, and that of 5.2 turns some spaces wrongly.

#include "grid/Message.h"
#include "io/Space.h"
#include "io/TextFile.h"
#include "io/formats/ItkFile.h"

#include "NrrdIO.h"
#include "itkNrrdImageIO.h"

#include <numeric>
#include <utility>

namespace varseg
{
namespace
{
using NrrdPointer = std::shared_ptr<Nrrd>;

/** Teem's messages run from the general to the cause, a line each. */
[[noreturn]] void
FailInTeem()
{
  const std::unique_ptr<char, void (*)(void *)> all(biffGetDone(NRRD), std::free);
  const std::string                             text = Trimmed(all ? all.get() : "");
  if (text.find("bzip2") != std::string::npos)
  {
    throw Advice("it is compressed with bzip2, which ITK's NRRD library lacks. Save it with gzip or raw encoding");
  }
  const std::string last = text.substr(text.rfind('\n') + 1);
  Fail(Trimmed(last.substr(last.find(':') + 1, 200)));
}

NrrdPointer
LoadNrrd(const std::string & path, bool isHeaderOnly)
{
  NrrdPointer                        nrrd(nrrdNew(), nrrdNuke);
  const std::shared_ptr<NrrdIoState> state(nrrdIoStateNew(), nrrdIoStateNix);
  state->skipData = isHeaderOnly;
  if (nrrdLoad(nrrd.get(), path.c_str(), state.get()) != 0)
  {
    FailInTeem();
  }
  return nrrd;
}

/** What makes each coordinate of a space one of LPS. The spaces without anatomy are left as they are. */
double
SignInLps(int space, std::size_t row)
{
  const bool isRas = space == nrrdSpaceRightAnteriorSuperior || space == nrrdSpaceRightAnteriorSuperiorTime;
  const bool isLas = space == nrrdSpaceLeftAnteriorSuperior || space == nrrdSpaceLeftAnteriorSuperiorTime;
  return (row == 0 && isRas) || (row == 1 && (isRas || isLas)) ? -1.0 : 1.0;
}

class NrrdReader : public Reader
{
public:
  explicit NrrdReader(const Reading & reading)
    : m_Reading(reading)
    , m_Header(LoadNrrd(reading.path, true))
  {}

  Volume
  ReadHeader() override
  {
    SortAxes();
    if (m_Header->type < nrrdTypeChar || m_Header->type > nrrdTypeDouble)
    {
      throw Advice("its voxels are blocks, not numbers. Give an image");
    }
    Volume volume;
    volume.scalar = static_cast<Scalar>(m_Header->type - nrrdTypeChar);
    volume.geometry = m_Header->spaceDim > 0 ? GridInSpace() : GridWithoutSpace();
    ReadUnits(volume);
    if (m_Channels)
    {
      const NrrdAxisInfo & axis = m_Header->axis[*m_Channels];
      volume.channels = static_cast<unsigned int>(std::min<std::size_t>(axis.size, 1 << 30));
      volume.hasAlpha = axis.kind == nrrdKind4Color || axis.kind == nrrdKindRGBAColor;
      volume.isColor = volume.hasAlpha || axis.kind == nrrdKind3Color || axis.kind == nrrdKindRGBColor;
    }
    for (unsigned int place = 0; place < nrrdKeyValueSize(m_Header.get()); ++place)
    {
      volume.fields[m_Header->kvp[2 * place]] = m_Header->kvp[2 * place + 1];
    }
    return volume;
  }

  void
  ReadVoxels(Volume & volume) override
  {
    volume.pixels.reset();
    NrrdPointer               nrrd = LoadNrrd(m_Reading.path, false);
    std::vector<unsigned int> order = m_Axes;
    if (m_Channels)
    {
      order.insert(order.begin(), *m_Channels);
    }
    if (!std::is_sorted(order.begin(), order.end()))
    {
      const NrrdPointer stored = std::exchange(nrrd, NrrdPointer(nrrdNew(), nrrdNuke));
      if (nrrdAxesPermute(nrrd.get(), stored.get(), order.data()) != 0)
      {
        FailInTeem();
      }
    }
    if (nrrdElementNumber(nrrd.get()) * nrrdElementSize(nrrd.get()) != volume.Bytes())
    {
      Fail("it changed while it was read");
    }
    volume.pixels = std::shared_ptr<void>(nrrd, nrrd->data);
  }

private:
  bool
  IsInSpace(unsigned int axis) const
  {
    return m_Header->spaceDim > 0 && std::isfinite(m_Header->axis[axis].spaceDirection[0]);
  }

  /** Slicer calls the axis of a sequence or a multi-volume a list, and says in further fields what it counts. */
  bool
  IsSequence(unsigned int axis) const
  {
    const auto has = [&](const std::string & key) {
      return std::unique_ptr<char, void (*)(void *)>(nrrdKeyValueGet(m_Header.get(), key.c_str()), std::free) !=
             nullptr;
    };
    return m_Header->axis[axis].kind == nrrdKindList && !has("Segment0_ID") &&
           (has(Text("axis ", axis, " index values")) || has(Text("axis ", axis, " index type")) ||
            has("MultiVolume.NumberOfFrames") || HasEnding(m_Reading.path, ".seq.nrrd") ||
            HasEnding(m_Reading.path, ".seq.nhdr"));
  }

  /** The axes of space first, then time; one other axis holds the channels. */
  void
  SortAxes()
  {
    std::vector<unsigned int> all(m_Header->dim);
    std::iota(all.begin(), all.end(), 0U);
    const auto rest = std::stable_partition(all.begin(), all.end(), [&](unsigned int axis) { return IsInSpace(axis); });
    m_SpaceAxes = rest - all.begin();
    for (const unsigned int axis : all)
    {
      const int kind = m_Header->axis[axis].kind;
      // Beside axes with directions, one without a kind is a list if it comes first.
      if (IsInSpace(axis) || nrrdKindIsDomain(kind) || IsSequence(axis) ||
          (kind == nrrdKindUnknown && (m_SpaceAxes == 0 || axis > 0)))
      {
        m_Axes.push_back(axis);
      }
      else if (std::exchange(m_Channels, axis))
      {
        throw Advice("more than one of its axes holds channels. Save it with one");
      }
    }
  }

  Geometry
  GridWithoutSpace() const
  {
    Geometry grid = WithDimension({}, m_Axes.size());
    for (std::size_t place = 0; place < m_Axes.size(); ++place)
    {
      const NrrdAxisInfo & axis = m_Header->axis[m_Axes[place]];
      const bool           isCell = axis.center != nrrdCenterNode;
      const double         spread = (axis.max - axis.min) / (static_cast<double>(axis.size) - !isCell);
      const double         step = std::isnormal(axis.spacing) ? axis.spacing : std::isnormal(spread) ? spread : 1.0;
      grid.size[place] = axis.size;
      grid.spacing[place] = std::abs(step);
      grid.direction[place * m_Axes.size() + place] = std::copysign(1.0, step);
      grid.origin[place] = std::isfinite(axis.min) ? axis.min + (isCell ? step / 2 : 0.0) : 0.0;
    }
    return grid;
  }

  Geometry
  GridInSpace() const
  {
    const std::size_t rows = m_Header->spaceDim;
    Geometry          grid = GridWithoutSpace();
    // A slice in a volume's space gets the axis that it lacks, ahead of any time.
    if (m_SpaceAxes == 2 && rows == 3)
    {
      grid = WithDimension(grid, m_Axes.size() + 1);
      std::rotate(grid.size.begin() + 2, grid.size.end() - 1, grid.size.end());
      std::rotate(grid.spacing.begin() + 2, grid.spacing.end() - 1, grid.spacing.end());
    }
    else if (m_SpaceAxes > rows || (m_SpaceAxes > 0 && m_SpaceAxes < std::min<std::size_t>(rows, 3)))
    {
      Fail("it has ", m_SpaceAxes, " axes in a space of ", rows);
    }
    const std::size_t axes = grid.size.size();
    for (std::size_t row = 0; row < std::min(rows, axes); ++row)
    {
      const double sign = SignInLps(m_Header->space, row);
      grid.origin[row] = std::isfinite(m_Header->spaceOrigin[row]) ? sign * m_Header->spaceOrigin[row] + 0.0 : 0.0;
      grid.direction[row * axes + row] *= sign;
      for (std::size_t place = 0; place < m_SpaceAxes; ++place)
      {
        const double * step = m_Header->axis[m_Axes[place]].spaceDirection;
        grid.spacing[place] = std::sqrt(std::inner_product(step, step + rows, step, 0.0));
        grid.direction[row * axes + place] = sign * step[row] / grid.spacing[place] + 0.0;
      }
    }
    if (m_SpaceAxes == 2 && rows == 3)
    {
      const Affine  plane = AffineOf(grid);
      const Vector3 normal = Normalized(Cross(plane.steps[0], plane.steps[1]));
      for (std::size_t row = 0; row < 3; ++row)
      {
        grid.direction[row * axes + 2] = normal[row];
      }
    }
    return grid;
  }

  void
  ReadUnits(Volume & volume) const
  {
    Vector3 millimeters{ 1.0, 1.0, 1.0 };
    bool    isStated = false;
    for (std::size_t row = 0; row < 3; ++row)
    {
      const char * ofAxis = row < m_Axes.size() ? m_Header->axis[m_Axes[row]].units : nullptr;
      const char * unit = m_Header->spaceUnits[row] ? m_Header->spaceUnits[row] : ofAxis;
      if (const auto known = MillimetersPer(unit ? unit : ""))
      {
        millimeters[row] = *known;
        isStated = true;
      }
      else if (row == 0 && unit && !Trimmed(unit).empty() && Lowered(unit).rfind("pix", 0) != 0)
      {
        m_Reading.remarks.warnings.push_back(Text("The unit \"",
                                                  std::string(unit).substr(0, 40),
                                                  "\" of ",
                                                  m_Reading.path,
                                                  " is not known, and was taken as mm."));
      }
    }
    if (isStated)
    {
      ApplyUnits(volume, millimeters);
    }
  }

  Reading                     m_Reading;
  NrrdPointer                 m_Header;
  std::vector<unsigned int>   m_Axes;
  std::size_t                 m_SpaceAxes{ 0 };
  std::optional<unsigned int> m_Channels;
};

/** ITK's writer would take the last axis for a fourth of space, and so lose the patient's. */
void
WriteWithList(const std::string & path, const Volume & volume)
{
  const Geometry &   grid = volume.geometry;
  const unsigned int axes = volume.Dimension() - 1;
  const NrrdPointer  nrrd(nrrdNew(), nrrdNix);
  if (nrrdWrap_nva(
        nrrd.get(), volume.pixels.get(), nrrdTypeChar + static_cast<int>(volume.scalar), axes + 1, grid.size.data()) !=
        0 ||
      (axes == 3 ? nrrdSpaceSet(nrrd.get(), nrrdSpaceLeftPosteriorSuperior)
                 : nrrdSpaceDimensionSet(nrrd.get(), axes)) != 0)
  {
    FailInTeem();
  }
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    nrrd->spaceOrigin[axis] = grid.origin[axis];
    nrrd->axis[axis].kind = nrrdKindDomain;
    for (unsigned int row = 0; row < axes; ++row)
    {
      nrrd->axis[axis].spaceDirection[row] = grid.spacing[axis] * grid.direction[row * (axes + 1) + axis];
    }
  }
  nrrd->axis[axes].kind = nrrdKindList;
  const std::shared_ptr<NrrdIoState> state(nrrdIoStateNew(), nrrdIoStateNix);
  state->encoding = nrrdEncodingGzip;
  state->zlibLevel = 1;
  if (nrrdSave(path.c_str(), nrrd.get(), state.get()) != 0)
  {
    FailInTeem();
  }
}

std::string
ObjectionOfNrrd(const std::string & path, const Contents & contents)
{
  if (!HasEnding(path, ".seg.nrrd"))
  {
    return "";
  }
  if (!contents.isLabels)
  {
    return "a segmentation cannot hold this output's real numbers or channels";
  }
  if (contents.lowest < 0)
  {
    return Text("a segmentation cannot hold the label ", contents.lowest);
  }
  return contents.image.Dimension() > 3 ? "a segmentation has at most three axes" : "";
}
} // namespace

Format
NrrdFormat()
{
  Format format{ "NRRD", { ".nrrd", ".nhdr" }, nullptr, Open<NrrdReader>, ObjectionOfNrrd };
  format.recognizes = [](const std::string & head) { return head.rfind("NRRD000", 0) == 0; };
  format.write = [](const std::string & path, const Volume & volume) {
    volume.endsInList ? WriteWithList(path, volume) : WriteWithItk(*itk::NrrdImageIO::New(), path, volume);
  };
  format.needsReadingBack = true;
  return format;
}
} // namespace varseg
