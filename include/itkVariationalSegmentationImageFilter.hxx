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
#ifndef itkVariationalSegmentationImageFilter_hxx
#define itkVariationalSegmentationImageFilter_hxx

#include "itkVariationalSegmentationImageFilter.h"
#include "itkVariationalSegmentationJob.h"

#include <algorithm>
#include <new>
#include <sstream>

namespace varseg
{
template <unsigned int VDimension>
Geometry
GeometryOf(const itk::ImageBase<VDimension> & image)
{
  const auto &                   region = image.GetBufferedRegion();
  itk::Point<double, VDimension> first;
  image.TransformIndexToPhysicalPoint(region.GetIndex(), first);
  Geometry geometry;
  for (unsigned int row = 0; row < VDimension; ++row)
  {
    geometry.size.push_back(region.GetSize(row));
    geometry.start.push_back(region.GetIndex(row));
    geometry.spacing.push_back(image.GetSpacing()[row]);
    geometry.origin.push_back(first[row]);
    for (unsigned int column = 0; column < VDimension; ++column)
    {
      geometry.direction.push_back(image.GetDirection()(row, column));
    }
  }
  return geometry;
}

template <typename TImage>
ImageView
ViewOf(const TImage & image)
{
  using Component = typename itk::NumericTraits<typename TImage::PixelType>::ValueType;
  return { GeometryOf(image), image.GetBufferPointer(), ScalarOf<Component>(), image.GetNumberOfComponentsPerPixel() };
}

template <unsigned int VDimension, typename... TPixels>
ImageView
ViewOfAnyOf(const itk::ImageBase<VDimension> & image, const std::string & name)
{
  if (const auto * vectors = dynamic_cast<const itk::VectorImage<float, VDimension> *>(&image))
  {
    return ViewOf(*vectors);
  }
  ImageView  view{ GeometryOf(image) };
  const auto adopt = [&view](const auto * typed, Scalar scalar) {
    if (typed)
    {
      view.data = typed->GetBufferPointer();
      view.scalar = scalar;
    }
    return typed != nullptr;
  };
  if (!(adopt(dynamic_cast<const itk::Image<TPixels, VDimension> *>(&image), ScalarOf<TPixels>()) || ...))
  {
    throw Error("The " + name + " is not an itk::Image of plain numbers. Convert it to a scalar image.");
  }
  return view;
}

template <unsigned int VDimension>
ImageView
ViewOfScalars(const itk::ImageBase<VDimension> & image, const std::string & name)
{
  return ViewOfAnyOf<VDimension,
                     unsigned char,
                     float,
                     double,
                     short,
                     unsigned short,
                     int,
                     unsigned int,
                     char,
                     signed char,
                     bool,
                     long,
                     unsigned long,
                     long long,
                     unsigned long long>(image, name);
}

template <unsigned int VDimension>
float *
AllocateSoftOutput(itk::DataObject * output, unsigned int channels)
{
  const auto allocate = [](auto * image) {
    image->SetBufferedRegion(image->GetLargestPossibleRegion());
    image->Allocate();
    return image->GetBufferPointer();
  };
  if (auto * vectors = dynamic_cast<itk::VectorImage<float, VDimension> *>(output))
  {
    vectors->SetNumberOfComponentsPerPixel(channels);
    return allocate(vectors);
  }
  if (channels != 1)
  {
    throw std::logic_error("a scalar output was given several channels");
  }
  return allocate(static_cast<itk::Image<float, VDimension> *>(output));
}
} // namespace varseg

namespace itk
{
template <typename TInputImage, typename TLabelImage, typename TOptions>
auto
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::GetIntermediateLabels()
  -> const LabelImageType *
{
  if (!m_WriteIntermediateLabels)
  {
    itkExceptionMacro("Intermediate labels exist only during an IterationEvent. Use GetOutput() after Update().");
  }
  m_WriteIntermediateLabels();
  return this->GetOutput();
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::SetNamedInput(const std::string &   name,
                                                                                      const InputBaseType * image)
{
  if (image)
  {
    ProcessObject::SetInput(name, const_cast<InputBaseType *>(image));
  }
  else
  {
    this->RemoveInput(name);
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
auto
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::GetNamedInput(const std::string & name) const
  -> const InputBaseType *
{
  return static_cast<const InputBaseType *>(ProcessObject::GetInput(name));
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
unsigned int
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::CountListedInputs(
  const std::string & name) const
{
  unsigned int count = 0;
  while (this->GetNamedInput(varseg::ListedName(name, count)))
  {
    ++count;
  }
  return count;
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
unsigned int
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::CountListedChannels(
  const std::string & name) const
{
  unsigned int channels = 0;
  for (unsigned int place = 0; place < this->CountListedInputs(name); ++place)
  {
    channels += this->GetNamedInput(varseg::ListedName(name, place))->GetNumberOfComponentsPerPixel();
  }
  return channels;
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::AddListedInput(const std::string &   name,
                                                                                       const InputBaseType * image)
{
  this->SetNamedInput(varseg::ListedName(name, this->CountListedInputs(name)), image);
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::ClearListedInputs(const std::string & name)
{
  for (unsigned int count = this->CountListedInputs(name); count > 0; --count)
  {
    this->RemoveInput(varseg::ListedName(name, count - 1));
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::RequestOutput(const std::string & name, bool on)
{
  if (on == this->HasOutput(name))
  {
    return;
  }
  if (on)
  {
    ProcessObject::SetOutput(name, this->MakeOutput(name));
  }
  else
  {
    this->RemoveOutput(name);
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
DataObject *
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::GetRequestedOutput(const std::string & name)
{
  if (!this->HasOutput(name))
  {
    itkExceptionMacro("The " << name << " is filled only on request. Call Compute" << name << "On() first.");
  }
  return ProcessObject::GetOutput(name);
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
DataObject::Pointer
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::MakeOutput(
  const ProcessObject::DataObjectIdentifierType & name)
{
  if (this->IsIndexedOutputName(name))
  {
    return Superclass::MakeOutput(name);
  }
  if (this->GetOutputChannels(name) > 0)
  {
    return RealVectorImageType::New().GetPointer();
  }
  return RealImageType::New().GetPointer();
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  for (const auto & name : this->GetOutputNames())
  {
    if (auto * vectors = dynamic_cast<RealVectorImageType *>(ProcessObject::GetOutput(name)))
    {
      vectors->SetNumberOfComponentsPerPixel(this->GetOutputChannels(name));
    }
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::GenerateInputRequestedRegion()
{
  for (const auto & input : this->GetInputs())
  {
    if (input)
    {
      input->SetRequestedRegionToLargestPossibleRegion();
    }
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::EnlargeOutputRequestedRegion(
  DataObject * output)
{
  output->SetRequestedRegionToLargestPossibleRegion();
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::ConnectInputs(varseg::Job & job)
{
  job.image = varseg::ViewOf(*this->GetInput());
  for (const auto & name : this->GetInputNames())
  {
    // A list's later images come with its first.
    const bool isFirst = !this->IsIndexedInputName(name) && name.find(' ') == std::string::npos;
    for (unsigned int place = 0; isFirst && place < this->CountListedInputs(name); ++place)
    {
      const std::string       own = varseg::ListedName(name, place);
      const varseg::ImageView view = varseg::ViewOfScalars(*this->GetNamedInput(own), own);
      const bool              isPicked = name == "PriorImage" && m_PriorChannel != EveryChannel;
      varseg::AddInput(job, name, view, isPicked ? static_cast<int>(m_PriorChannel) : -1);
    }
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::ConnectOutputs(varseg::Job & job)
{
  LabelImageType * labels = this->GetOutput();
  labels->SetBufferedRegion(labels->GetLargestPossibleRegion());
  labels->Allocate();
  labels->FillBuffer(0);
  job.labels = labels->GetBufferPointer();
  job.labelScalar = varseg::ScalarOf<typename LabelImageType::PixelType>();
  for (const auto & name : this->GetOutputNames())
  {
    if (!this->IsIndexedOutputName(name))
    {
      job.outputs[name] = [output = ProcessObject::GetOutput(name)](unsigned int channels) {
        return varseg::AllocateSoftOutput<ImageDimension>(output, channels);
      };
    }
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::ConnectExecution(varseg::Job & job)
{
  job.summary = &m_Summary;
  varseg::UseThreader(job, this->GetMultiThreader(), this->GetNumberOfWorkUnits());
  job.isAborted = [this] { return this->GetAbortGenerateData(); };
  job.onProgress = [this](double fraction) { this->UpdateProgress(static_cast<float>(fraction)); };
  job.onIteration = [this](const std::function<void()> & writeLabels) {
    m_WriteIntermediateLabels = writeLabels;
    try
    {
      this->InvokeEvent(IterationEvent());
    }
    catch (...)
    {
      m_WriteIntermediateLabels = nullptr;
      throw;
    }
    m_WriteIntermediateLabels = nullptr;
  };
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::GenerateData()
{
  m_Summary = SegmentationSummary();
  m_ResolvedOptions = m_Options;
  try
  {
    varseg::Job job;
    this->ConnectInputs(job);
    this->ConnectOutputs(job);
    this->ConnectExecution(job);
    this->Segment(job, m_ResolvedOptions);
  }
  catch (const varseg::Aborted &)
  {
    throw ProcessAborted(__FILE__, __LINE__);
  }
  catch (const varseg::Error & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, error.what(), this->GetNameOfClass());
  }
  catch (const std::bad_alloc &)
  {
    throw ExceptionObject(__FILE__,
                          __LINE__,
                          "There is not enough memory for this image. Narrow the work with a mask.",
                          this->GetNameOfClass());
  }
}

template <typename TInputImage, typename TLabelImage, typename TOptions>
void
VariationalSegmentationImageFilter<TInputImage, TLabelImage, TOptions>::PrintSelf(std::ostream & os,
                                                                                  Indent         indent) const
{
  Superclass::PrintSelf(os, indent);
  std::ostringstream options;
  options << m_Options;
  std::istringstream lines(options.str());
  for (std::string line; std::getline(lines, line);)
  {
    os << indent << line << '\n';
  }
  if (m_PriorChannel != EveryChannel && this->GetNamedInput("PriorImage"))
  {
    os << indent << "PriorChannel: " << m_PriorChannel << '\n';
  }
  os << indent << "StopReason: " << m_Summary.stopReason << '\n';
  os << indent << "Iterations: " << m_Summary.iterations << '\n';
  for (const auto & warning : m_Summary.warnings)
  {
    os << indent << "Warning: " << warning << '\n';
  }
}
} // namespace itk

#endif
