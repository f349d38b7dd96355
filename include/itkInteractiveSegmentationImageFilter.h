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
#ifndef itkInteractiveSegmentationImageFilter_h
#define itkInteractiveSegmentationImageFilter_h

#include "itkInteractiveSegmentationOptions.h"
#include "itkVariationalSegmentationImageFilter.h"

namespace varseg
{
VariationalSegmentation_EXPORT void
SegmentInteractively(const Job & job, itk::InteractiveSegmentationOptions & options);
} // namespace varseg

namespace itk
{
/** \class InteractiveSegmentationImageFilter
 * \brief Segments an object from a click, a box, a diameter, an outline or a mask, and corrects it from further clicks.
 *
 * Each mark yields a few candidates, which a small network, trained on phantoms alone, finds in windows of several
 * sizes. One score ranks them. The winner's boundary is refined in tiles, and the trust region then puts it on the
 * image's edges at full resolution.
 *
 * Every mark is obeyed, and where two conflict the later wins. They count in this order: the steps, the InitialImage,
 * the box, the LassoImage, the background box, the BackgroundLassoImage, the diameter, the OutlineImage, the SeedImage,
 * and then clicks as they were added. An InitialImage alone is repaired. With other marks it is kept, and each mark
 * that it disobeys corrects the one mistake that it points at: so feed the output back with one more click.
 * SegmentationEditor runs that loop for you.
 *
 * The output is 1 on the object, or has the labels of the steps' objects. The summary's history has a row for each
 * proposal or correction, with the columns "step", "label" and "volume". Its figures, for the last object, are
 * "support", the share of the boundary on an edge of the image, and "next_click", a point where that is weakest.
 * "alternatives" has the volumes of the objects that the last step could have meant, likeliest first, and
 * "alternative_probabilities" how likely each is. SetChoice takes another of them.
 *
 * \sa InteractiveSegmentationOptions
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT InteractiveSegmentationImageFilter
  : public VariationalSegmentationImageFilter<TInputImage, TLabelImage, InteractiveSegmentationOptions>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(InteractiveSegmentationImageFilter);

  using Self = InteractiveSegmentationImageFilter;
  using Superclass = VariationalSegmentationImageFilter<TInputImage, TLabelImage, InteractiveSegmentationOptions>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "InteractiveSegmentationImageFilter";
  }

  /** A click marks the one voxel under it. */
  void
  AddSeedPoint(const typename TInputImage::PointType & point)
  {
    this->AddClick(SegmentationMarkKind::Inside, point);
  }
  void
  AddBackgroundSeedPoint(const typename TInputImage::PointType & point)
  {
    this->AddClick(SegmentationMarkKind::Outside, point);
  }
  std::vector<SegmentationPoint>
  GetSeedPoints() const
  {
    return this->GetClicks(SegmentationMarkKind::Inside);
  }
  std::vector<SegmentationPoint>
  GetBackgroundSeedPoints() const
  {
    return this->GetClicks(SegmentationMarkKind::Outside);
  }
  void
  ClearSeedPoints()
  {
    this->ClearClicks(SegmentationMarkKind::Inside);
  }
  void
  ClearBackgroundSeedPoints()
  {
    this->ClearClicks(SegmentationMarkKind::Outside);
  }

  void
  SetDiameter(const typename TInputImage::PointType & end, const typename TInputImage::PointType & otherEnd)
  {
    std::vector<double> ends(end.Begin(), end.End());
    ends.insert(ends.end(), otherEnd.Begin(), otherEnd.End());
    this->Assign(this->m_Options.diameter, ends);
  }
  const std::vector<double> &
  GetDiameter() const
  {
    return this->m_Options.diameter;
  }
  void
  ClearDiameter()
  {
    this->Assign(this->m_Options.diameter, {});
  }

  /** Strokes: the lowest value but 0 is inside, and any other outside. */
  itkSegmentationInputMacro(SeedImage);
  /** Filled outlines. On a slice that has any, the rest is outside. */
  itkSegmentationInputMacro(OutlineImage);
  /** A loose loop, filled. On its slice, nothing lies beyond it. */
  itkSegmentationInputMacro(LassoImage);
  /** A filled loop, all of which is outside. */
  itkSegmentationInputMacro(BackgroundLassoImage);
  itkSegmentationStartMacro();
  itkSegmentationVolumeRangeMacro();

  /** A box, all of which is outside. */
  void
  SetBackgroundBox(const typename TInputImage::PointType & corner, const typename TInputImage::PointType & opposite)
  {
    std::vector<double> box(corner.Begin(), corner.End());
    box.insert(box.end(), opposite.Begin(), opposite.End());
    this->Assign(this->m_Options.backgroundBox, box);
  }
  const std::vector<double> &
  GetBackgroundBox() const
  {
    return this->m_Options.backgroundBox;
  }
  void
  ClearBackgroundBox()
  {
    this->Assign(this->m_Options.backgroundBox, {});
  }

  /** The box and the LassoImage lie round a missing part, which is added to the object. */
  itkSegmentationOptionMacro(Adds, bool, adds);
  itkBooleanMacro(Adds);

  /** Which of the last step's alternatives to take, from 0. */
  itkSegmentationAutoOptionMacro(Choice, unsigned int, choice);

  /** Further scans of the same subject, such as a PET beside the CT. */
  itkSegmentationInputListMacro(ChannelImage);

  /** A label map, each of whose values is an object that is taken as it is. */
  itkSegmentationInputMacro(ObjectsImage);
  /** The scan that the ObjectsImage was drawn on, from which its objects are carried to this one. */
  itkSegmentationInputMacro(EarlierImage);
  /** The label that the marks and edits are about. */
  itkSegmentationAutoOptionMacro(Object, unsigned int, object);
  itkSegmentationOptionMacro(Overlap, SegmentationOverlap, overlap);
  /** Each begins an object of its own. */
  itkSegmentationOptionMacro(ObjectPoints, const std::vector<SegmentationPoint> &, objectPoints);
  itkSegmentationOptionMacro(DeletedLabels, const std::vector<std::int64_t> &, deletedLabels);
  /** All join the first. */
  itkSegmentationOptionMacro(MergedLabels, const std::vector<std::int64_t> &, mergedLabels);
  /** The part of an object under each becomes a new one. */
  itkSegmentationOptionMacro(SplitPoints, const std::vector<SegmentationPoint> &, splitPoints);
  /** A physical sigma, or 0. */
  itkSegmentationOptionMacro(Smoothing, double, smoothing);
  /** The object no longer changes on the slices through these points, across the LockAxis; or may again. */
  itkSegmentationOptionMacro(LockPoints, const std::vector<SegmentationPoint> &, lockPoints);
  itkSegmentationOptionMacro(UnlockPoints, const std::vector<SegmentationPoint> &, unlockPoints);
  itkSegmentationAutoOptionMacro(LockAxis, unsigned int, lockAxis);
  /** The object holds only voxels within these. */
  itkSegmentationOptionMacro(LowestIntensity, double, lowestIntensity);
  itkSegmentationOptionMacro(HighestIntensity, double, highestIntensity);

  /** The last axis is time. The figure "frame_volumes_N" then has label N's volume in each frame. */
  itkSegmentationAutoSwitchMacro(Follow, follow, false);
  /** The images of marks and objects count in this frame alone. */
  itkSegmentationAutoOptionMacro(Frame, unsigned int, frame);

  /** Earlier work to replay. The other marks go on with its last object. */
  void
  SetSteps(const std::vector<SegmentationStep> & steps)
  {
    this->SetSteps(steps, SegmentationSnapshot());
  }
  /** The same with the voxels that it gave, which are then taken as they are. */
  void
  SetSteps(const std::vector<SegmentationStep> & steps, const SegmentationSnapshot & snapshot)
  {
    this->m_Options.steps = steps;
    this->m_Options.snapshot = snapshot;
    this->Modified();
  }
  const std::vector<SegmentationStep> &
  GetSteps() const
  {
    return this->m_Options.steps;
  }
  /** All that the last update did, as steps that replay it with no other mark. */
  const std::vector<SegmentationStep> &
  GetResolvedSteps() const
  {
    return this->GetResolvedOptions().steps;
  }
  /** The voxels that those steps gave. */
  const SegmentationSnapshot &
  GetResolvedSnapshot() const
  {
    return this->GetResolvedOptions().snapshot;
  }

  /** A model to use in place of the built-in one; or empty. */
  void
  SetModelFileName(const std::string & path)
  {
    this->Assign(this->m_Options.modelFileName, path);
  }
  const std::string &
  GetModelFileName() const
  {
    return this->m_Options.modelFileName;
  }

  /** What proposes the mask. Rules uses nothing trained. */
  itkSegmentationAutoOptionMacro(Proposal, SegmentationProposal, proposal);
  /** Let the trust region place the boundary at full resolution. */
  itkSegmentationAutoSwitchMacro(Finish, finish, true);

protected:
  InteractiveSegmentationImageFilter() = default;
  ~InteractiveSegmentationImageFilter() override = default;

  void
  Segment(const varseg::Job & job, InteractiveSegmentationOptions & options) override
  {
    varseg::SegmentInteractively(job, options);
  }

private:
  void
  AddClick(SegmentationMarkKind kind, const typename TInputImage::PointType & point)
  {
    SegmentationMark click;
    click.kind = kind;
    click.points.emplace_back(point.Begin(), point.End());
    this->m_Options.marks.push_back(click);
    this->Modified();
  }
  std::vector<SegmentationPoint>
  GetClicks(SegmentationMarkKind kind) const
  {
    std::vector<SegmentationPoint> points;
    for (const SegmentationMark & mark : this->m_Options.marks)
    {
      points.insert(points.end(), mark.points.begin(), mark.kind == kind ? mark.points.end() : mark.points.begin());
    }
    return points;
  }
  void
  ClearClicks(SegmentationMarkKind kind)
  {
    SegmentationStep & marks = this->m_Options.marks;
    const auto         isOfKind = [kind](const SegmentationMark & mark) { return mark.kind == kind; };
    marks.erase(std::remove_if(marks.begin(), marks.end(), isOfKind), marks.end());
    this->Modified();
  }
};
} // namespace itk

#endif
