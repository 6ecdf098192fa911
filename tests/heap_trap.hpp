// Counts calls to malloc and new, from the tests, the library and the headers that they compile.
#pragma once

namespace abut::test {

/// How often this thread has allocated so far.
long allocation_count();

/// How often `action` allocates.
template <class Action>
long allocations_in(Action&& action) {
  const long before = allocation_count();
  action();
  return allocation_count() - before;
}

}  // namespace abut::test
