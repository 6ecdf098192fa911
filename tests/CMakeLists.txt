if(ABUT_BARE_METAL)
  add_subdirectory(firmware)
  return()
endif()

find_package(doctest QUIET)
find_package(nlohmann_json QUIET)
if(NOT doctest_FOUND OR NOT nlohmann_json_FOUND)
  message(STATUS "abut: no tests, since doctest or nlohmann/json is missing")
  return()
endif()

# Problems, generators and independent checks, for tests and benchmarks alike.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(abut_support STATIC ${support_sources})
target_include_directories(abut_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(abut_support PUBLIC abut::abut PRIVATE nlohmann_json::nlohmann_json)
set_source_files_properties(support/corpus.cpp PROPERTIES COMPILE_DEFINITIONS
                            ABUT_CORPUS="${ABUT_CORPUS}")
abut_warnings(abut_support)
abut_exact_arithmetic(abut_support)

add_library(abut_test_main OBJECT main.cpp heap_trap.cpp)
target_link_libraries(abut_test_main PUBLIC abut_support doctest::doctest)
target_link_options(abut_test_main INTERFACE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=posix_memalign
  LINKER:--wrap=_Znwm,--wrap=_Znam,--wrap=_Znwj,--wrap=_Znaj)
target_compile_definitions(abut_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
abut_warnings(abut_test_main)

# Makes a doctest program of the sources. Each of its test cases is a CTest test.
include(doctest)
function(abut_add_suite name)
  add_executable(test_${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE abut_test_main)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  # Eigen takes minutes to optimize, and the solvers are in the library.
  target_compile_options(test_${name} PRIVATE -O0)
  abut_warnings(test_${name})
  abut_exact_arithmetic(test_${name})
  doctest_discover_tests(test_${name} TEST_PREFIX "${name}: "
                         PROPERTIES SKIP_REGULAR_EXPRESSION "skipped without the corpus")
endfunction()

# A directory with a CMakeLists.txt builds itself; in any other, the *_test.cpp make one suite.
file(GLOB directories CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     * methods/* builders/*)
foreach(directory IN LISTS directories)
  file(GLOB sources CONFIGURE_DEPENDS ${directory}/*_test.cpp)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${directory}/CMakeLists.txt)
    add_subdirectory(${directory})
  elseif(sources)
    get_filename_component(suite ${directory} NAME)
    abut_add_suite(${suite} ${sources})
  endif()
endforeach()

add_test(NAME "layout: includes point only upward"
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layout/includes_test.sh ${PROJECT_SOURCE_DIR})
