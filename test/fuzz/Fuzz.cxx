// libFuzzer's entry for the parsers that are our own. VARSEG_PARSER picks one; each may only throw varseg::Error.

#include "grid/Frame.h"
#include "io/ConstraintFile.h"
#include "io/PointFile.h"
#include "io/Segmentation.h"
#include "io/TextFile.h"
#include "io/formats/Damage.h"
#include "parameters/Values.h"

#include <cstdlib>
#include <sstream>

namespace varseg
{
namespace
{
void
ParseAsEveryOption(const std::string & text)
{
  Option option;
  option.choices = { "kl" };
  option.allowsAuto = true;
  option.kind = static_cast<Kind>(text.size() % (static_cast<int>(Kind::Points) + 1));
  ParseValue(option, { text });
}

/** Lines of key=value become the fields of a small segmentation in two layers. */
void
ParseSegments(const std::string & text)
{
  Volume layers(PlainGeometry({ 2, 2, 2 }), Scalar::UInt8, 2);
  for (std::size_t i = 0; i < layers.Bytes(); ++i)
  {
    layers.Data<std::uint8_t>()[i] = i % 3;
  }
  for (const std::string & line : Split(text, '\n'))
  {
    layers.fields[line.substr(0, line.find('='))] = line.substr(line.find('=') + 1);
  }
  Remarks remarks;
  FlattenSegments(layers, std::vector<std::string>(text.size() % 2, "a"), remarks);
}

void
Parse(const std::string & parser, const std::string & bytes)
{
  if (parser == "markups")
  {
    ParseMarkupsJson(DecodeText(bytes, "input"), "input");
  }
  else if (parser == "fcsv")
  {
    ParseFiducialCsv(DecodeText(bytes, "input"), "input");
  }
  else if (parser == "constraints")
  {
    ParseConstraints(DecodeText(bytes, "input"), "input");
  }
  else if (parser == "options")
  {
    ParseAsEveryOption(bytes);
  }
  else if (parser == "headers")
  {
    std::istringstream dicom(std::string(128, ' ') + "DICM" + bytes);
    IsCutDicom(dicom);
    std::istringstream tiff(bytes);
    IsCutTiff(tiff);
    std::istringstream png("\x89PNG\r\n\x1A\n" + bytes);
    IsDamagedPng(png);
    ParseSegments(bytes);
  }
  else
  {
    std::abort();
  }
}
} // namespace
} // namespace varseg

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
try
{
  static const char * parser = std::getenv("VARSEG_PARSER");
  varseg::Parse(parser ? parser : "", { data, data + size });
  return 0;
}
catch (const varseg::Error &)
{
  return 0;
}
