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
#ifndef itkInteractiveSegmentationOptions_h
#define itkInteractiveSegmentationOptions_h

#include "itkVariationalSegmentationTypes.h"

namespace itk
{
/** \class InteractiveSegmentationEnums
 * \brief The choices of InteractiveSegmentationImageFilter, in a class so that ITK can wrap them.
 * \ingroup VariationalSegmentation */
class InteractiveSegmentationEnums
{
public:
  enum class Proposal : std::uint8_t
  {
    /** The trained network, which exists for two and three axes. */
    Network,
    /** Geodesic distances and histograms, with nothing trained. */
    Rules
  };

  enum class MarkKind : std::uint8_t
  {
    /** A click or a stroke, in the object or outside it. */
    Inside,
    Outside,
    /** The object lies within it, and comes near each face. One that is flat on a slice counts as a Lasso. */
    Box,
    /** The two ends of the object's longest line on one slice. */
    Diameter,
    /** Filled outlines: all of the object that lies on their slices. */
    Outline,
    /** A mask to start from. It replaces the object, and its earlier marks. */
    Mask,
    VolumeRange,
    /** A loose loop, filled: on its slice, nothing of the object lies beyond it. */
    Lasso,
    /** A click that begins its object anew. Those of one step are found side by side, and keep each other out. */
    Point,
    /** The object is gone, and so are its marks. */
    Delete,
    /** The `other` object joins this one. */
    Merge,
    /** The part of the object under the point becomes the `other` object. */
    Split,
    /** Rounds the object's surface by `sigma`, and keeps its volume. */
    Smooth,
    /** The object no longer changes on the slice through the point, across `sliceAxis`; or may again. */
    Lock,
    Unlock,
    /** The object holds only voxels from `lowest` to `highest`, until the next such range. */
    IntensityRange
  };

  enum class Overlap : std::uint8_t
  {
    /** Other objects keep their voxels. */
    Keep,
    /** An object takes the voxels that its marks find, and gives them back when it shrinks. */
    Take
  };
};

using SegmentationProposal = InteractiveSegmentationEnums::Proposal;
using SegmentationMarkKind = InteractiveSegmentationEnums::MarkKind;
using SegmentationOverlap = InteractiveSegmentationEnums::Overlap;

/** One thing that a user says about an object. */
struct SegmentationMark
{
  SegmentationMarkKind kind{ SegmentationMarkKind::Inside };
  /** The value of its object in the output. */
  std::int64_t label{ 1 };
  /** A click, the corners of a stroke's line, two opposite corners of a box, or the ends of a diameter. */
  std::vector<SegmentationPoint> points;
  /** For a box that does not lie along the physical axes: a matrix, row by row, whose columns are its own. */
  std::vector<double> axes;
  /** The voxels of an outline, a lasso, a mask or a painted stroke: an offset into the image's buffer and a length, for
   * one run after the other. */
  std::vector<std::int64_t> runs;
  /** The image's axis that the slices of an outline or a lasso lie across; below 0, it is found from their shape. */
  int                     sliceAxis{ -1 };
  SegmentationVolumeRange range;
  /** A stroke that changes its own voxels and no others, as a brush does; or a mask that is taken as it is. */
  bool isExact{ false };
  /** A box or a lasso all of whose voxels are outside the object. */
  bool isOutside{ false };
  /** A box or a lasso round a missing part, which is added to the object. It confines nothing. */
  bool adds{ false };
  /** Which of its step's alternatives is taken, from 0. Only that of a step's last mark counts. */
  unsigned int choice{ 0 };
  /** It may take other objects' voxels. Only that of a step's last mark counts. */
  bool takes{ false };
  /** An exact mask that is followed into the frames in which it has no voxel. */
  bool spreads{ false };
  /** The second object of a merge or a split. */
  std::int64_t other{ 0 };
  /** Of smoothing, and physical. 0 is about one voxel. */
  double sigma{ 0.0 };
  /** Of an intensity range, in the image's first channel. */
  double lowest{ -std::numeric_limits<double>::infinity() };
  double highest{ std::numeric_limits<double>::infinity() };
};

/** Marks that are given at once, about one object. The mask is updated after each step. A step of exact masks, or of
 * one of the kinds from Point on, holds no other kind, and may be about several objects. */
using SegmentationStep = std::vector<SegmentationMark>;

/** One of the objects that a step could have meant. */
struct SegmentationAlternative
{
  /** Physical, and an estimate: only the chosen one is worked out at full resolution. */
  double volume;
  double probability;
};

/** The voxels that some steps gave. With it they open at once, and exactly, whatever the model. */
struct SegmentationSnapshot
{
  /** Under each label, runs of voxels as a SegmentationMark has them. */
  std::map<std::int64_t, std::vector<std::int64_t>> objects;
  /** Of the steps and the voxels. If either has changed, the steps are replayed, with a warning. Empty skips that. */
  std::string checksum;
  /** The name of the model that was in use, for the record; empty for rules. */
  std::string model;
  /** Voxels that were taken from an object, which gets them back when they are freed: its label, and their runs. Oldest
   * first. */
  std::vector<std::pair<std::int64_t, std::vector<std::int64_t>>> loans;
};

/** The options of InteractiveSegmentationImageFilter. docs/segment.md says what each mark does. */
struct InteractiveSegmentationOptions : SegmentationOptions
{
  /** Replayed first, one after the other. The marks below and the filter's images then make one more step. */
  std::vector<SegmentationStep> steps;

  /** Clicks and any other marks, oldest first. */
  SegmentationStep  marks;
  SegmentationStart start;
  /** Its two ends, one after the other; or empty. */
  std::vector<double>     diameter;
  SegmentationVolumeRange volumeRange;

  AutoValue<SegmentationProposal> proposal;
  /** The trust region finishes each boundary at full resolution. */
  AutoValue<bool> finish;

  /** Nothing in this box is in the object. As in SegmentationStart; or empty. */
  std::vector<double> backgroundBox;
  /** The box and the LassoImage lie round a missing part, and do not confine the object. */
  bool adds{ false };
  /** Which alternative the last step takes, from 0. Automatic is the one that the step holds, or else the likeliest. */
  AutoValue<unsigned int> choice;
  /** A model to use in place of the built-in one; or empty. */
  std::string modelFileName;
  /** What `steps` gave, which spares their replay. It may be empty. */
  SegmentationSnapshot snapshot;

  /** Whether the new marks may take other objects' voxels. */
  SegmentationOverlap overlap{ SegmentationOverlap::Keep };
  /** The label that the new marks are about; one that is not in use begins an object. docs/objects.md says which it is
   * if automatic, and in what order the edits below are made. */
  AutoValue<unsigned int> object;
  /** Each begins an object of its own. */
  std::vector<SegmentationPoint> objectPoints;
  std::vector<std::int64_t>      deletedLabels;
  /** All join the first. */
  std::vector<std::int64_t>      mergedLabels;
  std::vector<SegmentationPoint> splitPoints;
  /** A physical sigma; 0 leaves the surface alone. */
  double smoothing{ 0.0 };
  /** The slices through these points lie across `lockAxis`, which is the third if automatic. */
  std::vector<SegmentationPoint> lockPoints;
  std::vector<SegmentationPoint> unlockPoints;
  AutoValue<unsigned int>        lockAxis;
  double                         lowestIntensity{ -std::numeric_limits<double>::infinity() };
  double                         highestIntensity{ std::numeric_limits<double>::infinity() };

  /** The last axis is time, and a mark in one frame is followed through the others. An itk::Image does not say what its
   * axes are, so for one automatic is off. */
  AutoValue<bool> follow;
  /** The images of marks and objects count in this frame alone. Automatic takes them in every frame. */
  AutoValue<unsigned int> frame;
};

VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, InteractiveSegmentationEnums::Proposal value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, InteractiveSegmentationEnums::MarkKind value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, InteractiveSegmentationEnums::Overlap value);
/** One option a line. */
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, const InteractiveSegmentationOptions & options);
} // namespace itk

#endif
