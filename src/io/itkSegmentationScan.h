/*=========================================================================
 *
 *  Copyright The VariationalSegmentation developers
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkSegmentationScan_h
#define itkSegmentationScan_h

#include "itkInteractiveSegmentationOptions.h"
#include "itkVariationalSegmentationImageFilter.hxx"
#include "VariationalSegmentationIOExport.h"

#include <array>

// The CMake target defines where the program varseg-io is installed.
#ifndef VARSEG_IO_PROGRAM
#  define VARSEG_IO_PROGRAM ""
#endif

namespace itk
{
/** Which part of a file to read, as the command's options of the same names say. */
struct SegmentationScanOptions
{
  std::string series;
  /** "sform" or "qform"; or empty. */
  std::string             niftiForm;
  AutoValue<unsigned int> timePoint;
  AutoValue<unsigned int> channel;
  /** Asked often during this and later reads. Once it is true, the call throws ProcessAborted. */
  std::function<bool()> isAborted;
};

/** How objects are shown, under their labels. */
struct SegmentationCaptions
{
  /** In UTF-8. */
  std::map<std::int64_t, std::string> names;
  /** Red, green and blue. */
  std::map<std::int64_t, std::array<std::uint8_t, 3>> colors;
};

/** What a marks file holds. */
struct SegmentationSavedMarks
{
  /** For InteractiveSegmentationImageFilter::SetOptions. SegmentationEditor::Open takes their steps and snapshot. */
  InteractiveSegmentationOptions options;
  SegmentationCaptions           captions;
};

/** \class SegmentationScan
 * \brief An image file or DICOM folder, and the files that go with it, read and written as the varseg command does.
 *
 * It keeps what an itk::Image cannot: the DICOM frames that a SEG refers to, and a NIfTI's two transforms. Paths are
 * UTF-8. A bad file throws an ExceptionObject that names it, and a failed write leaves an earlier file whole. Use a
 * scan from one thread at a time; different scans work side by side.
 *
 * It is in the library VariationalSegmentation::IO. That runs the formats' libraries in the program varseg-io, which
 * it seeks beside the running program and then where it was installed.
 *
 * \ingroup VariationalSegmentation */
class VariationalSegmentationIO_EXPORT SegmentationScan
{
public:
  explicit SegmentationScan(const std::string &             path,
                            const SegmentationScanOptions & options = SegmentationScanOptions())
    : SegmentationScan(path, options, VARSEG_IO_PROGRAM)
  {}
  SegmentationScan(SegmentationScan &&) noexcept;
  SegmentationScan &
  operator=(SegmentationScan &&) noexcept;
  ~SegmentationScan();

  unsigned int
  GetDimension() const;
  unsigned int
  GetNumberOfChannels() const;

  /** A copy, of the scan's dimension and channels. Refuses a pixel type that cannot hold the values; float holds any.
   */
  template <typename TImage>
  typename TImage::Pointer
  GetImage() const
  {
    return Copy<TImage>(this->GetView());
  }

  /** A mask or start on the scan's grid, as for --mask: non-zero is inside. `segments` picks those of a segmentation.
   */
  template <typename TImage>
  typename TImage::Pointer
  ReadMask(const std::string & path, const std::vector<std::string> & segments = std::vector<std::string>())
  {
    return Copy<TImage>(this->Place(path, segments, true));
  }
  /** The same for seeds or other labels, as for --seeds: the lowest value is a segmentation's first segment. */
  template <typename TImage>
  typename TImage::Pointer
  ReadSeeds(const std::string & path, const std::vector<std::string> & segments = std::vector<std::string>())
  {
    return Copy<TImage>(this->Place(path, segments, false));
  }

  /** The same for a label map, as for --objects: its values stay as they are. `captions` gets a segmentation's names
   * and colours. */
  template <typename TImage>
  typename TImage::Pointer
  ReadObjects(const std::string & path, SegmentationCaptions & captions)
  {
    return Copy<TImage>(this->PlaceObjects(path, captions));
  }

  /** With `replay`, the saved voxels are left out, so that the filter segments again from the marks. */
  SegmentationSavedMarks
  ReadMarks(const std::string & path, bool replay = false);
  /** The options hold the steps and their snapshot, as the filter's GetResolvedOptions does after an update. */
  void
  WriteMarks(const std::string & path, const SegmentationSavedMarks & marks);

  /** Labels on the scan's grid, in the format of the path's ending. A .dcm is a DICOM SEG that refers to the scan. */
  template <typename TLabelImage>
  void
  WriteLabels(const std::string &          path,
              const TLabelImage *          labels,
              const SegmentationCaptions & captions = SegmentationCaptions())
  {
    this->WriteView(path, labels ? varseg::ViewOf(*labels) : varseg::ImageView(), captions);
  }

  /** Reasons to doubt a result, and harmless things that were done to the files. Both grow with each call. */
  const std::vector<std::string> &
  GetWarnings() const;
  const std::vector<std::string> &
  GetNotices() const;

private:
  struct State;

  /** Pixels, and what keeps them alive. */
  struct Pixels
  {
    varseg::ImageView     view;
    std::shared_ptr<void> owner;
  };

  SegmentationScan(const std::string & path, const SegmentationScanOptions & options, const char * installedProgram);

  Pixels
  GetView() const;
  Pixels
  Place(const std::string & path, const std::vector<std::string> & segments, bool isMask);
  Pixels
  PlaceObjects(const std::string & path, SegmentationCaptions & captions);
  void
  WriteView(const std::string & path, const varseg::ImageView & labels, const SegmentationCaptions & captions);
  static void
  Convert(const Pixels & pixels, varseg::Scalar scalar, void * converted);

  template <typename TImage>
  static typename TImage::Pointer
  Copy(const Pixels & pixels)
  {
    constexpr unsigned int         axes = TImage::ImageDimension;
    const varseg::Geometry &       grid = pixels.view.geometry;
    const typename TImage::Pointer image = TImage::New();
    image->SetNumberOfComponentsPerPixel(pixels.view.channels);
    if (grid.size.size() != axes || image->GetNumberOfComponentsPerPixel() != pixels.view.channels)
    {
      itkGenericExceptionMacro("The image has " << grid.size.size() << " axes and " << pixels.view.channels
                                                << " channels. Ask for an image type with as many.");
    }
    typename TImage::SizeType      size;
    typename TImage::DirectionType direction;
    std::copy(grid.size.begin(), grid.size.end(), size.begin());
    direction.GetVnlMatrix().copy_in(grid.direction.data());
    image->SetRegions(size);
    image->SetSpacing(grid.spacing.data());
    image->SetOrigin(grid.origin.data());
    image->SetDirection(direction);
    image->Allocate();
    Convert(pixels, varseg::ViewOf(*image).scalar, image->GetBufferPointer());
    return image;
  }

  std::unique_ptr<State> m_State;
};
} // namespace itk

#endif
