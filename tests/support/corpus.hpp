// The recorded problems that the CMake variable ABUT_CORPUS points to.
#pragma once

#include <array>

#include "support/problem.hpp"

namespace abut::test {

constexpr std::array<const char*, 6> lcp_sets{"engine/lcp-quadruped", "engine/lcp-humanoid",
                                              "engine/lcp-grasp",     "engine/lcp-stack",
                                              "engine/lcp-tower",     "engine/lcp-heavy"};
constexpr std::array<const char*, 4> boxed_sets{"engine/boxed-single", "engine/boxed-stack",
                                                "engine/boxed-heavy", "engine/boxed-chain"};

constexpr std::array<const char*, 6> body_sets{"bodies/pyramid", "bodies/loaded",
                                               "bodies/jenga",   "bodies/pyramid-large",
                                               "bodies/bridge",  "bodies/bin"};

bool has_corpus();

/// For `if (skipped_without_corpus()) return;`. Prints the words by which CTest knows a skip.
bool skipped_without_corpus();

/// A set such as "engine/lcp-stack" or "traps". Throws if it is missing.
std::vector<Problem> load_corpus(const std::string& set);

}  // namespace abut::test
