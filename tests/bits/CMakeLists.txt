# The cross-target hash, and the problems and calls that it shares with tests/firmware.
# It is also a project of its own, which tools/cross.sh builds with many compilers and flags.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.21)
  project(abut_bits LANGUAGES C CXX)
  add_subdirectory(../.. abut)
endif()

add_subdirectory(../../platform platform)

add_library(abut_subjects STATIC samples.cpp subjects.cpp)
target_include_directories(abut_subjects PUBLIC ..)
target_link_libraries(abut_subjects PUBLIC abut::abut)
target_compile_definitions(abut_subjects PRIVATE EIGEN_NO_MALLOC)
abut_warnings(abut_subjects)
abut_exact_arithmetic(abut_subjects)

add_executable(bits bits.cpp sparse_subjects.cpp)
target_link_libraries(bits PRIVATE abut_subjects abut_platform)
abut_warnings(bits)
abut_exact_arithmetic(bits)

if(NOT ABUT_BARE_METAL)
  # Eigen is slow to optimize, and the solvers are in the library.
  set_source_files_properties(subjects.cpp PROPERTIES COMPILE_OPTIONS -O0)
  add_test(NAME "bits: the golden hash" COMMAND bits)
endif()
