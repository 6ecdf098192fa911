// Residual against work, by method, over any number of problems in constant memory.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "cli/solve.hpp"
#include "cli/svg.hpp"

namespace abut::cli {

class Plot {
 public:
  /// Solves the problem again, watching each iteration. A problem that is refused or proved to have
  /// no solution is left out, as its residual says nothing of the method.
  void add(const Problem& problem, Settings settings);

  [[nodiscard]] std::string svg(const std::string& title) const;

 private:
  struct Curves {
    std::size_t problems = 0;
    std::vector<svg::Point> first;  ///< The first problem's own steps.
    /// By step of the work axis: how many problems enter (+) or leave (-) each level of residual.
    std::map<int, std::map<int, std::int64_t>> moves;
  };

  static std::vector<svg::Point> quantile(const Curves& curves, std::size_t rank);

  std::array<Curves, method_names.size()> methods_{};
};

}  // namespace abut::cli
