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
#ifndef itkVariationalSegmentationMacro_h
#define itkVariationalSegmentationMacro_h

// Accessors that the filters declare alike.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and member names.

/** Set and Get for a member of the options. */
#define itkSegmentationOptionMacro(name, type, member)                                                                 \
  void Set##name(type value)                                                                                           \
  {                                                                                                                    \
    this->Assign(this->m_Options.member, value);                                                                       \
  }                                                                                                                    \
  type Get##name() const                                                                                               \
  {                                                                                                                    \
    return this->m_Options.member;                                                                                     \
  }                                                                                                                    \
  static_assert(true, "")

/** The same for an AutoValue. While it is automatic, Get returns what the last update chose. Before any, it returns
 * `unchosen`; so Set(Get()) never spoils a filter. */
#define itkSegmentationAutoAccessorsMacro(name, type, member, given, unchosen)                                         \
  void Set##name(type value)                                                                                           \
  {                                                                                                                    \
    this->Assign(this->m_Options.member, given ? AutoValue<type>(value) : AutoValue<type>());                          \
  }                                                                                                                    \
  void Set##name##ToAuto()                                                                                             \
  {                                                                                                                    \
    this->Assign(this->m_Options.member, AutoValue<type>());                                                           \
  }                                                                                                                    \
  bool Is##name##Auto() const                                                                                          \
  {                                                                                                                    \
    return !this->m_Options.member.IsGiven();                                                                          \
  }                                                                                                                    \
  type Get##name() const                                                                                               \
  {                                                                                                                    \
    const bool              hasRun = this->GetSummary().stopReason != SegmentationStopReason::NotRun;                  \
    const AutoValue<type> & resolved = this->GetResolvedOptions().member;                                              \
    return this->m_Options.member.GetOr(hasRun ? resolved.Get() : resolved.GetOr(unchosen));                           \
  }                                                                                                                    \
  static_assert(true, "")

#define itkSegmentationAutoOptionMacro(name, type, member)                                                             \
  itkSegmentationAutoAccessorsMacro(                                                                                   \
    name, type, member, value != AutoValue<type>::Unchosen(), AutoValue<type>::Unchosen())

/** A bool has no value to spare, so before any update Get returns what one is likely to choose. */
#define itkSegmentationAutoSwitchMacro(name, member, likely)                                                           \
  itkSegmentationAutoAccessorsMacro(name, bool, member, true, likely)

/** A further input: any scalar itk::Image on the primary input's grid. */
#define itkSegmentationInputMacro(name)                                                                                \
  void Set##name(const ImageBase<TInputImage::ImageDimension> * image)                                                 \
  {                                                                                                                    \
    this->SetNamedInput(#name, image);                                                                                 \
  }                                                                                                                    \
  const ImageBase<TInputImage::ImageDimension> * Get##name() const                                                     \
  {                                                                                                                    \
    return this->GetNamedInput(#name);                                                                                 \
  }                                                                                                                    \
  static_assert(true, "")

/** The PriorImage, and which of its channels counts if it is a VectorImage of floats, as the mixture's is. */
#define itkSegmentationPriorMacro()                                                                                    \
  void SetPriorChannel(unsigned int channel)                                                                           \
  {                                                                                                                    \
    this->Assign(this->m_PriorChannel, channel);                                                                       \
  }                                                                                                                    \
  unsigned int GetPriorChannel() const                                                                                 \
  {                                                                                                                    \
    return this->m_PriorChannel;                                                                                       \
  }                                                                                                                    \
  itkSegmentationInputMacro(PriorImage)

/** A list of such inputs. A VectorImage of floats counts as one for each channel. */
#define itkSegmentationInputListMacro(name)                                                                            \
  void Add##name(const ImageBase<TInputImage::ImageDimension> * image)                                                 \
  {                                                                                                                    \
    this->AddListedInput(#name, image);                                                                                \
  }                                                                                                                    \
  void Clear##name##s()                                                                                                \
  {                                                                                                                    \
    this->ClearListedInputs(#name);                                                                                    \
  }                                                                                                                    \
  static_assert(true, "")

/** A soft output, which exists after Compute<name>On(). */
#define itkSegmentationOutputMacro(name, type)                                                                         \
  void SetCompute##name(bool on)                                                                                       \
  {                                                                                                                    \
    this->RequestOutput(#name, on);                                                                                    \
  }                                                                                                                    \
  bool GetCompute##name() const                                                                                        \
  {                                                                                                                    \
    return this->HasOutput(#name);                                                                                     \
  }                                                                                                                    \
  void Compute##name##On()                                                                                             \
  {                                                                                                                    \
    this->SetCompute##name(true);                                                                                      \
  }                                                                                                                    \
  void Compute##name##Off()                                                                                            \
  {                                                                                                                    \
    this->SetCompute##name(false);                                                                                     \
  }                                                                                                                    \
  type * Get##name()                                                                                                   \
  {                                                                                                                    \
    return static_cast<type *>(this->GetRequestedOutput(#name));                                                       \
  }                                                                                                                    \
  static_assert(true, "")

/** Object clicks, for options with a member `seeds`. */
#define itkSegmentationSeedPointsMacro()                                                                               \
  void AddSeedPoint(const typename TInputImage::PointType & point)                                                     \
  {                                                                                                                    \
    this->m_Options.seeds.object.emplace_back(point.Begin(), point.End());                                             \
    this->Modified();                                                                                                  \
  }                                                                                                                    \
  void ClearSeedPoints()                                                                                               \
  {                                                                                                                    \
    this->Assign(this->m_Options.seeds.object, {});                                                                    \
  }                                                                                                                    \
  const std::vector<SegmentationPoint> & GetSeedPoints() const                                                         \
  {                                                                                                                    \
    return this->m_Options.seeds.object;                                                                               \
  }                                                                                                                    \
  itkSegmentationAutoOptionMacro(SeedRadius, double, seeds.radius)

/** The seed image and background clicks that go with them. */
#define itkSegmentationScribblesMacro()                                                                                \
  void AddBackgroundSeedPoint(const typename TInputImage::PointType & point)                                           \
  {                                                                                                                    \
    this->m_Options.seeds.background.emplace_back(point.Begin(), point.End());                                         \
    this->Modified();                                                                                                  \
  }                                                                                                                    \
  void ClearBackgroundSeedPoints()                                                                                     \
  {                                                                                                                    \
    this->Assign(this->m_Options.seeds.background, {});                                                                \
  }                                                                                                                    \
  const std::vector<SegmentationPoint> & GetBackgroundSeedPoints() const                                               \
  {                                                                                                                    \
    return this->m_Options.seeds.background;                                                                           \
  }                                                                                                                    \
  itkSegmentationInputMacro(SeedImage)

/** A box, which Get returns as in SegmentationStart. */
#define itkSegmentationBoxMacro(member)                                                                                \
  void SetBox(const typename TInputImage::PointType & corner, const typename TInputImage::PointType & opposite)        \
  {                                                                                                                    \
    std::vector<double> box(corner.Begin(), corner.End());                                                             \
    box.insert(box.end(), opposite.Begin(), opposite.End());                                                           \
    this->Assign(this->m_Options.member, box);                                                                         \
  }                                                                                                                    \
  void ClearBox()                                                                                                      \
  {                                                                                                                    \
    this->Assign(this->m_Options.member, {});                                                                          \
  }                                                                                                                    \
  const std::vector<double> & GetBox() const                                                                           \
  {                                                                                                                    \
    return this->m_Options.member;                                                                                     \
  }                                                                                                                    \
  static_assert(true, "")

/** The initial image, its labels and the box, for options with a member `start`. */
#define itkSegmentationStartMacro()                                                                                    \
  void AddInitialLabel(std::int64_t label)                                                                             \
  {                                                                                                                    \
    this->m_Options.start.labels.push_back(label);                                                                     \
    this->Modified();                                                                                                  \
  }                                                                                                                    \
  void ClearInitialLabels()                                                                                            \
  {                                                                                                                    \
    this->Assign(this->m_Options.start.labels, {});                                                                    \
  }                                                                                                                    \
  const std::vector<std::int64_t> & GetInitialLabels() const                                                           \
  {                                                                                                                    \
    return this->m_Options.start.labels;                                                                               \
  }                                                                                                                    \
  itkSegmentationBoxMacro(start.box);                                                                                  \
  itkSegmentationInputMacro(InitialImage)

/** The volume range, for options with a member `volumeRange`. */
#define itkSegmentationVolumeRangeMacro()                                                                              \
  void SetVolumeRange(double minimum, double maximum)                                                                  \
  {                                                                                                                    \
    this->Assign(this->m_Options.volumeRange.minimum, minimum);                                                        \
    this->Assign(this->m_Options.volumeRange.maximum, maximum);                                                        \
  }                                                                                                                    \
  void ClearVolumeRange()                                                                                              \
  {                                                                                                                    \
    this->SetVolumeRange(0.0, std::numeric_limits<double>::infinity());                                                \
  }                                                                                                                    \
  SegmentationVolumeRange GetVolumeRange() const                                                                       \
  {                                                                                                                    \
    return this->m_Options.volumeRange;                                                                                \
  }                                                                                                                    \
  static_assert(true, "")

// NOLINTEND(bugprone-macro-parentheses)

#endif
