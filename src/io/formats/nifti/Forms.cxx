// SPDX-License-Identifier: Apache-2.0
// Where a NIfTI's voxels lie: by its sform, a general matrix, or its qform, a rotation and the spacings. Both are RAS.

#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/Format.h"
#include "io/Space.h"
#include "io/formats/nifti/Header.h"

#include "nifti1_io.h"

namespace varseg
{
namespace
{
std::vector<std::size_t>
GridSizeOf(const NiftiHeader & header)
{
  const double axes = header.Get(NiftiHeader::Dimensions);
  if (axes < 1 || axes > 7)
  {
    Fail("its header claims ", axes, " axes");
  }
  std::vector<std::size_t> size;
  for (std::size_t axis = 1; axis <= static_cast<std::size_t>(axes); ++axis)
  {
    // Some writers leave 0 for an axis that they do not use.
    const double length = header.Get(NiftiHeader::Dimensions, axis);
    size.push_back(static_cast<std::size_t>(std::clamp(length, length == 0 && axis > 3 ? 1.0 : 0.0, 1e15)));
    if (axis > 5 && size.back() != 1)
    {
      throw Advice("it uses a sixth or seventh axis, as CIFTI does, so it is no image. Give a volume");
    }
  }
  // The fifth axis holds channels. ITK pads a plane of vectors up to it.
  const bool isVector = size.size() > 4 && header.Get(NiftiHeader::Intent) == NIFTI_INTENT_VECTOR;
  size.resize(std::min<std::size_t>(size.size(), 4));
  while (size.size() > (isVector ? 2 : 3) && size.back() == 1)
  {
    size.pop_back();
  }
  return size;
}

double
SpacingOf(const NiftiHeader & header, std::size_t axis)
{
  const double spacing = std::abs(header.Get(NiftiHeader::Spacings, axis + 1));
  return std::isnormal(spacing) ? spacing : 1.0;
}

Affine
Diagonal(const NiftiHeader & header)
{
  Affine affine;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    affine.steps[axis][axis] = SpacingOf(header, axis);
  }
  return affine;
}

std::optional<Affine>
SformOf(const NiftiHeader & header, std::size_t axes)
{
  Affine affine;
  for (std::size_t entry = 0; entry < 12; ++entry)
  {
    (entry % 4 < 3 ? affine.steps[entry % 4] : affine.origin)[entry / 4] = header.Get(NiftiHeader::Sform, entry);
  }
  if (axes < 3 && Length(affine.steps[2]) == 0.0)
  {
    affine.steps[2] = Normalized(Cross(affine.steps[0], affine.steps[1]));
  }
  return header.Get(NiftiHeader::SformCode) > 0 && affine.SpansVolume() ? std::optional(affine.Turned()) : std::nullopt;
}

std::optional<Affine>
QformOf(const NiftiHeader & header)
{
  const auto triple = [&](std::size_t first) {
    const auto entry = [&](std::size_t place) { return header.Get(NiftiHeader::Qform, first + place); };
    return Vector3{ entry(0), entry(1), entry(2) };
  };
  // Near half a turn the first entry is lost to rounding; the bound is the standard's own.
  const double  rest = 1.0 - Inner(triple(0), triple(0));
  const double  cosine = rest < 1e-7 ? 0.0 : std::sqrt(rest);
  const Vector3 sine = rest < 1e-7 ? Normalized(triple(0)) : triple(0);
  Affine        affine = Diagonal(header);
  affine.steps[2][2] *= header.Get(NiftiHeader::Spacings) < 0 ? -1.0 : 1.0;
  for (Vector3 & step : affine.steps)
  {
    step = step + 2.0 * Cross(sine, Cross(sine, step) + cosine * step);
  }
  affine.origin = triple(3);
  return header.Get(NiftiHeader::QformCode) > 0 && affine.SpansVolume() ? std::optional(affine.Turned()) : std::nullopt;
}

/** Without a form, nibabel centres the grid and runs its first axis to the left. */
Affine
Centered(const NiftiHeader & header, std::vector<std::size_t> size)
{
  size.resize(3, 1);
  Affine affine = Diagonal(header);
  affine.steps[1] = -1.0 * affine.steps[1];
  affine.origin = affine({ 0.5 - 0.5 * size[0], 0.5 - 0.5 * size[1], 0.5 - 0.5 * size[2] });
  return affine;
}

Geometry
GridByForm(const NiftiHeader & header, const std::vector<std::size_t> & size, const Affine & form)
{
  Geometry grid = GridOf(size, form);
  for (std::size_t axis = 0; axis < std::min<std::size_t>(grid.size.size(), 3); ++axis)
  {
    // Where the two agree, the stated spacing is the less rounded.
    if (std::abs(grid.spacing[axis] / SpacingOf(header, axis) - 1.0) < 1e-4)
    {
      grid.spacing[axis] = SpacingOf(header, axis);
    }
  }
  if (size.size() > 3)
  {
    const int unit = static_cast<int>(header.Get(NiftiHeader::Units)) & 0x38;
    grid.spacing[3] = SpacingOf(header, 3) * (unit == NIFTI_UNITS_MSEC ? 1e-3 : unit == NIFTI_UNITS_USEC ? 1e-6 : 1.0);
  }
  return grid;
}

double
LargestShift(const Affine & a, const Affine & b, std::vector<std::size_t> size)
{
  size.resize(3, 1);
  double shift = 0.0;
  for (int corner = 0; corner < 8; ++corner)
  {
    const auto    at = [&](int axis) { return (corner >> axis & 1) * (static_cast<double>(size[axis]) - 1.0); };
    const Vector3 index{ at(0), at(1), at(2) };
    shift = std::max(shift, Length(a(index) - b(index)));
  }
  return shift;
}

std::optional<double>
MillimetersOf(const NiftiHeader & header)
{
  const int unit = static_cast<int>(header.Get(NiftiHeader::Units)) & 0x07;
  return MillimetersPer(unit == NIFTI_UNITS_METER    ? "m"
                        : unit == NIFTI_UNITS_MM     ? "mm"
                        : unit == NIFTI_UNITS_MICRON ? "um"
                                                     : "");
}

void
ChooseForm(Volume & volume, const NiftiHeader & header, const std::string & form, Remarks & remarks)
{
  const std::vector<std::size_t> size = GridSizeOf(header);
  const std::optional<Affine>    sform = SformOf(header, size.size());
  const std::optional<Affine>    qform = QformOf(header);
  if (!sform && header.Get(NiftiHeader::SformCode) > 0 && qform)
  {
    remarks.warnings.push_back("The sform of " + volume.name + " is singular or not finite, so its qform was taken.");
  }
  if (!sform && !qform)
  {
    if (header.Get(NiftiHeader::SformCode) > 0 || header.Get(NiftiHeader::QformCode) > 0)
    {
      Fail("its affine is singular or not finite");
    }
    volume.geometry = GridByForm(header, size, Diagonal(header));
    volume.otherGrids = { GridByForm(header, size, Centered(header, size)) };
    return;
  }
  // Alone, a shear is as likely the result of a registration as the tilt of a gantry, and ITK's programs refuse it.
  if (!qform && sform->IsSheared() && form != "sform")
  {
    throw Advice("its sform is sheared, and it has no qform. Resample it onto a square grid, or give --nifti-form "
                 "sform to work on the sheared one");
  }
  const bool takesQform = qform && (form == "qform" || !sform);
  volume.geometry = GridByForm(header, size, takesQform ? *qform : *sform);
  if (!sform || !qform)
  {
    return;
  }
  volume.otherGrids = { GridByForm(header, size, takesQform ? *sform : *qform) };
  const double shift = LargestShift(*sform, *qform, size);
  if (shift > 0.25 * std::min({ Length(sform->steps[0]), Length(sform->steps[1]), Length(sform->steps[2]) }))
  {
    // No qform can follow a shear, so that is no cause for doubt.
    (sform->IsSheared() && !takesQform ? remarks.notices : remarks.warnings)
      .push_back(Text("The sform and qform of ",
                      volume.name,
                      " differ by up to ",
                      shift * MillimetersOf(header).value_or(1.0),
                      " mm. The ",
                      takesQform ? "qform" : "sform",
                      " was taken; --nifti-form ",
                      takesQform ? "sform" : "qform",
                      " takes the other. A mask on either's grid fits."));
  }
}

void
CopyPlacement(const NiftiHeader & source, NiftiHeader & header)
{
  const std::pair<NiftiHeader::Field, std::size_t> fields[] = {
    { NiftiHeader::Spacings, 8 },  { NiftiHeader::Units, 1 },     { NiftiHeader::TimeOffset, 1 },
    { NiftiHeader::QformCode, 1 }, { NiftiHeader::SformCode, 1 }, { NiftiHeader::Qform, 6 },
    { NiftiHeader::Sform, 12 }
  };
  for (const auto & [field, count] : fields)
  {
    for (std::size_t place = 0; place < count; ++place)
    {
      const double value = source.Get(field, place);
      header.Set(field, field == NiftiHeader::Spacings && !std::isnormal(value) ? 1.0 : value, place);
    }
  }
}
} // namespace

void
PlaceByNiftiHeader(Volume & volume, const std::string & form, Remarks & remarks)
{
  const NiftiHeader header(volume.niftiHeader);
  volume.otherGrids.clear();
  ChooseForm(volume, header, form, remarks);
  const Geometry bare = volume.geometry;
  if (const auto unit = MillimetersOf(header))
  {
    ApplyUnits(volume, { *unit, *unit, *unit });
  }
  if (bare.origin != volume.geometry.origin)
  {
    // ITK 5.2 converts the spacing alone.
    volume.otherGrids.emplace_back(volume.geometry).origin = bare.origin;
  }
}

void
PlaceHeldNifti(Volume & volume, const std::string & form, Remarks & remarks)
try
{
  const std::size_t voxels = VoxelCount(volume.geometry);
  PlaceByNiftiHeader(volume, form, remarks);
  if (VoxelCount(volume.geometry) != voxels)
  {
    Fail("its header does not describe its array");
  }
}
catch (const Error & error)
{
  Fail("Cannot use ", volume.name, ": ", error.what(), ".");
}

void
SetNiftiPlacement(NiftiHeader & header, const Volume & volume)
{
  if (!volume.niftiHeader.empty())
  {
    CopyPlacement(NiftiHeader(volume.niftiHeader), header);
    return;
  }
  const Affine affine = AffineOf(volume.geometry).Turned();
  // A qform cannot shear. Left to itself it would turn the slices; instead they keep their axes, and are stacked
  // square.
  Affine        square = affine;
  const Vector3 normal = Normalized(Cross(affine.steps[0], affine.steps[1]));
  square.steps[2] = std::copysign(Length(affine.steps[2]), Inner(normal, affine.steps[2])) * normal;
  mat44 matrix{};
  for (std::size_t entry = 0; entry < 12; ++entry)
  {
    const auto entryOf = [=](const Affine & form) {
      return (entry % 4 < 3 ? form.steps[entry % 4] : form.origin)[entry / 4];
    };
    header.Set(NiftiHeader::Sform, entryOf(affine), entry);
    matrix.m[entry / 4][entry % 4] = static_cast<float>(entryOf(square));
  }
  std::array<float, 7> q{};
  nifti_mat44_to_quatern(matrix, &q[0], &q[1], &q[2], &q[3], &q[4], &q[5], nullptr, nullptr, nullptr, &q[6]);
  header.Set(NiftiHeader::Spacings, q[6]);
  for (std::size_t place = 0; place < 7; ++place)
  {
    header.Set(NiftiHeader::Spacings, place < volume.Dimension() ? volume.geometry.spacing[place] : 1.0, place + 1);
  }
  for (std::size_t place = 0; place < 6; ++place)
  {
    header.Set(NiftiHeader::Qform, q[place], place);
  }
  header.Set(NiftiHeader::QformCode, NIFTI_XFORM_SCANNER_ANAT);
  header.Set(NiftiHeader::SformCode, NIFTI_XFORM_SCANNER_ANAT);
  header.Set(NiftiHeader::Units, NIFTI_UNITS_MM | NIFTI_UNITS_SEC);
}
} // namespace varseg
