// SPDX-License-Identifier: Apache-2.0
#pragma once

// The method on explicit dense matrices, written from its definition, to test the matrix-free code against.

#include "itk_eigen.h"
#include ITK_EIGEN(Dense)

#include <functional>
#include <vector>

namespace varseg::test
{
using Matrix = Eigen::MatrixXd;
using Column = Eigen::VectorXd;

/** The face weights of a 2-D image with unit spacing. */
inline Matrix
FaceWeights(const std::vector<double> & image, int width)
{
  const auto                       count = static_cast<int>(image.size());
  std::vector<std::pair<int, int>> edges;
  for (int i = 0; i < count; ++i)
  {
    if ((i + 1) % width != 0)
    {
      edges.emplace_back(i, i + 1);
    }
    if (i + width < count)
    {
      edges.emplace_back(i, i + width);
    }
  }
  double squares = 0.0;
  for (const auto & [i, j] : edges)
  {
    squares += std::pow(image[i] - image[j], 2) / static_cast<double>(edges.size());
  }
  Matrix weights = Matrix::Zero(count, count);
  for (const auto & [i, j] : edges)
  {
    weights(i, j) = weights(j, i) = std::exp(-3.0 * std::abs(image[i] - image[j]) / std::sqrt(squares)) + 1e-6;
  }
  return weights;
}

/** The augmented graph's F and G as quadratic forms of (x, 1, 0): the unknown nodes, then the two terminals. */
struct DenseModel
{
  /** `seeds` is 1 on the object and 2 on the rest. Voxels where `groups` is not 0 are one node. */
  DenseModel(const Matrix &              weights,
             const std::vector<double> & seeds,
             const std::vector<double> & prior,
             double                      gamma,
             double                      terminalWeight,
             const std::vector<double> & groups = {})
    : nodeOf(seeds.size())
  {
    int groupNode = -1;
    for (std::size_t i = 0; i < seeds.size(); ++i)
    {
      if (seeds[i] == 0.0)
      {
        const bool isGrouped = !groups.empty() && groups[i] != 0.0;
        nodeOf[i] = isGrouped && groupNode >= 0 ? groupNode : unknowns++;
        groupNode = isGrouped ? nodeOf[i] : groupNode;
      }
    }
    for (std::size_t i = 0; i < seeds.size(); ++i)
    {
      nodeOf[i] = seeds[i] == 0.0 ? nodeOf[i] : unknowns + static_cast<int>(seeds[i]) - 1;
    }
    Matrix joined = Matrix::Zero(unknowns + 2, unknowns + 2);
    for (int i = 0; i < weights.rows(); ++i)
    {
      for (int j = 0; j < weights.rows(); ++j)
      {
        joined(nodeOf[i], nodeOf[j]) += weights(i, j);
      }
      for (int side = 0; side < 2 && seeds[i] == 0.0; ++side)
      {
        const double weight = gamma * weights.row(i).sum() * (side == 0 ? prior[i] : 1.0 - prior[i]);
        joined(unknowns + side, nodeOf[i]) += weight;
        joined(nodeOf[i], unknowns + side) += weight;
      }
    }
    for (int side = 0; side < 2; ++side)
    {
      joined(unknowns + side, unknowns + side) += terminalWeight * weights.sum();
    }
    degree = joined.rowwise().sum();
    numerator = Matrix(degree.asDiagonal()) - joined;
    denominator = Matrix(degree.asDiagonal()) - degree * degree.transpose() / degree.sum();
  }

  Column
  Lift(const Column & x) const
  {
    Column all(unknowns + 2);
    all << x, 1.0, 0.0;
    return all;
  }

  double
  Ratio(const Column & all) const
  {
    return all.dot(numerator * all) / all.dot(denominator * all);
  }

  /** Dinkelbach's method, each step by ADMM, over the intersection of the sets that `projections` project onto. */
  Column
  Minimize(const std::vector<std::function<void(Column &)>> & projections) const
  {
    constexpr double    penalty = 0.5;
    std::vector<Column> copies(projections.size(), Column::Zero(unknowns));
    std::vector<Column> duals = copies;
    Column              x;
    double              lambda = 0.0;
    for (int step = 0; step < 3; ++step)
    {
      const Matrix form = numerator - lambda * denominator;
      const Matrix inverse = (form.topLeftCorner(unknowns, unknowns) +
                              penalty * static_cast<double>(copies.size()) * Matrix::Identity(unknowns, unknowns))
                               .inverse();
      for (int iteration = 0; iteration < 120; ++iteration)
      {
        Column pull = -form.col(unknowns).head(unknowns);
        for (std::size_t k = 0; k < copies.size(); ++k)
        {
          pull += penalty * (copies[k] - duals[k]);
        }
        x = inverse * pull;
        for (std::size_t k = 0; k < copies.size(); ++k)
        {
          projections[k](copies[k] = x + duals[k]);
          duals[k] += x - copies[k];
        }
      }
      lambda = Ratio(Lift(x));
    }
    return Lift(x);
  }

  std::vector<int> nodeOf;
  int              unknowns{ 0 };
  Column           degree;
  Matrix           numerator;
  Matrix           denominator;
};
} // namespace varseg::test
