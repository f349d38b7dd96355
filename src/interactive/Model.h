#pragma once

#include "interactive/Network.h"

#include <memory>

namespace varseg::interactive
{
/** A trained network, as a file holds it. */
class Model
{
public:
  /** Null for over three axes. */
  static std::shared_ptr<const Model>
  BuiltIn(int dimension);
  static std::shared_ptr<const Model>
  Read(const std::string & path);
  explicit Model(std::string_view bytes);

  int
  Dimension() const
  {
    return m_Dimension;
  }
  /** Eight hexadecimal digits. */
  std::string
  Name() const
  {
    return WeightsName();
  }

private:
  int m_Dimension{ 0 };
};
} // namespace varseg::interactive
