#pragma once

#include "interactive/Channels.h"

#include <string_view>

namespace varseg::interactive
{
/** The bytes of weights/2d.bin or 3d.bin, which the build compiles in. */
std::string
CompiledWeights(int dimension);

/** Eight hexadecimal digits that change with any of the compiled weights. */
std::string
WeightsName();

/** The U-Net that fitting/network.py defines and exports. */
class Network
{
public:
  struct Layer
  {
    std::ptrdiff_t rows{ 0 };
    std::ptrdiff_t columns{ 0 };
    /** Row by row, and then the bias. */
    Field weights;
  };

  Network(int dimension, std::string_view file);

  /** Null for a dimension that has none. */
  static const Network *
  Compiled(int dimension);

  /** How many of the Channels it takes. */
  int
  ChannelsTaken() const
  {
    return static_cast<int>(m_Layers[0].rows >> m_Dimension);
  }

  /** From folded channels to each cell's log-odds, folded too. */
  Field
  Run(const Field & seen) const;

private:
  int                m_Dimension;
  std::vector<Layer> m_Layers;
};
} // namespace varseg::interactive
