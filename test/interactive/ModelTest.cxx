// SPDX-License-Identifier: Apache-2.0
// The model file: what it may hold, and what it computes.

#include "interactive/network/Channels.h"
#include "interactive/network/Network.h"

#include <gmock/gmock.h>

#include <random>

namespace varseg::interactive
{
namespace
{
using testing::HasSubstr;

/** A model for pictures, written by hand. Every weight and bias is one half float. */
struct File
{
  struct Part
  {
    std::string   kind;
    std::uint32_t rows;
    std::uint32_t columns;
  };
  std::vector<Part> layers{ { "stem", 4, 16 }, { "down", 64, 32 }, { "up", 32, 64 }, { "head", 16, 5 } };
  std::uint32_t     version{ 1 };
  std::uint32_t     cases{ 0 };
  std::uint32_t     axes{ 2 };
  std::string       channel{ "clicks" };
  std::string       weight{ '\0', '\x38' }; // One half.

  std::string
  Bytes() const
  {
    const auto number = [](std::size_t value) {
      return std::string{ static_cast<char>(value),
                          static_cast<char>(value >> 8),
                          static_cast<char>(value >> 16),
                          static_cast<char>(value >> 24) };
    };
    const auto  text = [&](const std::string & words) { return number(words.size()) + words; };
    std::string bytes = "varseg-model" + number(version) + number(axes) + text("a test") +
                        (version > 1 ? number(cases) : "") + number(1) + text(channel) + number(1) +
                        number(layers.size());
    for (const Part & layer : layers)
    {
      bytes += text(layer.kind) + number(layer.rows) + number(layer.columns);
      for (std::uint32_t i = 0; i < (layer.rows + 1) * layer.columns; ++i)
      {
        bytes += weight;
      }
    }
    return bytes;
  }
};

std::string
RefusalOf(const std::string & bytes)
{
  try
  {
    const Model model(bytes);
    RunNetwork(model, Field(model.Inputs().size() * (model.Dimension() == 2 ? 96 * 96 : 32 * 32 * 32), 1.0F));
  }
  catch (const Error & error)
  {
    return error.what();
  }
  return "";
}

TEST(Model, IsTaughtOnlyIfItsFileCountsCases)
{
  File file;
  EXPECT_FALSE(Model(file.Bytes()).IsTaught());
  file.version = 2;
  EXPECT_FALSE(Model(file.Bytes()).IsTaught());
  file.cases = 3;
  EXPECT_TRUE(Model(file.Bytes()).IsTaught());
}

TEST(Model, ComputesWhatItsLayersSay)
{
  const double stem = 0.5 * (4 + 1);
  const double up = 0.5 * (32 * 0.5 * (64 * stem + 1) + 1) + stem;
  const double head = 0.5 * (16 * up + 1);
  // Each cell has its bias, and the guide's weight times an input of 1.
  EXPECT_THAT(RunNetwork(Model(File().Bytes()), Field(std::size_t{ 96 } * 96, 1.0F)),
              testing::Each(testing::FloatEq(2 * head)));
}

TEST(Model, LeavingOutEmptyChannelsChangesNoBit)
{
  const auto                 model = Model::BuiltIn(2);
  const Lattice              cells({ 96, 96 });
  std::mt19937               random(1);
  std::vector<Field>         planes(model->Inputs().size(), Field(cells.count, 0.0F));
  std::vector<const Field *> all;
  for (Field & plane : planes)
  {
    // Empty, empty but for the last cell, and full.
    const std::ptrdiff_t filled = std::array<std::ptrdiff_t, 3>{ 0, 1, cells.count }[all.size() % 3];
    std::generate_n(plane.rbegin(), filled, [&] { return std::normal_distribution<float>()(random); });
    all.push_back(&plane);
  }
  EXPECT_EQ(RunNetwork(*model, cells, all), Unfold(cells, RunNetwork(*model, Fold(cells, all)).data()));
}

TEST(Model, EachFaultIsRefusedByName)
{
  const auto with = [](const std::function<void(File &)> & change) {
    File file;
    change(file);
    return RefusalOf(file.Bytes());
  };
  EXPECT_THAT(RefusalOf("NRRD0004"), HasSubstr("not a varseg model"));
  EXPECT_THAT(RefusalOf(File().Bytes() + '\0'), HasSubstr("goes on"));
  EXPECT_THAT(with([](File & file) { file.version = 3; }), HasSubstr("version 3"));
  EXPECT_THAT(with([](File & file) { file.axes = 4; }), HasSubstr("4 axes"));
  EXPECT_THAT(with([](File & file) { file.channel = "smell"; }), HasSubstr("channel that this release"));
  EXPECT_THAT(with([](File & file) { file.weight[1] = '\x7c'; }), HasSubstr("not finite"));
  EXPECT_THAT(with([](File & file) { file.layers[1].kind = "attention"; }), HasSubstr("kind of layer"));
  EXPECT_THAT(with([](File & file) { file.layers[0].columns = 12; }), HasSubstr("layer 1"));
  EXPECT_THAT(with([](File & file) { file.layers[1].rows = 60; }), HasSubstr("layer 2"));
  EXPECT_THAT(with([](File & file) { file.layers.erase(file.layers.begin() + 1); }), HasSubstr("layer 2"));
  EXPECT_THAT(with([](File & file) { file.layers.pop_back(); }), HasSubstr("layer 3"));
}

TEST(Model, ACutFileIsRefusedAndAChangedOneIsRefusedOrRuns)
{
  const std::string whole = File().Bytes();
  for (std::size_t size = 0; size < whole.size(); size += size < 100 ? 1 : 97)
  {
    ASSERT_NE(RefusalOf(whole.substr(0, size)), "") << size;
  }
  std::mt19937 random(1);
  int          refused = 0;
  for (std::size_t at = 0; at < 80; ++at)
  {
    std::string changed = whole;
    changed[at] = static_cast<char>(changed[at] ^ (1 + random() % 255));
    refused += static_cast<int>(!RefusalOf(changed).empty());
  }
  EXPECT_GT(refused, 60); // All but the description and the weights.
}
} // namespace
} // namespace varseg::interactive
