// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Turn.h"

#include "grid/Message.h"

namespace varseg::interactive
{
namespace
{
void
AddOnce(std::vector<std::string> & said, const std::string & text)
{
  said.insert(said.end(), std::count(said.begin(), said.end(), text) == 0 ? 1 : 0, text);
}

Patch
WantedBack(const Turn & turn, std::int64_t lender, Patch voxels)
{
  const Standing standing = turn.StandingOf(lender);
  Frames         frames = turn.film.FramesOf(std::move(voxels));
  for (std::size_t frame = 0; frame < frames.size(); ++frame)
  {
    if (!frames[frame].IsEmpty())
    {
      const Drawing drawing(turn.film, standing, frame);
      const Demands demands(
        turn.film.ContextOf(frame).scans[0], drawing.Marks(), OwnConfines(turn.film, standing, frame, {}));
      frames[frame] = Difference(frames[frame], demands.Unmet(frames[frame], Out));
    }
  }
  return turn.film.Joined(std::move(frames));
}
} // namespace

std::string
Listed(const std::vector<std::int64_t> & numbers)
{
  constexpr std::size_t most = 12;
  std::string           text;
  for (std::size_t i = 0; i < std::min(numbers.size(), most); ++i)
  {
    text += Text(i == 0 ? "" : i + 1 == numbers.size() ? " and " : ", ", numbers[i]);
  }
  return numbers.size() > most ? Text(text, " and ", numbers.size() - most, " more") : text;
}

void
Turn::Warn(const std::string & warning)
{
  AddOnce(summary.warnings, warning);
}

void
Turn::Notify(const std::string & notice)
{
  AddOnce(summary.notices, notice);
}

void
Turn::WarnOfLostFrames(std::int64_t label, const std::vector<std::size_t> & frames)
{
  std::vector<std::int64_t> numbers;
  std::transform(
    frames.begin(), frames.end(), std::back_inserter(numbers), [&](std::size_t frame) { return film.NumberOf(frame); });
  if (!numbers.empty())
  {
    Warn(Text("In frame",
              numbers.size() > 1 ? "s " : " ",
              Listed(numbers),
              ", the image round label ",
              label,
              " is unlike the marked frame, so the object may be lost. Check it, and mark it there."));
  }
}

void
Turn::Put(std::int64_t label, const Patch & mask)
{
  const std::size_t earlier = board.loans.size();
  board.Put(film.Whole(), label, mask, [&](std::int64_t lender, Patch voxels) {
    return WantedBack(*this, lender, std::move(voxels));
  });
  for (std::size_t loan = earlier; loan < board.loans.size(); ++loan)
  {
    if (const std::int64_t lender = board.loans[loan].lender; board.Find(lender)->Count() == 0)
    {
      Warn(Text("Label ", label, " took all of label ", lender, ". Undo that, or delete label ", lender, "."));
    }
  }
}
} // namespace varseg::interactive
