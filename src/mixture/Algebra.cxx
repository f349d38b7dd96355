// SPDX-License-Identifier: Apache-2.0
#include "mixture/Algebra.h"

#include "itk_eigen.h"
#include ITK_EIGEN(Cholesky)

namespace varseg::mixture
{
Numbers
SolveSymmetric(const Numbers & matrix, const Numbers & right)
{
  const auto      size = static_cast<Eigen::Index>(right.size());
  Eigen::MatrixXd system = Eigen::Map<const Eigen::MatrixXd>(matrix.data(), size, size);
  for (Eigen::Index i = 0; i < size; ++i)
  {
    system(i, i) = system(i, i) * (1.0 + 1e-9) + 1e-30;
  }
  const Eigen::LLT<Eigen::MatrixXd> factors(system);
  if (factors.info() != Eigen::Success)
  {
    return Numbers(right.size(), 0.0);
  }
  const Eigen::VectorXd solution = factors.solve(Eigen::Map<const Eigen::VectorXd>(right.data(), size));
  return { solution.data(), solution.data() + size };
}

Numbers
Whitening(const Numbers & covariance, int size)
{
  Eigen::MatrixXd             matrix = Eigen::Map<const Eigen::MatrixXd>(covariance.data(), size, size);
  Eigen::LLT<Eigen::MatrixXd> factors(matrix);
  // Rounding can leave the covariance of identical channels just short of definite.
  for (double ridge = 1e-6; factors.info() != Eigen::Success && ridge < 1e6; ridge *= 10.0)
  {
    matrix.diagonal().array() += ridge;
    factors.compute(matrix);
  }
  Numbers whitening;
  for (int row = 0; row < size; ++row)
  {
    const Eigen::VectorXd values = factors.matrixU().solve(Eigen::VectorXd::Unit(size, row));
    whitening.insert(whitening.end(), values.data(), values.data() + size);
  }
  return whitening;
}
} // namespace varseg::mixture
