// Mehrotra's interior-point method, carried to friction.
#pragma once

#include "core/run.hpp"
#include "problem/sparse/island_map.hpp"

namespace abut::detail {

/// How far inside an attempt begins.
template <class S>
struct InteriorStart {
  S depth;  ///< In units of the point's violation.
  S ratio;  ///< Of a gap to its dual, in a row that is undecided and has a diagonal of 1.
  S proximity;
  int most_steps;
};

/// One attempt, from z.
template <class S>
void run_friction_interior(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows, const S* z,
                           InteriorStart<S> start);

}  // namespace abut::detail
