// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Method.h"

#include <algorithm>

namespace varseg
{
/** How a member of an options struct appears as a Value. Enumerations appear as their choices, in order. */
template <typename T>
struct Codec
{
  static constexpr bool allowsAuto = false;

  static constexpr Kind
  GetKind()
  {
    if constexpr (std::is_same_v<T, bool>)
    {
      return Kind::Flag;
    }
    else if constexpr (std::is_enum_v<T>)
    {
      return Kind::Choice;
    }
    else if constexpr (std::is_integral_v<T>)
    {
      return Kind::Count;
    }
    else if constexpr (std::is_floating_point_v<T>)
    {
      return Kind::Number;
    }
    else if constexpr (std::is_same_v<T, itk::SegmentationVolumeRange>)
    {
      return Kind::VolumeRange;
    }
    else if constexpr (std::is_same_v<T, Numbers>)
    {
      return Kind::Box;
    }
    else if constexpr (std::is_same_v<T, std::vector<std::int64_t>>)
    {
      return Kind::Labels;
    }
    else
    {
      return Kind::Points;
    }
  }

  static Value
  Encode(const T & member, const std::vector<std::string> & choices)
  {
    if constexpr (GetKind() == Kind::Choice)
    {
      return choices.at(static_cast<std::size_t>(member));
    }
    else if constexpr (GetKind() == Kind::Count)
    {
      return static_cast<double>(member);
    }
    else if constexpr (GetKind() == Kind::VolumeRange)
    {
      return member.IsSet() ? Value(Numbers{ member.minimum, member.maximum }) : Value();
    }
    else if constexpr (GetKind() == Kind::Labels)
    {
      return Numbers(member.begin(), member.end());
    }
    else
    {
      return member;
    }
  }

  static T
  Decode(const Value & value, const std::vector<std::string> & choices)
  {
    if constexpr (GetKind() == Kind::Choice)
    {
      return static_cast<T>(std::find(choices.begin(), choices.end(), std::get<std::string>(value)) - choices.begin());
    }
    else if constexpr (GetKind() == Kind::Count)
    {
      return static_cast<T>(std::get<double>(value));
    }
    else if constexpr (GetKind() == Kind::VolumeRange)
    {
      return { std::get<Numbers>(value).at(0), std::get<Numbers>(value).at(1) };
    }
    else if constexpr (GetKind() == Kind::Labels)
    {
      return T(std::get<Numbers>(value).begin(), std::get<Numbers>(value).end());
    }
    else
    {
      return std::get<T>(value);
    }
  }
};

template <typename T>
struct Codec<itk::AutoValue<T>>
{
  static constexpr bool allowsAuto = true;

  static constexpr Kind
  GetKind()
  {
    return std::is_same_v<T, bool> ? Kind::Switch : Codec<T>::GetKind();
  }

  static Value
  Encode(const itk::AutoValue<T> & member, const std::vector<std::string> & choices)
  {
    return member.IsGiven() ? Codec<T>::Encode(member.Get(), choices) : Value();
  }

  static itk::AutoValue<T>
  Decode(const Value & value, const std::vector<std::string> & choices)
  {
    return Codec<T>::Decode(value, choices);
  }
};
} // namespace varseg
