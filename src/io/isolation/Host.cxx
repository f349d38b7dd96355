// SPDX-License-Identifier: Apache-2.0
// The side of the process that wants a file read or written.

#include "grid/Message.h"
#include "io/Path.h"
#include "io/isolation/Isolation.h"
#include "io/isolation/Wire.h"

#include <algorithm>
#include <atomic>
#include <future>

namespace varseg
{
namespace
{
/** Without a lock, which a forked worker could find taken. */
std::atomic<const std::string *> namedHelper{ nullptr };

/** The helper ended without an answer. */
struct Crash : std::exception
{
  /** As last told to NowReading. */
  std::string file;
  bool        isDispensable{ false };
};

std::unique_ptr<ChildProcess>
StartHelper()
{
  const std::string * named = namedHelper;
  const std::string   program = named ? *named : HelperIn(PathOf(OwnProgram()).parent_path().u8string());
  try
  {
    return std::make_unique<ChildProcess>(program, helperFlag);
  }
  catch (const Error & cause)
  {
    throw Advice(Text("the helper program ", program, " does not start: ", cause.what(), ". Check the installation"));
  }
}

/** Sends a request, and takes the answer once the helper is done. */
void
Converse(const Link & link, const std::function<void(Wire)> & ask, const std::function<void(Wire)> & take)
{
  Wire  helper = Wire::From(link);
  Crash crash;
  try
  {
    Wire::To(link)(std::string(helperGreeting));
    ask(Wire::To(link));
    Word word{};
    for (helper(word); word == Word::File; helper(word))
    {
      helper(crash.file, crash.isDispensable);
    }
    if (word == Word::Done)
    {
      take(helper);
      return;
    }
    std::string message;
    helper(message);
    word == Word::Advice ? throw Advice(message) : throw Error(message);
  }
  catch (const BrokenWire &)
  {
    throw Crash(crash);
  }
}

/** The conversation has a thread of its own, so that this one can notice an interruption or a dead helper. */
void
Consult(const std::function<void(Wire)> & ask,
        const std::function<void(Wire)> & take,
        const std::function<void()> &     checkInterrupt)
{
  const std::unique_ptr<ChildProcess> helper = StartHelper();
  std::future<void> conversation = std::async(std::launch::async, Converse, helper->GetLink(), ask, take);
  while (conversation.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready)
  {
    try
    {
      checkInterrupt();
    }
    catch (...)
    {
      helper->Stop();
      throw;
    }
    if (helper->HasEnded())
    {
      helper->Stop();
    }
  }
  conversation.get();
}
} // namespace

void
UseHelper(const std::string & program)
{
  auto                copy = std::make_unique<const std::string>(program);
  const std::string * none = nullptr;
  if (namedHelper.compare_exchange_strong(none, copy.get()))
  {
    std::ignore = copy.release();
  }
}

std::string
HelperIn(const std::string & folder)
{
  return (PathOf(folder) / VARSEG_HELPER_NAME).u8string();
}

bool
NeedsHelper(const Format & format, [[maybe_unused]] const std::string & path)
{
#ifdef _WIN32
  // The formats open files by plain text, and only our own programs have UTF-8 as their code page.
  if (std::any_of(path.begin(), path.end(), [](unsigned char letter) { return letter > 127; }))
  {
    return true;
  }
#endif
  return format.needsIsolation;
}

Volume
ReadByHelper(const Format & format, const std::string & path, const ReadOptions & options, Remarks & remarks)
{
  std::vector<std::string> deadly;
  Volume                   volume;
  Remarks                  said;
  const auto               ask = [&](Wire helper) {
    helper(Word::Read, std::string(path), ReadOptions(options), deadly, options.image != nullptr);
    helper(options.image ? Volume(*options.image) : Volume());
  };
  const auto take = [&](Wire helper) {
    helper(said, volume);
    helper.PassPixels(volume);
  };
  while (true)
  {
    try
    {
      Consult(ask, take, options.checkInterrupt);
      remarks.Add(said);
      return volume;
    }
    catch (const Crash & crash)
    {
      if (!crash.isDispensable || std::count(deadly.begin(), deadly.end(), crash.file) > 0)
      {
        throw Advice(Text("the ",
                          format.name,
                          " library crashed on ",
                          crash.file.empty() || crash.file == path ? "it" : crash.file,
                          ". Export it again, without compression or in another format"));
      }
      deadly.push_back(crash.file);
    }
  }
}

void
WriteByHelper(const Format & format, const std::string & path, const Volume & volume)
try
{
  const auto ask = [&](Wire helper) {
    Volume sent = volume;
    helper(Word::Write, std::string(path), sent);
    helper.PassPixels(sent);
  };
  Consult(
    ask, [](const Wire &) {}, [] {});
}
catch (const Crash &)
{
  Fail("the ", format.name, " library crashed");
}
} // namespace varseg
