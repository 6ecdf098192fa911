# Judging data near overflow needs a long double of wider range than double, which ARMv7 lacks.
if(CMAKE_CROSSCOMPILING)
  return()
endif()

add_executable(soak soak.cpp trial.cpp cpp_forms.cpp ../heap_trap.cpp)
target_link_libraries(soak PRIVATE abut_support)
get_target_property(heap_trap_options abut_test_main INTERFACE_LINK_OPTIONS)
target_link_options(soak PRIVATE ${heap_trap_options})
target_compile_options(soak PRIVATE -O1)
abut_warnings(soak)
abut_exact_arithmetic(soak)
set(trials 20000)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set(trials 1000)
endif()
add_test(NAME "soak: the first ${trials} trials keep the promises" COMMAND soak ${trials})

# Rare seeds: underflow at the origin, overflow in a cone, a NaN behind an overflow, a guess
# just outside a polar cone, a term that a certificate's sum loses, an operator that underflows, and
# subnormal friction that matters, by an index and in a cone.
foreach(seed 229241 390983 145895 183868 1095742 1269843 3752910 1717597 1750521 4536268 602373)
  add_test(NAME "soak: seed ${seed} keeps the promises" COMMAND soak 1 ${seed})
endforeach()

add_executable(program_soak program_soak.cpp ../heap_trap.cpp)
target_link_libraries(program_soak PRIVATE abut_program_support)
target_link_options(program_soak PRIVATE ${heap_trap_options})
abut_warnings(program_soak)
math(EXPR trials "3 * ${trials}")
add_test(NAME "soak: the first ${trials} programs keep the promises" COMMAND program_soak ${trials})

find_package(Threads REQUIRED)
add_executable(two_threads two_threads.cpp)
target_link_libraries(two_threads PRIVATE abut_support Threads::Threads)
abut_warnings(two_threads)
add_test(NAME "threads: two solvers give the bits of one" COMMAND two_threads)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")
  add_test(NAME "threads: the sanitizer sees a shared workspace"
           COMMAND two_threads --share-workspace)
  set_tests_properties("threads: the sanitizer sees a shared workspace" PROPERTIES
                       PASS_REGULAR_EXPRESSION "data race" ENVIRONMENT TSAN_OPTIONS=halt_on_error=1)
endif()
