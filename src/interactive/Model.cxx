#include "interactive/Model.h"

#include "grid/Message.h"

#include <fstream>

namespace varseg::interactive
{
Model::Model(std::string_view bytes)
  : m_Dimension(bytes == CompiledWeights(2) ? 2 : 3)
{
  if (bytes != CompiledWeights(m_Dimension))
  {
    Fail("The file is no model.");
  }
}

std::shared_ptr<const Model>
Model::BuiltIn(int dimension)
{
  return dimension > 3 ? nullptr : std::make_shared<Model>(CompiledWeights(dimension));
}

std::shared_ptr<const Model>
Model::Read(const std::string & path)
try
{
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return std::make_shared<Model>(bytes.str());
}
catch (const Error &)
{
  Fail("Cannot read ", path, " as a model. Check the path.");
}
} // namespace varseg::interactive
