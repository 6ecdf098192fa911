// A problem while it is being solved, with the memory and the budget that work on it draws from.
#pragma once

#include "problem/conditions.hpp"
#include "problem/slack_map.hpp"

namespace abut::detail {

template <class S>
struct Instance {
  const int n;
  Arena<S>& arena;
  SlackMap<S>& map;
  const Conditions<S>& conditions;
  S* d;  ///< The largest magnitude in each row of M, or 1.
  Budget budget;
};

}  // namespace abut::detail
