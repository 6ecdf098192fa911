# The chart writer needs only the standard library, and the benchmark uses it too.
add_library(abut_svg STATIC EXCLUDE_FROM_ALL svg.cpp)
target_include_directories(abut_svg PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_compile_features(abut_svg PUBLIC cxx_std_17)
abut_warnings(abut_svg)

find_package(CLI11 2.1 QUIET)
find_package(nlohmann_json 3.9 QUIET)
if(NOT CLI11_FOUND OR NOT nlohmann_json_FOUND)
  message(STATUS "abut: no command line, since CLI11 or nlohmann/json is missing")
  return()
endif()

# From bytes to problems. A library, so that the tests and the fuzzers can call it.
file(GLOB reader_sources CONFIGURE_DEPENDS read/*.cpp)
add_library(abut_readers STATIC ${reader_sources})
target_include_directories(abut_readers PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(abut_readers PUBLIC abut::abut PRIVATE nlohmann_json::nlohmann_json)
abut_warnings(abut_readers)

add_executable(abut_cli commands.cpp comparison.cpp files.cpp float_range.cpp main.cpp plot.cpp
                        report.cpp solve.cpp)
target_link_libraries(abut_cli PRIVATE abut_readers abut_svg CLI11::CLI11
                                       nlohmann_json::nlohmann_json)
target_compile_definitions(abut_cli PRIVATE ABUT_VERSION="${PROJECT_VERSION}")
set_target_properties(abut_cli PROPERTIES OUTPUT_NAME abut
                                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
abut_warnings(abut_cli)
abut_exact_arithmetic(abut_cli)
# Optimizing CLI11 doubles the time to compile it, and it runs once.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)

if(ABUT_INSTALL)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(abut_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  endif()
  install(TARGETS abut_cli)
endif()
