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
#ifndef itkImageSegmentationEditor_hxx
#define itkImageSegmentationEditor_hxx

#include "itkImageSegmentationEditor.h"
#include "itkSegmentationEditor.h"

namespace itk
{
template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::BeginSetting(const char * what)
{
  if (m_Editor && !m_Editor->GetSteps().empty())
  {
    itkExceptionMacro("The " << what << " cannot change once there are marks. Call Reset first.");
  }
  this->Reset();
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::SetInput(const TInputImage * image)
{
  this->BeginSetting("image");
  m_Input = image;
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::SetMaskImage(const ImageBaseType * mask)
{
  this->BeginSetting("mask");
  m_Mask = mask;
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::AddChannelImage(const ImageBaseType * channel)
{
  if (!channel)
  {
    itkExceptionMacro("The channel is null. Leave it out.");
  }
  this->BeginSetting("channels");
  m_Channels.emplace_back(channel);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::SetModelFileName(const std::string & path)
{
  this->BeginSetting("model");
  m_Options.modelFileName = path;
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Reset()
{
  m_Editor.reset();
  this->Modified();
}

template <typename TInputImage, typename TLabelImage>
SegmentationEditor &
ImageSegmentationEditor<TInputImage, TLabelImage>::GetEditor()
{
  if (!m_Editor)
  {
    const std::vector<const ImageBaseType *> channels(m_Channels.begin(), m_Channels.end());
    m_Editor = std::make_shared<SegmentationEditor>(m_Input.GetPointer(), m_Mask.GetPointer(), m_Options, channels);
  }
  return *m_Editor;
}

template <typename TInputImage, typename TLabelImage>
bool
ImageSegmentationEditor<TInputImage, TLabelImage>::IsOnGrid(const TLabelImage & drawn) const
{
  const auto & region = m_Input->GetBufferedRegion();
  // Headers that other programs have rounded must pass.
  const double tolerance = 0.05 * *std::min_element(m_Input->GetSpacing().Begin(), m_Input->GetSpacing().End());
  bool         isOnGrid = drawn.GetBufferedRegion() == region;
  for (unsigned int corner = 0; corner < (1U << ImageDimension); ++corner)
  {
    auto index = region.GetIndex();
    for (unsigned int axis = 0; axis < ImageDimension; ++axis)
    {
      index[axis] += ((corner >> axis) & 1U) != 0 ? static_cast<IndexValueType>(region.GetSize(axis)) : 0;
    }
    PointType own;
    PointType other;
    m_Input->TransformIndexToPhysicalPoint(index, own);
    drawn.TransformIndexToPhysicalPoint(index, other);
    isOnGrid = isOnGrid && own.EuclideanDistanceTo(other) <= tolerance;
  }
  return isOnGrid;
}

template <typename TInputImage, typename TLabelImage>
std::vector<std::int64_t>
ImageSegmentationEditor<TInputImage, TLabelImage>::RunsOf(const TLabelImage * drawn) const
{
  if (!drawn || !this->IsOnGrid(*drawn))
  {
    itkExceptionMacro("The mark's image is null, or is not on the input's grid. Resample it to that grid.");
  }
  const LabelType * const   first = drawn->GetBufferPointer();
  const LabelType * const   last = first + drawn->GetBufferedRegion().GetNumberOfPixels();
  const auto                isDrawn = [](LabelType value) { return value != 0; };
  std::vector<std::int64_t> runs;
  for (const LabelType * begin = std::find_if(first, last, isDrawn); begin != last;)
  {
    const LabelType * const end = std::find_if_not(begin, last, isDrawn);
    runs.insert(runs.end(), { begin - first, end - begin });
    begin = std::find_if(end, last, isDrawn);
  }
  return runs;
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Add(SegmentationMarkKind           kind,
                                                       const std::vector<PointType> & points,
                                                       const TLabelImage *            drawn,
                                                       bool                           isOutside)
{
  SegmentationEditor & editor = this->GetEditor();
  SegmentationMark     mark;
  mark.kind = kind;
  mark.label = m_Label;
  mark.isOutside = isOutside;
  for (const PointType & point : points)
  {
    mark.points.emplace_back(point.Begin(), point.End());
  }
  if (points.empty())
  {
    mark.runs = this->RunsOf(drawn);
  }
  editor.SetOverlap(m_TakesVoxels ? SegmentationOverlap::Take : SegmentationOverlap::Keep);
  editor.AddMark(mark);
  this->Modified();
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Click(const PointType & point, bool isInside)
{
  this->Add(isInside ? SegmentationMarkKind::Inside : SegmentationMarkKind::Outside, { point }, nullptr, false);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Stroke(const PointType & from, const PointType & to, bool isInside)
{
  this->Add(isInside ? SegmentationMarkKind::Inside : SegmentationMarkKind::Outside, { from, to }, nullptr, false);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Box(const PointType & corner,
                                                       const PointType & opposite,
                                                       bool              isInside)
{
  this->Add(SegmentationMarkKind::Box, { corner, opposite }, nullptr, !isInside);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Diameter(const PointType & end, const PointType & otherEnd)
{
  this->Add(SegmentationMarkKind::Diameter, { end, otherEnd }, nullptr, false);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Lasso(const TLabelImage * filled, bool isInside)
{
  this->Add(SegmentationMarkKind::Lasso, {}, filled, !isInside);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Outline(const TLabelImage * filled)
{
  this->Add(SegmentationMarkKind::Outline, {}, filled, false);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Repair(const TLabelImage * mask)
{
  this->Add(SegmentationMarkKind::Mask, {}, mask, false);
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::AddObjects(const TLabelImage * labels)
{
  SegmentationEditor & editor = this->GetEditor();
  editor.SetOverlap(m_TakesVoxels ? SegmentationOverlap::Take : SegmentationOverlap::Keep);
  editor.AddObjects(labels);
  this->Modified();
}

template <typename TInputImage, typename TLabelImage>
std::vector<double>
ImageSegmentationEditor<TInputImage, TLabelImage>::GetAlternatives()
{
  std::vector<double> volumes;
  for (const SegmentationAlternative & alternative : this->GetEditor().GetAlternatives())
  {
    volumes.push_back(alternative.volume);
  }
  return volumes;
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::Choose(unsigned int index)
{
  this->GetEditor().Choose(index);
  this->Modified();
}

template <typename TInputImage, typename TLabelImage>
bool
ImageSegmentationEditor<TInputImage, TLabelImage>::Undo()
{
  this->Modified();
  return this->GetEditor().Undo();
}

template <typename TInputImage, typename TLabelImage>
bool
ImageSegmentationEditor<TInputImage, TLabelImage>::Redo()
{
  this->Modified();
  return this->GetEditor().Redo();
}

template <typename TInputImage, typename TLabelImage>
typename TLabelImage::Pointer
ImageSegmentationEditor<TInputImage, TLabelImage>::GetOutput()
{
  const SegmentationEditor & editor = this->GetEditor();
  const auto &               whole = m_Input->GetBufferedRegion();
  ImageIORegion              region(ImageDimension);
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    region.SetIndex(axis, whole.GetIndex(axis));
    region.SetSize(axis, whole.GetSize(axis));
  }
  std::vector<std::uint16_t> labels(whole.GetNumberOfPixels());
  editor.CopyLabels(region, labels.data());
  if (const double highest = *std::max_element(labels.begin(), labels.end()); highest > NumericTraits<LabelType>::max())
  {
    itkExceptionMacro("The label " << highest << " does not fit the output's pixels. Use a wider type.");
  }
  const auto output = TLabelImage::New();
  output->CopyInformation(m_Input);
  output->SetRegions(whole);
  output->Allocate();
  std::transform(labels.begin(), labels.end(), output->GetBufferPointer(), [](std::uint16_t label) {
    return static_cast<LabelType>(label);
  });
  return output;
}

template <typename TInputImage, typename TLabelImage>
std::vector<std::string>
ImageSegmentationEditor<TInputImage, TLabelImage>::GetWarnings()
{
  return this->GetEditor().GetSummary().warnings;
}

template <typename TInputImage, typename TLabelImage>
void
ImageSegmentationEditor<TInputImage, TLabelImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Label: " << +m_Label << '\n'
     << indent << "TakesVoxels: " << (m_TakesVoxels ? "On" : "Off") << '\n'
     << indent << "ModelFileName: " << m_Options.modelFileName << '\n'
     << indent << "Steps: " << (m_Editor ? m_Editor->GetSteps().size() : 0) << '\n';
}
} // namespace itk

#endif
