# Programs without Eigen, for the tests, the soak and the benchmark.
add_library(abut_program_support STATIC stored_program.cpp program_corpus.cpp program_judge.cpp
                                        random_programs.cpp trap_programs.cpp)
target_link_libraries(abut_program_support PUBLIC abut_support PRIVATE nlohmann_json::nlohmann_json)
set_source_files_properties(program_corpus.cpp PROPERTIES COMPILE_DEFINITIONS
                            ABUT_CORPUS="${ABUT_CORPUS}")
abut_warnings(abut_program_support)
# The judge widens on purpose.
set_source_files_properties(program_judge.cpp PROPERTIES COMPILE_OPTIONS
                            $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Wno-double-promotion>)
abut_exact_arithmetic(abut_program_support)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
abut_add_suite(program ${sources})
target_link_libraries(test_program PRIVATE abut_program_support)
