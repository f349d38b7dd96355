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
#ifndef itkImageSegmentationEditor_h
#define itkImageSegmentationEditor_h

#include "itkImage.h"
#include "itkInteractiveSegmentationOptions.h"

#include <memory>

namespace itk
{
class SegmentationEditor;

/** \class ImageSegmentationEditor
 * \brief A SegmentationEditor that takes ITK's points and images, and so can be wrapped for ITK's Python.
 *
 * Set the images and the model, give marks, and read GetOutput(). Each mark is about the object that SetLabel names,
 * and is one edit for Undo. The images and the model are fixed from the first mark on, until Reset. A bad mark throws
 * an ExceptionObject that names it, and leaves the editor as it was.
 *
 * \sa SegmentationEditor
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT ImageSegmentationEditor : public Object
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ImageSegmentationEditor);

  using Self = ImageSegmentationEditor;
  using Superclass = Object;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension == TLabelImage::ImageDimension, "the labels need as many axes as the image");

  using PointType = typename TInputImage::PointType;
  using LabelType = typename TLabelImage::PixelType;
  using ImageBaseType = ImageBase<ImageDimension>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "ImageSegmentationEditor";
  }

  /** The images must be up to date. Their pixels are not copied, and must not change. */
  void
  SetInput(const TInputImage * image);
  void
  SetMaskImage(const ImageBaseType * mask);
  void
  AddChannelImage(const ImageBaseType * channel);
  void
  SetModelFileName(const std::string & path);
  /** Forgets all marks and objects. */
  void
  Reset();

  /** The object that the next marks are about; at first 1. */
  itkSetMacro(Label, LabelType);
  itkGetConstMacro(Label, LabelType);
  /** Whether the next marks may take other objects' voxels. */
  itkSetMacro(TakesVoxels, bool);
  itkGetConstMacro(TakesVoxels, bool);
  itkBooleanMacro(TakesVoxels);

  void
  Click(const PointType & point, bool isInside = true);
  void
  Stroke(const PointType & from, const PointType & to, bool isInside = true);
  void
  Box(const PointType & corner, const PointType & opposite, bool isInside = true);
  void
  Diameter(const PointType & end, const PointType & otherEnd);
  /** These three take the voxels that are not 0, of an image on the input's grid. */
  void
  Lasso(const TLabelImage * filled, bool isInside = true);
  void
  Outline(const TLabelImage * filled);
  void
  Repair(const TLabelImage * mask);
  /** Each value of a label map becomes an object, voxel for voxel. */
  void
  AddObjects(const TLabelImage * labels);

  /** The volumes of the objects that the last mark could have meant, likeliest first. */
  std::vector<double>
  GetAlternatives();
  void
  Choose(unsigned int index);
  bool
  Undo();
  bool
  Redo();

  /** A new image, of every object's label. */
  typename TLabelImage::Pointer
  GetOutput();
  /** About the last mark's object. */
  std::vector<std::string>
  GetWarnings();

#ifndef ITK_WRAPPING_PARSER
  /** For all else, such as saving the work. */
  SegmentationEditor &
  GetEditor();
#endif

protected:
  ImageSegmentationEditor() = default;
  ~ImageSegmentationEditor() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  void
  BeginSetting(const char * what);
  void
  Add(SegmentationMarkKind kind, const std::vector<PointType> & points, const TLabelImage * drawn, bool isOutside);
  bool
  IsOnGrid(const TLabelImage & drawn) const;
  std::vector<std::int64_t>
  RunsOf(const TLabelImage * drawn) const;

  typename TInputImage::ConstPointer                m_Input;
  typename ImageBaseType::ConstPointer              m_Mask;
  std::vector<typename ImageBaseType::ConstPointer> m_Channels;
  InteractiveSegmentationOptions                    m_Options;
  LabelType                                         m_Label{ 1 };
  bool                                              m_TakesVoxels{ false };
  std::shared_ptr<SegmentationEditor>               m_Editor;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkImageSegmentationEditor.hxx"
#endif

#endif
