// SPDX-License-Identifier: Apache-2.0
// The side of the helper program, which serves one request.

#include "grid/Message.h"
#include "io/ImageReader.h"
#include "io/ImageWriter.h"
#include "io/isolation/Isolation.h"
#include "io/isolation/Wire.h"

#include <optional>

namespace varseg
{
namespace
{
/** Set in a helper only. */
std::optional<Wire> toHost;

void
ServeReading(Wire & host, const std::string & path)
{
  ReadOptions              options;
  std::vector<std::string> deadly;
  bool                     hasImage = false;
  Volume                   image;
  host(options, deadly, hasImage, image);
  options.image = hasImage ? &image : nullptr;
  Remarks remarks;
  Volume  volume = ReadInPlace(FormatOfPath(path), { path, options, remarks, { deadly.begin(), deadly.end() } });
  (*toHost)(Word::Done, remarks, volume);
  toHost->PassPixels(volume);
}

void
ServeWriting(Wire & host, const std::string & path)
{
  Volume volume;
  host(volume);
  host.PassPixels(volume);
  WriteInPlace(*FormatOfName(path), path, volume);
  (*toHost)(Word::Done);
}

void
Serve(Wire & host)
try
{
  std::string greeting;
  host(greeting);
  if (greeting != helperGreeting)
  {
    throw Advice(Text("the helper program ", OwnProgram(), " is of another release. Install this one again"));
  }
  Word        word{};
  std::string path;
  host(word, path);
  word == Word::Read ? ServeReading(host, path) : ServeWriting(host, path);
}
catch (const std::exception & error)
{
  (*toHost)(dynamic_cast<const Advice *>(&error) ? Word::Advice : Word::Error, std::string(error.what()));
}
} // namespace

void
BeOwnHelper(int argc, const char * const * argv)
{
  if (argc != 3 || std::string(argv[1]) != helperFlag)
  {
    const std::string own = OwnProgram();
    UseHelper(own.empty() && argc > 0 ? argv[0] : own);
    return;
  }
  const Link link = JoinParent(argv[2]);
  Wire       host = Wire::From(link);
  toHost = Wire::To(link);
  try
  {
    Serve(host);
    // The host ends a helper that has answered, so it can take any other end for a crash.
    for (char rest = 0;;)
    {
      host(rest);
    }
  }
  catch (...)
  {
    std::_Exit(EXIT_FAILURE);
  }
}

void
NowReading(const std::string & file, bool isDispensable)
{
  if (toHost)
  {
    (*toHost)(Word::File, std::string(file), isDispensable);
  }
}
} // namespace varseg
