# How the library is compiled for a machine with an operating system.
set_target_properties(abut PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION}
                                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  target_compile_options(abut PRIVATE -fno-semantic-interposition)
  # A shared library that is linked with fast math makes the whole process flush subnormals.
  target_link_options(abut PRIVATE "SHELL:-O2 -fno-fast-math -fno-unsafe-math-optimizations")
endif()

# A small solve is mostly short passes that are vectorized by hand. GCC's own vectorizer only adds
# to the cost of entering them, and its wide copies of fresh structs stall.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # An inner loop that happens to straddle a fetch window runs up to a third slower.
  target_compile_options(abut PRIVATE -falign-loops=32)
  set_source_files_properties(${hot_sources} linalg/ldlt.cpp problem/dense_system.cpp PROPERTIES
    COMPILE_OPTIONS
    "$<$<CONFIG:Release>:-O2>;-fno-tree-vectorize;-fno-tree-loop-distribute-patterns")
endif()
