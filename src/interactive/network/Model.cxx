// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Model.h"

#include "grid/Message.h"
#include "interactive/network/Kernels.h"
#include "interactive/network/Winograd.h"

#include <cstdio>
#include <filesystem>
#include <fstream>

namespace varseg::interactive
{
namespace
{
constexpr std::string_view                modelMagic = "varseg-model";
constexpr std::ptrdiff_t                  modelVersion = 2;
constexpr std::array<std::string_view, 7> layerNames{ "stem", "down", "context", "residual", "lateral", "up", "head" };
/** Far above any model that a CPU runs in time. They bound what a damaged file can cost. */
constexpr std::uintmax_t mostModelBytes = 64 << 20;
constexpr std::ptrdiff_t mostLayers = 256;
constexpr std::ptrdiff_t mostFeatures = 1024;

class ModelReader
{
public:
  ModelReader(std::string_view bytes, const std::string & subject)
    : m_Rest(bytes)
    , m_Subject(subject)
  {}

  template <typename... Words>
  void
  Require(bool holds, const Words &... fault) const
  {
    if (!holds)
    {
      Fail(m_Subject, " is damaged: ", fault..., ". Copy or train it again.");
    }
  }

  std::string_view
  Bytes(std::uint64_t count)
  {
    Require(count <= m_Rest.size(), "it is cut short");
    const std::string_view taken = m_Rest.substr(0, count);
    m_Rest.remove_prefix(count);
    return taken;
  }

  std::ptrdiff_t
  Number()
  {
    std::uint32_t number = 0;
    int           shift = -8;
    for (const char byte : Bytes(4))
    {
      number |= std::uint32_t{ static_cast<std::uint8_t>(byte) } << (shift += 8);
    }
    return static_cast<std::ptrdiff_t>(number);
  }

  void
  Halves(std::ptrdiff_t count, float * to)
  {
    const std::string_view bytes = Bytes(2 * count);
    bool                   isFinite = true;
    for (std::ptrdiff_t i = 0; i < count; ++i)
    {
      const std::uint32_t bits = static_cast<std::uint8_t>(bytes[2 * i]) | static_cast<std::uint8_t>(bytes[2 * i + 1])
                                                                             << 8;
      const std::uint32_t exponent = bits >> 10 & 31;
      const std::int64_t  steps = exponent == 0 ? bits & 1023 : std::int64_t{ (bits & 1023) + 1024 } << (exponent - 1);
      isFinite = isFinite && exponent < 31;
      to[i] = static_cast<float>(steps) * 0x1p-24F * (1.0F - static_cast<float>(bits >> 14 & 2));
    }
    Require(isFinite, "a weight is not finite");
  }

  /** Its place among the names. */
  template <typename Names>
  std::ptrdiff_t
  Name(const Names & names, const char * what)
  {
    const auto found = std::find(names.begin(), names.end(), Bytes(Number()));
    if (found == names.end())
    {
      Fail(m_Subject, " has a ", what, " that this release does not know. Upgrade varseg, or use another model.");
    }
    return found - names.begin();
  }

  std::size_t
  Left() const
  {
    return m_Rest.size();
  }

private:
  std::string_view    m_Rest;
  const std::string & m_Subject;
};

/** Follows the shape of the features from layer to layer. */
class LayerShapes
{
public:
  LayerShapes(int dimension, std::ptrdiff_t channels, std::ptrdiff_t guides)
    : m_Cells(std::ptrdiff_t{ 1 } << dimension)
    , m_Taps(dimension == 2 ? 9 : 27)
    , m_Answers(m_Cells + guides)
    , m_Side(Window::CellsAnAxis(dimension) / 2)
    , m_Width(channels * m_Cells)
  {}

  /** Whether such a layer can come next. */
  bool
  Take(LayerKind kind, std::ptrdiff_t rows, std::ptrdiff_t columns)
  {
    const std::ptrdiff_t width = std::exchange(m_Width, columns);
    const bool           isWidth = columns > 0 && columns <= mostFeatures && columns % columnStep == 0;
    switch (kind)
    {
      case LayerKind::Stem:
        return rows == width && isWidth;
      case LayerKind::Down:
        m_Aside.push_back(width);
        return rows == m_Cells * width && isWidth && std::exchange(m_Side, m_Side / 2) % 2 == 0;
      case LayerKind::Context:
        return rows == width && columns == width;
      case LayerKind::Residual:
        return rows == m_Taps * width && columns == width;
      case LayerKind::Lateral:
        m_Width = width;
        return !m_Aside.empty() && rows == std::exchange(m_Aside.back(), columns) && isWidth;
      case LayerKind::Up:
        if (m_Aside.empty())
        {
          return false;
        }
        m_Side *= 2;
        m_Width = m_Aside.back();
        m_Aside.pop_back();
        return rows == width && columns == m_Cells * m_Width;
      case LayerKind::Head:
        return m_Aside.empty() && rows == width && columns == m_Answers;
    }
    return false;
  }

private:
  std::ptrdiff_t              m_Cells;
  std::ptrdiff_t              m_Taps;
  std::ptrdiff_t              m_Answers;
  std::ptrdiff_t              m_Side;
  std::ptrdiff_t              m_Width;
  std::vector<std::ptrdiff_t> m_Aside;
};

Layer
ReadLayer(ModelReader & file, LayerShapes & shapes, std::ptrdiff_t number, std::ptrdiff_t count)
{
  Layer                layer{ static_cast<LayerKind>(file.Name(layerNames, "kind of layer")), file.Number() };
  const std::ptrdiff_t used = file.Number();
  file.Require((layer.kind == LayerKind::Stem) == (number == 1) &&
                 (layer.kind == LayerKind::Head) == (number == count) && shapes.Take(layer.kind, layer.rows, used),
               "layer ",
               number,
               " does not fit those before it, or its width is no multiple of ",
               columnStep);
  file.Require(static_cast<std::size_t>(2 * layer.rows * used) < file.Left(), "it is cut short");
  layer.columns = (used + columnStep - 1) / columnStep * columnStep;
  layer.weights.assign((layer.rows + 1) * layer.columns, 0.0F);
  for (std::ptrdiff_t row = 0; row <= layer.rows; ++row)
  {
    file.Halves(used, &layer.weights[row * layer.columns]);
  }
  return layer;
}

/** FNV-1a. */
std::string
HashOf(std::string_view bytes)
{
  std::uint32_t hash = 2166136261U;
  for (const char byte : bytes)
  {
    hash = (hash ^ static_cast<std::uint8_t>(byte)) * 16777619U;
  }
  std::array<char, 9> digits{};
  std::snprintf(digits.data(), digits.size(), "%08x", static_cast<unsigned int>(hash));
  return digits.data();
}
} // namespace

Model::Model(std::string_view bytes, const std::string & subject)
  : m_Name(HashOf(bytes))
{
  if (bytes.substr(0, modelMagic.size()) != modelMagic)
  {
    Fail(subject, " is not a varseg model. Give a file that its training wrote.");
  }
  ModelReader          file(bytes.substr(modelMagic.size()), subject);
  const std::ptrdiff_t version = file.Number();
  if (version < 1 || version > modelVersion)
  {
    Fail(
      subject, " has version ", version, ", and this release reads up to version ", modelVersion, ". Upgrade varseg.");
  }
  const std::ptrdiff_t axes = file.Number();
  file.Require(axes == 2 || axes == 3, "it is for ", axes, " axes");
  m_Dimension = static_cast<int>(axes);
  file.Bytes(file.Number()); // The description is for people.
  m_IsTaught = version > 1 && file.Number() > 0;
  const std::ptrdiff_t channels = file.Number();
  file.Require(channels > 0 && channels <= mostLayers, "it has ", channels, " channels");
  for (std::ptrdiff_t channel = 0; channel < channels; ++channel)
  {
    m_Inputs.push_back(static_cast<Channel>(file.Name(channelNames, "channel")));
  }
  const std::ptrdiff_t guides = file.Number();
  const std::ptrdiff_t count = file.Number();
  file.Require(guides <= channels, "it has more guides than channels");
  file.Require(count >= 2 && count <= mostLayers, "it has ", count, " layers");
  m_Guides = static_cast<int>(guides);
  LayerShapes shapes(m_Dimension, channels, guides);
  for (std::ptrdiff_t number = 1; number <= count; ++number)
  {
    Layer & layer = m_Layers.emplace_back(ReadLayer(file, shapes, number, count));
    if (layer.kind == LayerKind::Residual)
    {
      layer.weights = WinogradWeights(m_Dimension, layer.columns, layer.weights);
    }
  }
  file.Require(file.Left() == 0, "it goes on after its last layer");
}

std::shared_ptr<const Model>
Model::BuiltIn(int dimension)
{
  if (dimension == 2)
  {
    static const auto flat = std::make_shared<const Model>(CompiledModel(2));
    return flat;
  }
  if (dimension == 3)
  {
    static const auto solid = std::make_shared<const Model>(CompiledModel(3));
    return solid;
  }
  return nullptr;
}

std::shared_ptr<const Model>
Model::Read(const std::string & path)
{
  const std::string           subject = "The model " + path;
  const std::filesystem::path file = std::filesystem::u8path(path);
  std::error_code             error;
  const std::uintmax_t        size = std::filesystem::file_size(file, error);
  if (error)
  {
    Fail(subject, " cannot be read: ", error.message(), ". Check the path.");
  }
  if (size > mostModelBytes)
  {
    Fail(subject, " is not a varseg model: it has over ", mostModelBytes >> 20, " MB. Check the path.");
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
  {
    Fail(subject, " cannot be read. Check its permissions.");
  }
  return std::make_shared<const Model>(bytes, subject);
}
} // namespace varseg::interactive
