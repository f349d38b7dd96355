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
#ifndef itkVariationalSegmentationImageFilter_h
#define itkVariationalSegmentationImageFilter_h

#include "itkImageToImageFilter.h"
#include "itkVariationalSegmentationMacro.h"
#include "itkVariationalSegmentationTypes.h"
#include "itkVectorImage.h"

#include <algorithm>
#include <functional>

namespace varseg
{
struct Job;
} // namespace varseg

namespace itk
{
/** \class VariationalSegmentationImageFilter
 * \brief What the module's segmentation filters have in common.
 *
 * The input has scalar, RGB or vector pixels and two or more axes. Output 0 holds the labels. Further inputs, such as
 * the MaskImage, are scalar images of any pixel type on the input's grid, or on a larger part of that grid. Only the
 * mask's non-zero voxels (or those with a value given to AddMaskLabel) are segmented; the output is 0 elsewhere.
 *
 * Lengths and volumes are physical. The result is the same to the bit for any number of threads. A filter sends
 * ProgressEvent and IterationEvent, obeys AbortGenerateData and prints nothing: read the warnings in GetSummary().
 *
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage, typename TOptions>
class ITK_TEMPLATE_EXPORT VariationalSegmentationImageFilter : public ImageToImageFilter<TInputImage, TLabelImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(VariationalSegmentationImageFilter);

  using Self = VariationalSegmentationImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TLabelImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension >= 2, "the image needs at least two axes");
  static_assert(ImageDimension == TLabelImage::ImageDimension, "the labels need as many axes as the image");

  using OptionsType = TOptions;
  using LabelImageType = TLabelImage;
  using RealImageType = Image<float, ImageDimension>;
  using RealVectorImageType = VectorImage<float, ImageDimension>;

  const char *
  GetNameOfClass() const override
  {
    return "VariationalSegmentationImageFilter";
  }

  itkSegmentationInputMacro(MaskImage);
  void
  AddMaskLabel(std::int64_t label)
  {
    m_Options.maskLabels.push_back(label);
    this->Modified();
  }
  void
  ClearMaskLabels()
  {
    this->Assign(m_Options.maskLabels, {});
  }
  const std::vector<std::int64_t> &
  GetMaskLabels() const
  {
    return m_Options.maskLabels;
  }

  /** Automatic options take the published method's values. */
  itkSegmentationOptionMacro(Paper, bool, paper);
  itkBooleanMacro(Paper);

  /** Everything but the images, at once. */
  void
  SetOptions(const OptionsType & options)
  {
    m_Options = options;
    this->Modified();
  }
  const OptionsType &
  GetOptions() const
  {
    return m_Options;
  }

  /** The options of the last update, with the automatic ones as it chose them. */
  const OptionsType &
  GetResolvedOptions() const
  {
    return m_ResolvedOptions;
  }

  /** The last update's record. During an IterationEvent its history is complete up to that iteration. */
  const SegmentationSummary &
  GetSummary() const
  {
    return m_Summary;
  }

  /** The parts of the summary that say whether to trust the result, in types that ITK's wrapping knows. */
  std::string
  GetStopReasonName() const
  {
    return ToString(m_Summary.stopReason);
  }
  std::vector<std::string>
  GetWarnings() const
  {
    return m_Summary.warnings;
  }

  /** During an IterationEvent, the labels as they stand. */
  const LabelImageType *
  GetIntermediateLabels();

protected:
  using InputBaseType = ImageBase<ImageDimension>;

  VariationalSegmentationImageFilter() = default;
  ~VariationalSegmentationImageFilter() override = default;

  /** Calls the method's core, which resolves the automatic options in place. */
  virtual void
  Segment(const varseg::Job & job, OptionsType & options) = 0;

  /** The channels of a soft output of RealVectorImageType, known before the update; 0 for a RealImageType. */
  virtual unsigned int
  GetOutputChannels(const std::string & itkNotUsed(name)) const
  {
    return 0;
  }

  template <typename T>
  void
  Assign(T & option, const T & value)
  {
    if (!(option == value))
    {
      option = value;
      this->Modified();
    }
  }

  void
  SetNamedInput(const std::string & name, const InputBaseType * image);
  const InputBaseType *
  GetNamedInput(const std::string & name) const;
  void
  AddListedInput(const std::string & name, const InputBaseType * image);
  void
  ClearListedInputs(const std::string & name);
  unsigned int
  CountListedInputs(const std::string & name) const;
  unsigned int
  CountListedChannels(const std::string & name) const;
  void
  RequestOutput(const std::string & name, bool on);
  DataObject *
  GetRequestedOutput(const std::string & name);

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(const ProcessObject::DataObjectIdentifierType & name) override;
  /** The cores compare the grids, with a tolerance that suits headers rounded by other programs. */
  void
  VerifyInputInformation() const override
  {}
  void
  GenerateOutputInformation() override;
  void
  GenerateInputRequestedRegion() override;
  void
  EnlargeOutputRequestedRegion(DataObject * output) override;
  void
  GenerateData() override;
  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  enum : unsigned int
  {
    EveryChannel = 0xFFFFFFFFU
  };

  OptionsType  m_Options;
  unsigned int m_PriorChannel{ 0 };

private:
  void
  ConnectInputs(varseg::Job & job);
  void
  ConnectOutputs(varseg::Job & job);
  void
  ConnectExecution(varseg::Job & job);

  OptionsType           m_ResolvedOptions;
  SegmentationSummary   m_Summary;
  std::function<void()> m_WriteIntermediateLabels;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkVariationalSegmentationImageFilter.hxx"
#endif

#endif
