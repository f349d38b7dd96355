// SPDX-License-Identifier: Apache-2.0
#include "python/Training.h"

#include "grid/Distance.h"
#include "interactive/window/Framing.h"
#include "interactive/network/Intensities.h"
#include "interactive/network/Network.h"
#include "interactive/network/Predictor.h"

#include <pybind11/stl.h>

namespace varseg
{
namespace
{
using Shape = std::vector<std::ptrdiff_t>;

/** Arrays cross as their bytes, with the slowest axis first. */
Lattice
LatticeOfArray(std::string_view bytes, const Shape & shape, const std::vector<double> & spacing = {})
{
  const Lattice lattice({ shape.rbegin(), shape.rend() }, { spacing.rbegin(), spacing.rend() });
  return static_cast<std::size_t>(lattice.count) == bytes.size() ? lattice : throw Error("The mask has another shape.");
}

pybind11::bytearray
FloatsOf(const Field & field)
{
  return { reinterpret_cast<const char *>(field.data()), field.size() * sizeof(float) };
}

/** From now on, this thread's editors ask wants(side, is_tile, has_mask, has_guess) before each forward pass, and then
 * call record(inputs, target). They must have one thread, and the truth's grid. */
void
Watch(std::string_view truth, const Shape & shape, const pybind11::function & wants, const pybind11::function & record)
{
  using namespace interactive;
  const Lattice lattice = LatticeOfArray(truth, shape);
  const auto    object = std::make_shared<Patch>(lattice, lattice.Whole());
  std::copy_n(truth.data(), lattice.count, object->values.begin());
  const auto onQuery = [=](const Query & query) {
    const Prompt & prompt = *query.prompt;
    // A trial click that missed the object asks for another, and nothing comes of a candidate that was left out.
    const auto isRight = [&](const Index & voxel) { return object->Holds(voxel); };
    if (!std::all_of(prompt.hints.inside.begin(), prompt.hints.inside.end(), isRight) ||
        (query.guess && WeightedMean(query.guess->probability, query.guess->probability) == 0.0F))
    {
      return false;
    }
    const pybind11::gil_scoped_acquire held;
    return wants(
             MeanSide(prompt.scan->lattice, query.extent), query.isTile, prompt.mask != nullptr, query.guess != nullptr)
      .cast<bool>();
  };
  Observe({ onQuery, [=](const Window & window, const Orientation & orientation, const Field & inputs) {
             Field target = window.Sample(*object);
             orientation.Turn(target);
             const pybind11::gil_scoped_acquire held;
             record(FloatsOf(inputs), FloatsOf(Fold(window.Cells(), { &target })));
           } });
}

pybind11::bytearray
DistanceOf(std::string_view mask, const Shape & shape, const std::vector<double> & spacing, float limit)
{
  return FloatsOf(SignedDistance(
    Workers(), LatticeOfArray(mask, shape, spacing), reinterpret_cast<const std::uint8_t *>(mask.data()), limit));
}

pybind11::bytearray
Forward(std::string_view file, std::string_view bytes)
{
  const interactive::Model model(file);
  const double             cells = std::pow(interactive::Window::CellsAnAxis(model.Dimension()), model.Dimension());
  Field                    inputs(static_cast<std::size_t>(cells) * model.Inputs().size());
  if (bytes.size() != inputs.size() * sizeof(float))
  {
    throw Error("The inputs are not those of one window.");
  }
  std::memcpy(inputs.data(), bytes.data(), bytes.size());
  return FloatsOf(RunNetwork(model, inputs));
}
} // namespace

void
BindTraining(pybind11::module_ & core)
{
  core.def("watch", Watch);
  core.def("unwatch", [] { interactive::Observe({}); });
  core.def("signed_distance", DistanceOf);
  core.def("forward", Forward);
  core.def("check_model", [](const std::string & path) { interactive::Model::Read(path); });
  core.def("built_in_model", [](int axes) { return pybind11::bytes(interactive::CompiledModel(axes)); });
  core.def("window_cells", interactive::Window::CellsAnAxis);
  core.def("channel_names", [] { return interactive::channelNames; });
}
} // namespace varseg
