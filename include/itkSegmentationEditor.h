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
#ifndef itkSegmentationEditor_h
#define itkSegmentationEditor_h

#include "itkImageIORegion.h"
#include "itkInteractiveSegmentationOptions.h"
#include "itkVariationalSegmentationImageFilter.hxx"

#include <functional>
#include <memory>

namespace itk
{
/** \class SegmentationEditor
 * \brief Keeps an image and its objects while a user adds and removes marks.
 *
 * Each step updates one object, in a time that follows that object and not the image. Objects take each other's
 * voxels only if SetOverlap allows it. GetSteps(), given to InteractiveSegmentationImageFilter::SetSteps, replays the
 * work to the same voxels. With GetSnapshot(), they open at once, here or there, and give the same voxels under any
 * later model.
 *
 * A bad mark throws an ExceptionObject that names it, and leaves the editor as it was. The image's pixels are not
 * copied, and must not change. Use an editor from one thread at a time.
 *
 * \ingroup VariationalSegmentation */
class VariationalSegmentation_EXPORT SegmentationEditor
{
public:
  /** The images must be up to date. Of the options, only the proposal, the finish, the model, the overlap, `follow`
   * and the mask's labels count. `channels` are further scans on the image's grid. */
  template <typename TImage>
  explicit SegmentationEditor(const TImage *                            image,
                              const ImageBase<TImage::ImageDimension> * mask = nullptr,
                              const InteractiveSegmentationOptions &    options = InteractiveSegmentationOptions(),
                              const std::vector<const ImageBase<TImage::ImageDimension> *> & channels = {})
    : SegmentationEditor(JobOf(image, mask, channels), Holding(image), options)
  {}
  /** For the module's own front ends. */
  SegmentationEditor(const varseg::Job &                    images,
                     std::shared_ptr<const void>            owner,
                     const InteractiveSegmentationOptions & options);
  SegmentationEditor(SegmentationEditor &&) noexcept;
  SegmentationEditor &
  operator=(SegmentationEditor &&) noexcept;
  ~SegmentationEditor();

  /** 0 is ITK's default. The results do not depend on it. */
  void
  SetNumberOfThreads(unsigned int threads);

  /** Work asks this often, from any of its threads. Once it is true, the call throws ProcessAborted and leaves the
   * editor as it was. */
  void
  SetAbortCheck(std::function<bool()> isAborted);

  /** Replaces all work, and what could be undone, by saved work. With its snapshot nothing is replayed, until Undo,
   * RemoveMark, Choose or GetAlternatives needs an earlier state; objects whose marks they leave alone keep their saved
   * voxels even then. Returns warnings, such as that the steps were changed after the snapshot. */
  std::vector<std::string>
  Open(const std::vector<SegmentationStep> & steps, const SegmentationSnapshot & snapshot = SegmentationSnapshot());

  /** Each of these four is one edit, for Undo. */
  void
  AddMark(const SegmentationMark & mark)
  {
    this->AddSteps(std::vector<SegmentationStep>(1, SegmentationStep(1, mark)));
  }
  void
  AddSteps(const std::vector<SegmentationStep> & steps);
  /** Counted from 0 through all the steps. The objects become what they would be had it never been given. */
  void
  RemoveMark(std::size_t position);
  /** Takes the last step again, with another of its alternatives. It adds no mark. */
  void
  Choose(std::size_t index);

  /** For the marks and edits that follow. */
  void
  SetOverlap(SegmentationOverlap overlap);

  /** Each of these is one edit too. A label map's values become objects, voxel for voxel. If it was drawn on an
   * `earlier` scan on this grid, they are carried from there; and if in one `frame`, followed from there. */
  template <typename TLabelImage>
  void
  AddObjects(const TLabelImage *                            labels,
             const ImageBase<TLabelImage::ImageDimension> * earlier = nullptr,
             AutoValue<unsigned int>                        frame = AutoValue<unsigned int>())
  {
    if (!labels)
    {
      itkGenericExceptionMacro("The label map is null. Give one.");
    }
    this->AddObjects(
      varseg::ViewOf(*labels), earlier ? varseg::ViewOfScalars(*earlier, "EarlierImage") : varseg::ImageView(), frame);
  }
  /** For the module's own front ends. */
  void
  AddObjects(const varseg::ImageView & labels, const varseg::ImageView & earlier, AutoValue<unsigned int> frame);
  /** One object a point, with labels from `firstLabel` up. */
  void
  AddObjectsAt(const std::vector<SegmentationPoint> & points, std::int64_t firstLabel);
  void
  Delete(std::int64_t label);
  /** The other joins the first. */
  void
  Merge(std::int64_t label, std::int64_t other);
  /** The part under the point, of whichever object lies there, gets the new label. */
  void
  Split(const SegmentationPoint & point, std::int64_t newLabel);
  /** `sigma` is physical, and 0 is about one voxel. */
  void
  Smooth(std::int64_t label, double sigma = 0.0);
  /** The slice lies through the point, and across that axis of the image; below 0, the third. */
  void
  SetLocked(std::int64_t label, const SegmentationPoint & point, int axis, bool isLocked);
  /** Either end may be infinite. */
  void
  SetIntensityRange(std::int64_t label, double lowest, double highest);

  /** One more than any that a mark has. */
  std::int64_t
  GetUnusedLabel() const;
  std::vector<ImageIORegion>
  GetLockedRegions(std::int64_t label) const;

  /** The objects that the last step could have meant, likeliest first. Choose changes neither them nor their order. */
  std::vector<SegmentationAlternative>
  GetAlternatives() const;

  /** False if there is no edit to undo, or to redo. */
  bool
  Undo();
  bool
  Redo();

  std::vector<SegmentationStep>
  GetSteps() const;
  SegmentationSnapshot
  GetSnapshot() const;
  const InteractiveSegmentationOptions &
  GetResolvedOptions() const;

  /** Every object's volume, and the warnings and figures of the last step's object. */
  SegmentationSummary
  GetSummary() const;

  /** The smallest region that holds every voxel that the last edit, undo or redo changed. Its size may be 0. */
  ImageIORegion
  GetChangedRegion() const;

  /** Writes a label for each voxel of the region, first axis fastest. */
  void
  CopyLabels(const ImageIORegion & region, std::uint16_t * labels) const;

private:
  struct State;

  template <typename TImage>
  static varseg::Job
  JobOf(const TImage *                                                 image,
        const ImageBase<TImage::ImageDimension> *                      mask,
        const std::vector<const ImageBase<TImage::ImageDimension> *> & channels)
  {
    if (!image)
    {
      itkGenericExceptionMacro("The editor's image is null. Give one.");
    }
    varseg::Job job;
    job.image = varseg::ViewOf(*image);
    if (mask)
    {
      job.inputs["MaskImage"] = varseg::ViewOfScalars(*mask, "MaskImage");
    }
    for (const ImageBase<TImage::ImageDimension> * channel : channels)
    {
      if (!channel)
      {
        itkGenericExceptionMacro("One of the editor's channels is null. Leave it out.");
      }
      varseg::AddInput(job, "ChannelImage", varseg::ViewOfScalars(*channel, "ChannelImage"), -1);
      job.copies.push_back(std::make_shared<DataObject::ConstPointer>(channel));
    }
    return job;
  }

  template <typename TImage>
  static std::shared_ptr<const void>
  Holding(const TImage * image)
  {
    return std::make_shared<typename TImage::PixelContainerConstPointer>(image ? image->GetPixelContainer() : nullptr);
  }

  std::unique_ptr<State> m_State;
};
} // namespace itk

#endif
