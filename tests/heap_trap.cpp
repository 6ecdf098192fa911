// The linker sends each call of an allocator to its __wrap_ twin. That works in static programs
// and under the sanitizers too.
#include "heap_trap.hpp"

#include <cstdlib>

namespace {
thread_local long count = 0;
}

long abut::test::allocation_count() {
  return count;
}

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming,
// bugprone-macro-parentheses)
#define ABUT_TRAP(Result, name, parameters, arguments) \
  extern "C" Result __real_##name parameters;          \
  extern "C" Result __wrap_##name parameters {         \
    ++count;                                           \
    return __real_##name arguments;                    \
  }
ABUT_TRAP(void*, malloc, (std::size_t bytes), (bytes))
ABUT_TRAP(void*, calloc, (std::size_t items, std::size_t bytes), (items, bytes))
ABUT_TRAP(void*, realloc, (void* old, std::size_t bytes), (old, bytes))
ABUT_TRAP(void*, aligned_alloc, (std::size_t alignment, std::size_t bytes), (alignment, bytes))
ABUT_TRAP(int, posix_memalign, (void** to, std::size_t alignment, std::size_t bytes),
          (to, alignment, bytes))
#ifdef __LP64__
ABUT_TRAP(void*, _Znwm, (std::size_t bytes), (bytes))  // new
ABUT_TRAP(void*, _Znam, (std::size_t bytes), (bytes))  // new[]
#else
ABUT_TRAP(void*, _Znwj, (std::size_t bytes), (bytes))
ABUT_TRAP(void*, _Znaj, (std::size_t bytes), (bytes))
#endif
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming,
// bugprone-macro-parentheses)
