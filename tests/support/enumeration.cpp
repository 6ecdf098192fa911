#include "support/enumeration.hpp"

#include <cmath>

#include "support/reference.hpp"

namespace abut::test {
namespace {

constexpr double least_pivot = 1e-9;  // The generators' entries are near 1.

/// Replaces q by the root of M x + q, by Gauss-Jordan elimination. False if M is singular.
bool find_root(Problem& system) {
  for (int k = 0; k < system.n; ++k) {
    int pivot = k;
    for (int i = k; i < system.n; ++i) {
      pivot = std::abs(system(i, k)) > std::abs(system(pivot, k)) ? i : pivot;
    }
    if (std::abs(system(pivot, k)) < least_pivot) {
      return false;
    }
    std::swap(system.q[k], system.q[pivot]);
    for (int j = 0; j < system.n; ++j) {
      std::swap(system(k, j), system(pivot, j));
    }
    for (int i = 0; i < system.n; ++i) {
      const double multiple = i == k ? 0 : system(i, k) / system(k, k);
      system.q[i] -= multiple * system.q[k];
      for (int j = k; j < system.n; ++j) {
        system(i, j) -= multiple * system(k, j);
      }
    }
  }
  for (int i = 0; i < system.n; ++i) {
    system.q[i] /= -system(i, i);
  }
  return true;
}

/// Digit i of `basis`, in base 3, puts row i between its bounds, at the lower or at the upper one.
bool basis_equations(const Problem& problem, int basis, Problem& system) {
  system = problem;
  for (int i = 0; i < problem.n; ++i, basis /= 3) {
    if (basis % 3 != 0) {
      system.q[i] = basis % 3 == 1 ? -problem.lower(i) : -problem.upper(i);
      if (std::isinf(system.q[i])) {
        return false;
      }
      for (int j = 0; j < problem.n; ++j) {
        system(i, j) = i == j ? 1 : 0;
      }
    }
  }
  return true;
}

}  // namespace

std::vector<Vector> basic_solutions(const Problem& problem) {
  std::vector<Vector> solutions;
  Problem system;
  for (int basis = 0; basis < std::lround(std::pow(3, problem.n)); ++basis) {
    if (basis_equations(problem, basis, system) && find_root(system) &&
        residual(problem, system.q) < 1e-11) {
      solutions.push_back(system.q);
    }
  }
  return solutions;
}

}  // namespace abut::test
