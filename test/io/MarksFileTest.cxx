// SPDX-License-Identifier: Apache-2.0
#include "io/marks/MarksFile.h"

#include <gtest/gtest.h>

namespace varseg::test
{
namespace
{
TEST(MarksFile, WhatIsTooLargeToOpenIsRefusedBeforeItIsSaved)
{
  const auto textWith = [](std::size_t runs) {
    std::string text = R"({"format": "varseg-marks", "format_version": 2, "steps": [], "objects": [{"runs": [0,1)";
    for (; runs > 0; --runs)
    {
      text += ",0,1";
    }
    return text + "]}]}";
  };
  const std::string fitting = textWith(300000);
  EXPECT_NO_THROW(RequireReadable(fitting));
  EXPECT_NO_THROW(ParseMarks(fitting, "marks.json"));
  const std::string oversized = textWith(9000000);
  EXPECT_THROW(RequireReadable(oversized), Error);
  EXPECT_THROW(ParseMarks(oversized, "marks.json"), Error);
}
} // namespace
} // namespace varseg::test
