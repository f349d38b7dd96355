// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/network/Channels.h"

#include <memory>
#include <string>

namespace varseg::interactive
{
/** The bytes of models/2d.model or 3d.model, which the build compiles in. */
std::string
CompiledModel(int dimension);

/** A site has a vector of features. At the finest level it stands for a block of two cells an axis. */
enum class LayerKind : std::uint8_t
{
  /** From the folded channels. */
  Stem,
  /** Halves the sites along each axis, and puts its input aside. */
  Down,
  /** Adds to each site what it makes of their mean. */
  Context,
  /** Adds a convolution of side 3. */
  Residual,
  /** Maps what was last put aside. */
  Lateral,
  /** Doubles the sites, and adds what was last put aside. */
  Up,
  /** A bias for each cell of a block, and the block's weight for each guiding channel. */
  Head
};

struct Layer
{
  LayerKind      kind{ LayerKind::Stem };
  std::ptrdiff_t rows{ 0 };
  /** Padded to a multiple of columnStep. */
  std::ptrdiff_t columns{ 0 };
  /** Row by row, and then the bias. A residual layer has them as WinogradWeights gives them. */
  Field weights;
};

/** A U-Net as data. docs/model.md has the file's layout. */
class Model
{
public:
  /** Refuses a file that is damaged, or whose layers do not fit each other. */
  explicit Model(std::string_view bytes, const std::string & subject = "The model");

  /** Null for a dimension that has none. */
  static std::shared_ptr<const Model>
  BuiltIn(int dimension);
  static std::shared_ptr<const Model>
  Read(const std::string & path);

  int
  Dimension() const
  {
    return m_Dimension;
  }
  /** Eight hexadecimal digits that change with any byte of the file. */
  std::string
  Name() const
  {
    return m_Name;
  }
  /** Whether it has learnt from real cases, and so knows what its users mean. */
  bool
  IsTaught() const
  {
    return m_IsTaught;
  }
  const std::vector<Channel> &
  Inputs() const
  {
    return m_Inputs;
  }
  /** The head weighs this many of the first inputs directly, which keeps their fine detail. */
  int
  Guides() const
  {
    return m_Guides;
  }
  const std::vector<Layer> &
  Layers() const
  {
    return m_Layers;
  }

private:
  int                  m_Dimension{ 0 };
  std::string          m_Name;
  bool                 m_IsTaught{ false };
  std::vector<Channel> m_Inputs;
  int                  m_Guides{ 0 };
  std::vector<Layer>   m_Layers;
};
} // namespace varseg::interactive
