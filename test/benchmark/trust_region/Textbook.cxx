// SPDX-License-Identifier: Apache-2.0
// Times the textbook way to cut, a full graph for libmaxflow, and prints JSON.
//   varseg-textbook ventricles IMAGE ENERGY    Algorithm 2 until it reaches that energy, and its first 25 cuts
//   varseg-textbook brain IMAGE LENGTH OUTPUT  one plain 6-neighbour cut with that length weight

#include "io/ImageReader.h"
#include "io/ImageWriter.h"
#include "trust_region/Optimizers.h"
#include "trust_region/Problem.h"

#include <maxflow.h>

#include <chrono>
#include <cmath>
#include <iostream>

namespace varseg::trust_region
{
namespace
{
double
Now()
{
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/** The peer at its best: float capacities, weights computed once, and its memory kept between cuts. */
class FullGraph
{
public:
  FullGraph(const Boundary & boundary, const Band & band)
  {
    // Seeds never move, so they are folded into their neighbours.
    std::vector<int> nodeAt(boundary.Places(), -1);
    for (const Packet & packet : band.packets)
    {
      ForLanes(packet.movable, [&](int lane) { nodeAt[packet.place + lane] = m_Nodes++; });
    }
    m_SeedCost.resize(m_Nodes);
    m_Edges.reserve(boundary.Taps().size() / 2 * m_Nodes);
    Boundary::Weights weights;
    for (const Packet & packet : band.packets)
    {
      boundary.Weigh(packet.place, weights);
      ForLanes(packet.movable, [&](int lane) {
        const int node = nodeAt[packet.place + lane];
        for (std::size_t k = 0; k < boundary.Taps().size(); ++k)
        {
          const std::ptrdiff_t other = packet.place + lane + boundary.Taps()[k].step;
          if (nodeAt[other] > node)
          {
            m_Edges.push_back({ node, nodeAt[other], weights[k][lane] });
          }
          else if (nodeAt[other] < 0 && boundary.Sides()[other] != Absent)
          {
            m_SeedCost[node] += boundary.Sides()[other] == Inside ? -weights[k][lane] : weights[k][lane];
          }
        }
      });
    }
    m_Graph = std::make_unique<maxflow::Graph_FFF>(m_Nodes, static_cast<int>(m_Edges.size()));
  }

  std::vector<Lanes>
  Solve(const Band & band, double lambda)
  {
    m_Graph->reset();
    m_Graph->add_node(m_Nodes);
    int node = 0;
    for (const Packet & packet : band.packets)
    {
      ForLanes(packet.movable, [&](int lane) {
        const auto cost = static_cast<float>(packet.cost[lane] + lambda * packet.distance[lane] + m_SeedCost[node]);
        m_Graph->add_tweights(node++, std::max(-cost, 0.0F), std::max(cost, 0.0F));
      });
    }
    for (const Edge & edge : m_Edges)
    {
      m_Graph->add_edge(edge.from, edge.to, edge.weight, edge.weight);
    }
    m_Graph->maxflow();
    std::vector<Lanes> changed;
    node = 0;
    for (const Packet & packet : band.packets)
    {
      Lanes inside = 0;
      ForLanes(packet.movable, [&](int lane) {
        inside |=
          static_cast<Lanes>(m_Graph->what_segment(node++, maxflow::Graph_FFF::SINK) == maxflow::Graph_FFF::SOURCE)
          << lane;
      });
      changed.push_back(inside ^ packet.inside);
    }
    return changed;
  }

  /** The sub-problem's value for the object with these voxels changed. */
  double
  Value(const Band & band, double lambda, const std::vector<Lanes> & changed) const
  {
    std::vector<bool> isInside;
    double            value = 0.0;
    for (std::size_t number = 0; number < changed.size(); ++number)
    {
      const Packet & packet = band.packets[number];
      ForLanes(packet.movable, [&](int lane) {
        isInside.push_back(((packet.inside ^ changed[number]) >> lane & 1) != 0);
        value +=
          isInside.back() ? packet.cost[lane] + lambda * packet.distance[lane] + m_SeedCost[isInside.size() - 1] : 0.0;
      });
    }
    for (const Edge & edge : m_Edges)
    {
      value += isInside[edge.from] != isInside[edge.to] ? edge.weight : 0.0F;
    }
    return value;
  }

private:
  struct Edge
  {
    int   from;
    int   to;
    float weight;
  };

  int                                 m_Nodes{ 0 };
  std::vector<Edge>                   m_Edges;
  std::vector<float>                  m_SeedCost;
  std::unique_ptr<maxflow::Graph_FFF> m_Graph;
};

/** A model of the default energy whose steps may change any voxel. */
struct Setting
{
  static itk::FastTrustRegionOptions
  OnFullGrid(itk::FastTrustRegionOptions options)
  {
    options.coarseToFine = false;
    return options;
  }

  Setting(const Job & job, itk::FastTrustRegionOptions given)
    : options(OnFullGrid(std::move(given)))
    , box(job, {})
    , problem(box, options)
    , model(box.GetWorkers(),
            problem.first,
            problem.EnergyOn(problem.first),
            { [](double) { return 1e14; }, false },
            problem.first.start)
  {}

  itk::FastTrustRegionOptions options;
  WorkingBox                  box;
  Problem                     problem;
  Model                       model;
};

void
Ventricles(const Job & job, double ourEnergy)
{
  itk::FastTrustRegionOptions options;
  options.seeds = { { { 9, 3, 22 }, { -10, 3, 22 } }, {}, 3.0 };
  options.volumeRange = { 12000, 16000 };
  Setting  twin(job, options);
  Boundary boundary = twin.model.GetBoundary();
  BandCut  ours(twin.box.GetWorkers(), boundary);

  double                 started = Now();
  Setting                textbook(job, options);
  FullGraph              peer(textbook.model.GetBoundary(), textbook.model.GetBand());
  constexpr unsigned int compared = 25;
  double                 theirCuts = 0.0;
  double                 ourCuts = 0.0;
  double                 worstGap = 0.0;
  textbook.model.otherSolver = [&](const Band & band, double lambda) {
    const double       before = Now();
    std::vector<Lanes> changed = peer.Solve(band, lambda);
    if (const double between = Now(); textbook.model.Cuts() <= compared)
    {
      const std::vector<Lanes> ourChanged = ours.Solve(band, lambda);
      theirCuts += between - before;
      ourCuts += Now() - between;
      const double value = peer.Value(band, lambda, changed);
      worstGap = std::max(worstGap, std::abs(peer.Value(band, lambda, ourChanged) / value - 1.0));
      started += Now() - between;
    }
    return changed;
  };
  std::array<double, 3> end{};
  bool                  hasReached = false;
  Descent               descent{ textbook.model, textbook.options.trustWeight.Get(), 200, {} };
  descent.onStep = [&](const Step &, bool) {
    if (!hasReached)
    {
      end = { Now() - started, static_cast<double>(textbook.model.Cuts()), textbook.model.GetEnergy() };
    }
    hasReached = textbook.model.GetEnergy() <= ourEnergy;
    descent.cutLimit = hasReached ? compared : descent.cutLimit;
  };
  Descend(itk::TrustRegionOptimizer::Paper, descent);
  std::cout << R"({"seconds":)" << end[0] << R"(,"cuts":)" << end[1] << R"(,"energy":)" << end[2] << R"(,"their_cuts":)"
            << theirCuts << R"(,"our_cuts":)" << ourCuts << R"(,"worst_gap":)" << worstGap << "}\n";
}

void
Brain(const Job & job, double lengthWeight, const std::string & output)
{
  itk::FastTrustRegionOptions options;
  options.seeds = { { { 0, 17, 13 } }, {}, 50.0 };
  options.volumeRange = { 1500e3, 1900e3 };
  options.volumeWeight = 0.0;
  options.lengthWeight = lengthWeight;
  options.neighbors = 6;
  Setting                  setting(job, options);
  const Band &             band = setting.model.GetBand();
  FullGraph                peer(setting.model.GetBoundary(), band);
  const double             started = Now();
  const std::vector<Lanes> changed = peer.Solve(band, 0.0);
  std::cout << R"({"seconds":)" << Now() - started << "}\n";
  Volume labels(job.image.geometry, Scalar::UInt8);
  std::copy(setting.model.Object().begin(), setting.model.Object().end(), labels.Data<std::uint8_t>());
  for (std::size_t number = 0; number < changed.size(); ++number)
  {
    ForLanes(changed[number], [&](int lane) { labels.Data<std::uint8_t>()[band.packets[number].offset + lane] ^= 1; });
  }
  WriteImage(output, labels);
}
} // namespace
} // namespace varseg::trust_region

int
main(int argc, char ** argv)
try
{
  if (argc < 4)
  {
    throw varseg::Error("usage: varseg-textbook ventricles IMAGE ENERGY, or brain IMAGE LENGTH OUTPUT");
  }
  varseg::Remarks          remarks;
  const varseg::Volume     image = varseg::ReadImage(argv[2], remarks);
  itk::SegmentationSummary summary;
  varseg::Job              job{ image.View() };
  job.summary = &summary;
  if (argc == 4)
  {
    varseg::trust_region::Ventricles(job, std::stod(argv[3]));
  }
  else
  {
    varseg::trust_region::Brain(job, std::stod(argv[3]), argv[4]);
  }
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
