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
#ifndef itkSegmentationMeasures_h
#define itkSegmentationMeasures_h

#include "itkVariationalSegmentationImageFilter.hxx"

namespace itk
{
/** The choices of MeasureSegmentation. */
struct SegmentationMeasureOptions
{
  /** The labels to measure, each of which must have voxels. Empty takes all. */
  std::vector<std::int64_t> labels;
  /** How far apart two boundaries may lie and still agree, for the surface Dice. */
  double tolerance{ 2.0 };
  /** The labels' axis that axial slices lie across. By default it is the one nearest to the third physical axis. */
  AutoValue<unsigned int> sliceAxis;
  /** 0 is ITK's default. The results do not depend on it. */
  unsigned int threads{ 0 };
};

/** One object in one frame. Lengths are physical, and a measure that is not defined is NaN. */
struct SegmentationMeasures
{
  std::int64_t label{ 0 };
  /** The place on the fourth axis, from 0. */
  std::size_t frame{ 0 };
  std::size_t voxels{ 0 };
  /** The voxels' count times the volume of one. */
  double volume{ 0.0 };
  /** By Crofton's formula, so that it has no staircase. In 2-D it is the perimeter. */
  double surfaceArea{ 0.0 };
  /** The mean of the voxels' centres, with a number for each axis of space. Empty if there are no voxels. */
  std::vector<double> centroid;
  /** The largest distance between two voxels' centres. */
  double longestDiameter{ std::numeric_limits<double>::quiet_NaN() };
  /** The same within one axial slice, and the object's width across that line on that slice. */
  double longAxis{ std::numeric_limits<double>::quiet_NaN() };
  double shortAxis{ std::numeric_limits<double>::quiet_NaN() };

  /** Of the image's voxels whose centres lie in the object. Several channels count with their mean. */
  double mean{ std::numeric_limits<double>::quiet_NaN() };
  double standardDeviation{ std::numeric_limits<double>::quiet_NaN() };
  double minimum{ std::numeric_limits<double>::quiet_NaN() };
  double median{ std::numeric_limits<double>::quiet_NaN() };
  double maximum{ std::numeric_limits<double>::quiet_NaN() };

  /** These need a reference. Distances run between the centres of both objects' boundary voxels. */
  double referenceVolume{ std::numeric_limits<double>::quiet_NaN() };
  double dice{ std::numeric_limits<double>::quiet_NaN() };
  double surfaceDice{ std::numeric_limits<double>::quiet_NaN() };
  double meanSurfaceDistance{ std::numeric_limits<double>::quiet_NaN() };
  /** The larger of the two directions' 95th percentiles. */
  double hausdorff95{ std::numeric_limits<double>::quiet_NaN() };
  double hausdorff{ std::numeric_limits<double>::quiet_NaN() };
};

/** What MeasureSegmentation finds. */
struct SegmentationTable
{
  /** By rising label, and within a label by frame. */
  std::vector<SegmentationMeasures> rows;
  /** Reasons to doubt a row, and harmless things that were done. */
  std::vector<std::string> warnings;
  std::vector<std::string> notices;
};
} // namespace itk

namespace varseg
{
/** A reference without axes is none. */
VariationalSegmentation_EXPORT itk::SegmentationTable
                               MeasureViews(const ImageView &                       image,
                                            const ImageView &                       labels,
                                            const ImageView &                       reference,
                                            const itk::SegmentationMeasureOptions & options);
} // namespace varseg

namespace itk
{
/** The size, shape and intensities of each label other than 0, and its agreement with the same label of a reference.
 *
 * The images must be up to date, and may each have a grid of their own in the same physical space. Shapes are measured
 * on the labels' grid, and intensities on the image's. A fourth axis is time, and an image without one serves every
 * frame. Bad input throws an ExceptionObject that names it.
 *
 * \ingroup VariationalSegmentation */
template <typename TImage, typename TLabelImage>
SegmentationTable
MeasureSegmentation(const TImage *                                 image,
                    const TLabelImage *                            labels,
                    const ImageBase<TLabelImage::ImageDimension> * reference = nullptr,
                    const SegmentationMeasureOptions &             options = SegmentationMeasureOptions())
{
  if (!image || !labels)
  {
    itkGenericExceptionMacro("The image or the labels to measure are null. Give both.");
  }
  try
  {
    return varseg::MeasureViews(varseg::ViewOf(*image),
                                varseg::ViewOf(*labels),
                                reference ? varseg::ViewOfScalars(*reference, "reference") : varseg::ImageView(),
                                options);
  }
  catch (const varseg::Error & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, error.what(), "MeasureSegmentation");
  }
}
} // namespace itk

#endif
