// SPDX-License-Identifier: Apache-2.0
#include "io/ConstraintFile.h"
#include "itkVariationalSegmentationJob.h"

#include <gmock/gmock.h>
#include <rapidcheck.h>

namespace
{
using testing::HasSubstr;

std::string
File(const std::string & constraints)
{
  return R"({"format": "varseg-constraints", "format_version": 1, "constraints": [)" + constraints + "]}";
}

std::string
ParseError(const std::string & text)
{
  try
  {
    varseg::ParseConstraints(text, "c.json");
  }
  catch (const varseg::Error & error)
  {
    return error.what();
  }
  return "(accepted)";
}

const char * const twoConstraints =
  R"({"terms": [{"index": [1, 2]}, {"index": [3, -4], "coefficient": -0.5}], "equals": 2},
                                       {"terms": [{"index": [0, 0]}], "upper": 0.25})";

TEST(ConstraintFile, ReadsTermsAndBounds)
{
  const auto constraints = varseg::ParseConstraints(File(twoConstraints), "c.json");
  ASSERT_EQ(constraints.size(), 2U);
  ASSERT_EQ(constraints[0].terms.size(), 2U);
  EXPECT_EQ(constraints[0].terms[0].coefficient, 1.0);
  EXPECT_EQ(constraints[0].terms[1].coefficient, -0.5);
  EXPECT_THAT(constraints[0].terms[1].index, testing::ElementsAre(3, -4));
  EXPECT_EQ(constraints[0].lower, 2.0);
  EXPECT_EQ(constraints[0].upper, 2.0);
  EXPECT_EQ(constraints[1].lower, -std::numeric_limits<double>::infinity());
  EXPECT_EQ(constraints[1].upper, 0.25);
}

TEST(ConstraintFile, NamesWhatIsWrong)
{
  const std::pair<std::string, std::string> cases[] = {
    { "[]", "no constraint file" },
    { R"({"format": "varseg-constraints", "format_version": 2})", "format_version" },
    { R"({"format": "varseg-constraints", "format_version": 1})", "no list" },
    { File("3"), "Constraint 1 of c.json is not a JSON object" },
    { File(R"({"terms": [{"index": [1]}]})"), "no bound" },
    { File(R"({"terms": [{"index": [1]}], "equals": 1, "upper": 2})"), "two kinds" },
    { File(R"({"terms": [{"index": [1]}], "uper": 2})"), "unknown key \"uper\"" },
    { File(R"({"terms": [{"index": [1]}], "lower": 3, "upper": 2})"), "Swap" },
    { File(R"({"terms": [{"index": [1]}], "lower": "3"})"), "finite number" },
    { File(R"({"terms": [{"index": [1]}], "lower": 1e999})"), "c.json" },
    { File(R"({"terms": [], "lower": 3})"), "no terms" },
    { File(R"({"terms": [{"index": [1.5]}], "lower": 3})"), "whole number" },
    { File(R"({"terms": [{"index": [1e300]}], "lower": 3})"), "whole number" },
  };
  for (const auto & [text, expected] : cases)
  {
    EXPECT_THAT(ParseError(text), HasSubstr(expected)) << text;
  }
}

TEST(ConstraintFile, RefusesTooManyConstraints)
{
  std::string list = "0";
  for (std::size_t k = 0; k < varseg::maxConstraints; ++k)
  {
    list += ",0";
  }
  EXPECT_THAT(ParseError(File(list)), HasSubstr("the limit is 100000"));
}

TEST(ConstraintFile, DamageIsAcceptedOrRefusedByName)
{
  EXPECT_TRUE(rc::check([](char replacement) {
    std::string text = File(twoConstraints);
    text[*rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, text.size()))] = replacement;
    const std::string error = ParseError(text);
    RC_ASSERT(error == "(accepted)" || error.find("c.json") != std::string::npos);
  }));
}
} // namespace
