// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Neighbors.h"

#include "grid/Message.h"
#include "interactive/loop/Support.h"
#include "interactive/time/Spread.h"
#include "grid/Quantiles.h"

namespace varseg::interactive
{
namespace
{
/** One point, and the object that it finds. */
struct Sprout
{
  std::int64_t label;
  std::size_t  frame{ 0 };
  /** None if a mask leaves it out. */
  std::optional<Index>     voxel;
  Frames                   found;
  bool                     isGuess{ false };
  std::vector<std::size_t> lostFrames;
  std::vector<Alternative> alternatives;
  std::size_t              choice{ 0 };
};

std::vector<Sprout>
SproutsOf(const Turn & turn)
{
  const Film &                          film = turn.film;
  std::vector<Sprout>                   sprouts;
  std::map<std::ptrdiff_t, std::size_t> places;
  for (const itk::SegmentationMark & mark : turn.step)
  {
    Sprout &    sprout = sprouts.emplace_back(Sprout{ mark.label, 0, {}, Frames(film.Count()) });
    const Index voxel = film.WholeRasterizer().IndexAt(mark.points[0], "point");
    if (!film.Whole().Contains(voxel) || !film.GetBox().IsInside(film.Whole().Offset(voxel)))
    {
      continue;
    }
    std::tie(sprout.voxel, sprout.frame) = film.Lowered(voxel);
    if (const auto [first, isNew] = places.emplace(film.Whole().Offset(voxel), sprouts.size()); !isNew)
    {
      Fail("Points ",
           first->second,
           " and ",
           sprouts.size(),
           " lie in the same voxel, at ",
           mark.points[0],
           ". Give one point for each object.");
    }
  }
  return sprouts;
}

/** A click with the nearest other points as outside clicks. It depends on no other point's object. */
void
Grow(const Turn &               turn,
     const Job &                job,
     const Neighbors &          neighbors,
     const std::vector<Index> & clicks,
     Sprout &                   sprout)
{
  const Film &   film = turn.film;
  const Standing standing = turn.StandingOf(sprout.label);
  const auto     confinesIn = [&](std::size_t frame) {
    Confines confines{ {}, {}, {}, standing.lowest, standing.highest };
    neighbors.Confine(frame, confines);
    return confines;
  };
  const Context &  shared = film.ContextOf(sprout.frame);
  const Context    context{ job, shared.scans, shared.model, shared.finishes };
  const Scan &     scan = context.scans[0];
  const Index      voxel = sprout.voxel.value_or(Index());
  const RasterMark inside{ MarkKind::Inside, { voxel } };
  if (Confined(scan, confinesIn(sprout.frame), PatchOf(scan.lattice, inside.voxels)).IsEmpty())
  {
    return;
  }
  const RasterMark         outside{ MarkKind::Outside, NearestTo(scan.lattice, voxel, clicks) };
  const RasterMarks        marks = outside.voxels.empty() ? RasterMarks{ &inside } : RasterMarks{ &outside, &inside };
  itk::SegmentationSummary unsaid;
  Patch &                  mask = sprout.found[sprout.frame];
  Update                   update(context, marks, marks.size(), confinesIn(sprout.frame), unsaid);
  mask = update.Run({}, sprout.choice, [](const Patch &) {});
  sprout.alternatives = update.Alternatives();
  sprout.isGuess = !mask.IsEmpty() && SupportOf(scan, mask).share < 0.5;
  std::vector<bool> isMarked(film.Count());
  isMarked[sprout.frame] = true;
  sprout.lostFrames = Spread(
    film, Workers(job), isMarked, Frames(film.Count()), sprout.found, [&](std::size_t frame, const Patch & offered) {
      return Confined(film.ContextOf(frame).scans[0], confinesIn(frame), offered);
    });
}

/** The sprout's voxels in a frame, less those that a nearer point found too. */
Patch
Uncontested(const Lattice & scan, const std::vector<Sprout> & sprouts, const Sprout & sprout, std::size_t frame)
{
  Patch       mask = sprout.found[frame];
  const Index own = sprout.voxel.value_or(Index());
  bool        hasLost = false;
  for (const Sprout & rival : sprouts)
  {
    if (&rival == &sprout || Overlap(scan.dimension, mask.box, rival.found[frame].box).IsEmpty())
    {
      continue;
    }
    Intersection(sprout.found[frame], rival.found[frame]).ForEach([&](const Index & voxel) {
      if (std::pair(SquaredDistance(scan, voxel, rival.voxel.value_or(Index())), rival.label) <
          std::pair(SquaredDistance(scan, voxel, own), sprout.label))
      {
        mask.values[mask.Find(voxel)] = 0;
        hasLost = true;
      }
    });
  }
  return (hasLost && frame == sprout.frame ? PiecesAt(std::move(mask), PatchOf(scan, std::vector{ own })) : mask)
    .Trimmed();
}

/** Objects that are marked together are of a kind, so their sizes are a prior for each. A point whose object is far
 * larger than the others, as when a faint cell floods its background, takes the alternative that is likeliest under it.
 * Returns the labels of those points. */
std::vector<std::int64_t>
ChooseBySize(std::vector<Sprout> & sprouts)
{
  constexpr std::size_t fewest = 8;
  constexpr double      leastSpread = 0.4; // Of the logarithm of the size.
  constexpr double      freedom = 10.0;    // Of Student's distribution.
  std::vector<double>   sizes;
  for (const Sprout & sprout : sprouts)
  {
    const auto count = static_cast<double>(sprout.found[sprout.frame].Count());
    sizes.insert(sizes.end(), count > 0.0 ? 1 : 0, std::log(std::max(count, 1.0)));
  }
  if (sizes.size() < fewest)
  {
    return {};
  }
  const double usual = Quantile(sizes, 0.5);
  std::for_each(sizes.begin(), sizes.end(), [=](double & size) { size = std::abs(size - usual); });
  const double spread = std::max(1.48 * Quantile(sizes, 0.5), leastSpread);
  const auto   deviation = [=](double count) { return (std::log(std::max(count, 1.0)) - usual) / spread; };
  const auto   odds = [=](const Alternative & each) {
    return each.probability * std::pow(1.0 + std::pow(deviation(each.count), 2) / freedom, -0.5 * (freedom + 1.0));
  };
  std::vector<std::int64_t> outsized;
  for (Sprout & sprout : sprouts)
  {
    if (const auto & all = sprout.alternatives;
        deviation(static_cast<double>(sprout.found[sprout.frame].Count())) > 3.0)
    {
      const auto best =
        std::max_element(all.begin(), all.end(), [&](const auto & a, const auto & b) { return odds(a) < odds(b); });
      sprout.choice = best - all.begin();
      outsized.push_back(sprout.label);
    }
  }
  return outsized;
}

/** Those that have no object yet, or have chosen another. */
void
GrowAll(Turn & turn, const Neighbors & neighbors, std::vector<Sprout> & sprouts)
{
  const Film &                    film = turn.film;
  std::vector<std::vector<Index>> clicks;
  for (std::size_t frame = 0; frame < film.Count(); ++frame)
  {
    clicks.push_back(neighbors.ClicksIn(frame));
  }
  for (const Sprout & sprout : sprouts)
  {
    clicks[sprout.frame].insert(clicks[sprout.frame].end(), sprout.voxel ? 1 : 0, sprout.voxel.value_or(Index()));
  }
  // Passes do not nest, so the threads share out either the points or each point's work.
  const Job & job = film.GetBox().GetJob();
  const bool  areMany = sprouts.size() >= job.threads;
  Job         own = job;
  own.threads = areMany ? 1 : job.threads;
  const std::size_t batch = std::max<std::size_t>(64, 8 * std::size_t{ job.threads });
  for (std::size_t first = 0; first < sprouts.size(); first += batch)
  {
    const auto count = static_cast<std::ptrdiff_t>(std::min(batch, sprouts.size() - first));
    (areMany ? Workers(job) : Workers()).ForEach(count, [&](std::size_t i) {
      if (Sprout & sprout = sprouts[first + i]; sprout.voxel && (sprout.alternatives.empty() || sprout.choice > 0))
      {
        Grow(turn, own, neighbors, clicks[sprout.frame], sprout);
      }
    });
    if (turn.onStage)
    {
      turn.onStage(sprouts[first].label, film.Joined(sprouts[first].found));
    }
  }
}
} // namespace

void
BeginObjects(Turn & turn)
{
  const Film &        film = turn.film;
  std::vector<Sprout> sprouts = SproutsOf(turn);
  std::vector<Index>  pointed;
  for (const Sprout & sprout : sprouts)
  {
    pointed.insert(pointed.end(), sprout.voxel ? 1 : 0, film.Lifted(sprout.voxel.value_or(Index()), sprout.frame));
    if (turn.board.Find(sprout.label))
    {
      turn.board.Forgive(sprout.label);
      turn.Put(sprout.label, {});
    }
  }
  const Neighbors neighbors(turn, LabelsOf(turn.step), pointed);
  GrowAll(turn, neighbors, sprouts);
  if (const std::vector<std::int64_t> outsized = ChooseBySize(sprouts); !outsized.empty())
  {
    GrowAll(turn, neighbors, sprouts);
    turn.Warn(Text("These labels came out far larger than the others, and took a smaller alternative if they had one: ",
                   Listed(outsized),
                   ". Check them."));
  }
  std::vector<std::int64_t> empty;
  std::vector<std::int64_t> guessed;
  for (const Sprout & sprout : sprouts)
  {
    Frames frames;
    for (std::size_t frame = 0; frame < film.Count(); ++frame)
    {
      frames.push_back(Uncontested(film.FrameLattice(), sprouts, sprout, frame));
    }
    const Patch mask = neighbors.Sparing(film.Joined(std::move(frames)));
    turn.Put(sprout.label, mask);
    turn.WarnOfLostFrames(sprout.label, sprout.lostFrames);
    empty.insert(empty.end(), mask.IsEmpty() ? 1 : 0, sprout.label);
    guessed.insert(guessed.end(), sprout.isGuess ? 1 : 0, sprout.label);
  }
  if (!empty.empty())
  {
    turn.Warn(Text("These labels are empty: ",
                   Listed(empty),
                   ". Their points lie in another object, outside the mask or beyond the intensity range."));
  }
  if (!guessed.empty())
  {
    turn.Warn(Text("The image shows an edge along less than half of these labels' boundaries, so the rest is a guess: ",
                   Listed(guessed),
                   "."));
  }
  turn.summary.stopReason = itk::SegmentationStopReason::Converged;
  turn.summary.stopDetail = Text(sprouts.size() - empty.size(), " of ", sprouts.size(), " points gave an object");
}
} // namespace varseg::interactive
