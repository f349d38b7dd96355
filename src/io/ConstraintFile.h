// SPDX-License-Identifier: Apache-2.0
#pragma once

// Linear constraints in JSON. docs/normalized-cut.md describes the format.

#include "itkDinkelbachNormalizedCutOptions.h"

namespace varseg
{
constexpr std::size_t maxConstraints = 100000;
/** Over all the constraints of a file. */
constexpr std::size_t maxConstraintTerms = 2000000;

/** Throws Error, and nothing else, for text that is not a valid constraint file. `name` is for messages. */
std::vector<itk::NormalizedCutLinearConstraint>
ParseConstraints(const std::string & text, const std::string & name);

std::vector<itk::NormalizedCutLinearConstraint>
ReadConstraints(const std::string & path);
} // namespace varseg
