file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     linalg/*.cpp problem/*.cpp core/*.cpp methods/*.cpp builders/*.cpp api/*.cpp)
add_library(abut ${sources})
add_library(abut::abut ALIAS abut)

target_compile_features(abut PUBLIC cxx_std_17)
target_include_directories(abut
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(abut PUBLIC Eigen3::Eigen)
target_compile_definitions(abut PRIVATE EIGEN_NO_MALLOC)
abut_warnings(abut)
abut_exact_arithmetic(abut)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Sections let the linker drop unused methods. Without exceptions and RTTI, a C program links
  # abut with no C++ runtime.
  target_compile_options(abut PRIVATE -fno-exceptions -fno-rtti -ffunction-sections -fdata-sections)
endif()

# Where a warm solve by the default method spends its time, besides the kernels.
set(hot_sources problem/box_conditions.cpp problem/dense_system.cpp problem/stored_map.cpp
                core/checks.cpp core/run.cpp methods/default.cpp methods/pivoting/active_set.cpp)
list(TRANSFORM hot_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
if(ABUT_BARE_METAL)
  include(${PROJECT_SOURCE_DIR}/cmake/bare_metal.cmake)
else()
  include(${PROJECT_SOURCE_DIR}/cmake/host.cmake)
endif()

if(ABUT_BUILD_CLI AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(cli)
endif()
