# Programs without Eigen, for the tests, the soak and the benchmark.
add_library(abut_program_support STATIC stored_program.cpp program_corpus.cpp program_judge.cpp
                                        random_programs.cpp)
target_link_libraries(abut_program_support PUBLIC abut_support PRIVATE nlohmann_json::nlohmann_json)
set_source_files_properties(program_corpus.cpp PROPERTIES COMPILE_DEFINITIONS
                            ABUT_CORPUS="${ABUT_CORPUS}")
abut_warnings(abut_program_support)
abut_exact_arithmetic(abut_program_support)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
abut_add_suite(program ${sources})
target_link_libraries(test_program PRIVATE abut_program_support)

# Judging needs a long double of wider range than double, which ARMv7 lacks.
if(CMAKE_CROSSCOMPILING)
  return()
endif()
add_executable(program_soak program_soak.cpp ../../heap_trap.cpp)
target_link_libraries(program_soak PRIVATE abut_program_support)
get_target_property(heap_trap_options abut_test_main INTERFACE_LINK_OPTIONS)
target_link_options(program_soak PRIVATE ${heap_trap_options})
abut_warnings(program_soak)
set(trials 30000)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set(trials 3000)
endif()
add_test(NAME "program soak: the first ${trials} trials keep the promises"
         COMMAND program_soak ${trials})
