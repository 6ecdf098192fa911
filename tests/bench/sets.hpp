// The problems that the sections share: recorded ones if there is a corpus, then generated ones.
#pragma once

#include <string>
#include <vector>

#include "support/problem.hpp"

namespace abut::bench {

struct Set {
  std::string name;
  std::vector<test::Problem> problems;
  bool recorded = false;

  /// The name and the range of sizes.
  [[nodiscard]] std::string label() const;
};

std::vector<Set> lcp_sets();
std::vector<Set> friction_index_sets();

/// Three-dimensional contacts only, which are what Siconos' NSGS takes.
std::vector<Set> coulomb_sets();

}  // namespace abut::bench
