// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Candidates.h"

#include "grid/Smoothing.h"
#include "interactive/window/Framing.h"
#include "interactive/Policy.h"

namespace varseg::interactive
{
namespace
{
/** Of an object that is as deep as its section is wide. */
Extent
ExtentRound(const Lattice & scan, const Outline & loop)
{
  Extent extent = ExtentOf(loop.filled.box);
  if (const int axis = loop.axis; axis >= 0)
  {
    const double area = std::pow(MeanSide(scan, extent), scan.dimension) / scan.spacing[axis];
    const double reach = 0.5 * std::pow(area, 1.0 / (scan.dimension - 1)) / scan.spacing[axis];
    extent.low[axis] -= reach;
    extent.high[axis] += reach;
  }
  return extent;
}

/** The least extent that the marks leave the object. */
Extent
ExtentOfMarks(const Lattice & scan, const Hints & hints)
{
  if (hints.box)
  {
    return hints.box->bounds;
  }
  std::optional<Extent> known;
  const auto            include = [&](const Extent & extent) { known = known ? Joined(*known, extent) : extent; };
  for (const auto * loops : { &hints.outlines, &hints.lassos })
  {
    std::for_each(loops->begin(), loops->end(), [&](const Outline & loop) { include(ExtentRound(scan, loop)); });
  }
  if (hints.diameter)
  {
    const auto & [first, second] = *hints.diameter;
    Position middle{};
    double   squared = 0.0;
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      middle[axis] = 0.5 * (first[axis] + second[axis]);
      squared += std::pow((first[axis] - second[axis]) * scan.spacing[axis], 2);
    }
    include(CubeAt(scan, middle, std::sqrt(squared)));
  }
  return Holding(scan, known ? *known : ExtentOf(BoxAt(scan.dimension, hints.inside[0])), hints.inside);
}

/** Voxels that are surely in the object: the clicks, and a few of each outline's. */
std::vector<Index>
AnchorsOf(const Hints & hints)
{
  std::vector<Index> anchors = hints.inside;
  for (const Outline & outline : hints.outlines)
  {
    const std::ptrdiff_t step = outline.filled.Count() / 64 + 1;
    std::ptrdiff_t       seen = 0;
    outline.filled.ForEach([&](const Index & voxel) {
      if (seen++ % step == 0)
      {
        anchors.push_back(voxel);
      }
    });
  }
  return anchors;
}

/** From the least that holds the marks, larger and larger along the axes that the marks leave open. */
std::vector<Extent>
WindowsFor(const ScanLattice & scan, const Hints & hints)
{
  const Extent        marked = ExtentOfMarks(scan, hints);
  std::vector<Extent> windows{ FrameAround(scan, marked, hints.box ? std::sqrt(policy.margin) : policy.margin) };
  if (hints.box || hints.diameter)
  {
    return windows;
  }
  if (!hints.outlines.empty() || !hints.lassos.empty())
  {
    const int axis = (hints.outlines.empty() ? hints.lassos : hints.outlines)[0].axis;
    for (Extent longer = marked; axis >= 0 && windows.size() < 3;)
    {
      const double more = 0.5 * (longer.high[axis] - longer.low[axis]);
      longer.low[axis] -= more;
      longer.high[axis] += more;
      windows.push_back(FrameAround(scan, longer, policy.margin));
    }
    return windows;
  }
  const Extent least = windows[0];
  const double largest = policy.windowRatio * MeanSide(scan, ExtentOf(scan.view));
  double       side = policy.smallestWindow * MeanSpacing(scan) * (scan.dimension == 2 ? 2.0 : 1.0);
  windows.clear();
  for (; side < largest || windows.empty(); side *= policy.windowRatio)
  {
    if (side * policy.windowRatio > MeanSide(scan, least))
    {
      windows.push_back(Joined(CubeAt(scan, CenterOf(marked), side), least));
    }
  }
  return windows;
}

/** The middle of a box or lasso need not be in the object. These voxels are of unlike intensities, each amid its like,
 * and away from outside clicks. */
std::vector<Index>
TrialClicks(const Prompt & prompt, const Window & window)
{
  const Lattice & cells = window.Cells();
  Channels        channels = ComputeChannels(prompt, nullptr, window, false);
  const Field &   within = channels[prompt.hints.box ? Bounds : Lassos];
  const float     lowest = prompt.hints.box ? 0.0F : 1.0F;
  const float     shunned = prompt.hints.outside.empty() ? 0.0F : 1.0F; // The channel starts from a box's faces too.
  Field           promise(cells.count);
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    promise[i] =
      std::max(within[i] - lowest, 0.0F) * (1.0F - channels[Edges][i]) * (1.0F - shunned * channels[ReachOfOutside][i]);
  }
  SmoothGaussian(Workers(), cells, 1.0, promise);
  Field & intensity = channels[WideIntensity];
  channels.orientation.TurnBack(promise);
  channels.orientation.TurnBack(intensity);
  std::vector<Index> clicks(3);
  for (Index & voxel : clicks)
  {
    const std::ptrdiff_t best = std::max_element(promise.begin(), promise.end()) - promise.begin();
    const Position       position = window.ToScan(cells.IndexOf(best));
    for (int axis = 0; axis < cells.dimension; ++axis)
    {
      voxel[axis] = std::lround(window.GetScan().Clamped(axis, position[axis]));
    }
    for (std::ptrdiff_t i = 0; i < cells.count; ++i)
    {
      promise[i] *= std::min(std::abs(intensity[i] - intensity[best]) * 4.0F, 1.0F);
    }
  }
  return clicks;
}

/** The mean length of its runs, which is about its thickness. */
double
MeanChord(const Patch & mask)
{
  double runs = 0.0;
  mask.ForRuns([&](const Index &, std::ptrdiff_t) { ++runs; });
  return mask.lattice.spacing[0] * static_cast<double>(mask.Count()) / runs;
}

/** Makes a fresh prediction the candidate's. */
void
Adopt(Candidate & candidate, const ProbabilityMap & predicted)
{
  candidate.map = predicted;
  const Window &  window = predicted.window;
  const Lattice & cells = window.Cells();
  WeighByReach(candidate.goal, candidate.map);
  Isolate(Workers(), candidate.goal, candidate.map);
  const Mask inside = ObjectOf(candidate.map);
  double     expected = 0.0;
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    expected += inside[i] != 0 ? predicted.probability[i] : 0.0F;
  }
  const auto count = static_cast<double>(CountOf(inside));
  const Box  bounds = BoundsOf(Workers(), cells, inside.data());
  double     onFaces = 0.0;
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    for (const std::ptrdiff_t end : { std::ptrdiff_t{ 0 }, cells.size[axis] - 1 })
    {
      Box face = cells.Whole();
      face.begin[axis] = end;
      face.end[axis] = end + 1;
      cells.ForVoxels(Overlap(cells.dimension, face, bounds),
                      [&](std::ptrdiff_t i, const Index &) { onFaces += inside[i]; });
    }
  }
  candidate.extent = ExtentOfCells(window, bounds.IsEmpty() ? cells.Whole() : bounds);
  candidate.count = count * std::pow(window.CellSide(), cells.dimension) / window.GetScan().CellVolume();
  candidate.confidence = expected / std::max(count, 1.0);
  candidate.overflow = std::min(onFaces / std::pow(count + 1.0, 1.0 - 1.0 / cells.dimension), 1.0);
}

/** Round the object and its marks, and wider while it overflows. A box or a part needs no other than the first. */
Extent
NextWindow(const Candidate & candidate)
{
  const Hints &       hints = candidate.prompt.hints;
  const ScanLattice & scan = candidate.prompt.scan->lattice;
  if (candidate.isPart || (hints.box && !candidate.prompt.mask))
  {
    return candidate.map.window.GetExtent();
  }
  Extent extent = Holding(scan, candidate.extent, candidate.goal.anchors);
  extent = candidate.prompt.mask ? Joined(extent, ExtentOf(candidate.prompt.mask->box)) : extent;
  for (const Outline & lasso : hints.lassos)
  {
    extent = Joined(extent, ExtentOf(lasso.filled.box));
  }
  return FrameAround(scan, extent, policy.margin * (1.0 + 0.4 * std::min(2.0 * candidate.overflow, 1.0)));
}
} // namespace

std::vector<Candidate>
ObjectsFor(const Prompt & prompt, double leastSide, double mostSide)
{
  const ScanLattice &    scan = prompt.scan->lattice;
  const Goal             goal{ nullptr, true, AnchorsOf(prompt.hints) };
  std::vector<Candidate> candidates;
  for (const Extent & extent : WindowsFor(scan, prompt.hints))
  {
    if (const double side = MeanSide(scan, extent); side >= leastSide && side <= mostSide)
    {
      candidates.push_back({ prompt, goal, { Window(scan, extent), {} } });
    }
  }
  if (!candidates.empty() && goal.anchors.empty() && !prompt.hints.diameter)
  {
    for (const Index & voxel : TrialClicks(prompt, candidates[0].map.window))
    {
      candidates.push_back(candidates[0]);
      candidates.back().prompt.hints.inside = { voxel };
    }
  }
  return candidates;
}

Candidate
ChangedMask(const Prompt & prompt, const Goal & goal)
{
  const ScanLattice & scan = prompt.scan->lattice;
  const Extent        extent = Holding(scan, ExtentOf(prompt.mask->box), goal.anchors);
  const Extent        whole = FrameAround(scan, extent, policy.margin);
  // The cells of a window round a whole tree would not show its branches.
  const double side = std::max(0.3 * static_cast<double>(Window::CellsAnAxis(scan.dimension)) * MeanChord(*prompt.mask),
                               2.0 * goal.depth);
  if (side * policy.windowRatio >= MeanSide(scan, whole))
  {
    return { prompt, goal, { Window(scan, whole), {} } };
  }
  Candidate part{ prompt,
                  goal,
                  { Window(scan, Holding(scan, CubeAt(scan, PositionOf(goal.anchors[0]), side), goal.anchors)), {} } };
  part.isPart = true;
  return part;
}

void
Develop(const Predictor & predictor, std::vector<Candidate> & candidates)
{
  const int passes = policy.passes - static_cast<int>(candidates.back().goal.mask != nullptr);
  for (int pass = 0; pass < passes; ++pass)
  {
    std::vector<Query> queries;
    queries.reserve(candidates.size());
    for (Candidate & one : candidates)
    {
      queries.push_back(pass == 0 ? Query{ &one.prompt, one.map.window.GetExtent() }
                                  : Query{ &one.prompt, NextWindow(one), &one.map, pass % 2 == 1 });
    }
    predictor.Predict(queries, [&](std::size_t i, const ProbabilityMap & map) {
      Adopt(candidates[i], map);
      if (candidates[i].goal.anchors.empty())
      {
        candidates[i].prompt.hints.inside.clear(); // A trial click has done its work.
      }
    });
  }
}

std::optional<Candidate>
ShapeOfMarks(const Prompt & prompt)
{
  const Hints & hints = prompt.hints;
  if (!hints.box && hints.lassos.empty())
  {
    return std::nullopt;
  }
  const ScanLattice & scan = prompt.scan->lattice;
  const Extent        bounds = hints.box ? hints.box->bounds : ExtentRound(scan, hints.lassos[0]);
  Cuboid              box = hints.box ? *hints.box : Cuboid{ CenterOf(bounds) };
  for (int axis = 0; axis < scan.dimension && !hints.box; ++axis)
  {
    box.rows.emplace_back()[axis] = 2.0 / (bounds.high[axis] - bounds.low[axis]);
  }
  ProbabilityMap  map{ Window(scan, FrameAround(scan, bounds, policy.margin)), {} };
  const Lattice & cells = map.window.Cells();
  map.probability.resize(cells.count);
  cells.ForVoxels(cells.Whole(), [&](std::ptrdiff_t offset, const Index & cell) {
    double squared = 0.0;
    for (const Position & row : box.rows)
    {
      squared += std::pow(box.Along(row, map.window.ToScan(cell)), 2);
    }
    map.probability[offset] = static_cast<float>(std::clamp(2.9 - 3.0 * squared, 0.0, 1.0));
  });
  Candidate shape{ prompt, Goal(), map };
  Adopt(shape, map);
  shape.confidence = 0.5;
  shape.isShape = true;
  return shape;
}
} // namespace varseg::interactive
