include(${PROJECT_SOURCE_DIR}/cmake/sources.cmake)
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
if(ABUT_OPTIMIZE)
  abut_optimize(abut)
endif()
abut_exact_arithmetic(abut)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  # Sections let the linker drop unused methods. Without exceptions and RTTI, a C program links
  # abut with no C++ runtime.
  target_compile_options(abut PRIVATE -fno-exceptions -fno-rtti -ffunction-sections -fdata-sections)
endif()

# A parent's unity build joins only what the drop-in joins too.
set_source_files_properties(${hot_sources} ${hot_kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(abut PROPERTIES UNITY_BUILD_CODE_AFTER_INCLUDE "#undef ABUT_INSTANTIATE")

if(ABUT_BARE_METAL)
  include(${PROJECT_SOURCE_DIR}/cmake/bare_metal.cmake)
else()
  include(${PROJECT_SOURCE_DIR}/cmake/host.cmake)
endif()

if(ABUT_BUILD_CLI AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(cli)
endif()
if(ABUT_BUILD_PYTHON)
  add_subdirectory(python)
endif()
