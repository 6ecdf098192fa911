// What `abut compare` prints: totals by method, in constant memory.
#pragma once

#include <array>
#include <string>

#include "cli/solve.hpp"

namespace abut::cli {

class Comparison {
 public:
  struct Totals {
    std::size_t problems = 0;
    std::size_t solved = 0;
    std::size_t disproved = 0;  ///< Infeasible or unbounded.
    std::size_t invalid = 0;
    double iterations = 0;
    double work = 0;
    double seconds = 0;
    int worst_iterations = 0;
    Work worst_work = 0;
    double worst_residual = 0;  ///< Where there was no proof in place of an answer.

    [[nodiscard]] double mean(double sum) const;
  };

  /// A problem that the method does not take is left out.
  void add(abut_method method, const Answer& answer, double seconds);

  [[nodiscard]] std::string table() const;
  [[nodiscard]] std::string json_lines() const;

 private:
  std::array<Totals, method_names.size()> methods_{};
};

}  // namespace abut::cli
