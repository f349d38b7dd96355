#ifndef itkVariationalSegmentationMacro_h
#define itkVariationalSegmentationMacro_h

// Accessors that the four filters declare alike.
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

/** The same for an AutoValue. While it is automatic, Get returns what the last update chose. */
#define itkSegmentationAutoOptionMacro(name, type, member)                                                             \
  void Set##name(type value)                                                                                           \
  {                                                                                                                    \
    this->Assign(this->m_Options.member, AutoValue<type>(value));                                                      \
  }                                                                                                                    \
  void Set##name##ToAuto()                                                                                             \
  {                                                                                                                    \
    this->Assign(this->m_Options.member, AutoValue<type>());                                                           \
  }                                                                                                                    \
  type Get##name() const                                                                                               \
  {                                                                                                                    \
    return this->m_Options.member.GetOr(this->GetResolvedOptions().member.Get());                                      \
  }                                                                                                                    \
  static_assert(true, "")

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

/** A list of such inputs. */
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
  itkSegmentationInputMacro(SeedImage)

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
  void SetBox(const typename TInputImage::PointType & corner, const typename TInputImage::PointType & opposite)        \
  {                                                                                                                    \
    std::vector<double> box(corner.Begin(), corner.End());                                                             \
    box.insert(box.end(), opposite.Begin(), opposite.End());                                                           \
    this->Assign(this->m_Options.start.box, box);                                                                      \
  }                                                                                                                    \
  void ClearBox()                                                                                                      \
  {                                                                                                                    \
    this->Assign(this->m_Options.start.box, {});                                                                       \
  }                                                                                                                    \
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
