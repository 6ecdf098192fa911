// Reads M by columns, q and a guess, and prints the least seconds of one solve, as bench.py times
// it.
#include <algorithm>
#include <chrono>
#include <iostream>

#include "abut/abut.hpp"

int main() {
  constexpr int rows = 12;
  constexpr int calls = 200;
  Eigen::Matrix<double, rows, rows + 2> data;
  for (double& number : data.reshaped()) {
    std::cin >> number;
  }
  static abut::Solver<double, rows> solver;
  std::chrono::duration<double> least = std::chrono::hours(1);
  for (int pass = 0; pass < 50; ++pass) {
    const auto start = std::chrono::steady_clock::now();
    for (int call = 0; call < calls; ++call) {
      Eigen::Matrix<double, rows, 1> z = data.col(rows + 1);
      const abut::Lcp problem(data.leftCols<rows>(), data.col(rows));
      if (solver.solve(problem, z).status != abut::Status::Solved) {
        return 1;
      }
    }
    least = std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
  }
  std::cout << least.count() / calls << '\n';
  return std::cin ? 0 : 1;
}
