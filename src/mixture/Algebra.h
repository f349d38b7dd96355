// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <vector>

namespace varseg::mixture
{
/** A vector, or a square matrix row by row. */
using Numbers = std::vector<double>;

/** Solves a positive semi-definite system. A slight ridge leaves the undetermined directions at 0. */
Numbers
SolveSymmetric(const Numbers & matrix, const Numbers & right);

/** The lower triangular W for which W' W is the inverse of a positive definite matrix. */
Numbers
Whitening(const Numbers & covariance, int size);
} // namespace varseg::mixture
