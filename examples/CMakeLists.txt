# Each example is a whole program that checks its own result, and is run as a test.
function(abut_add_example name source)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE abut::abut ${ARGN})
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
  target_compile_options(example_${name} PRIVATE -O1)  # Eigen compiles much faster so.
  abut_warnings(example_${name})
  add_test(NAME "example: ${name}" COMMAND example_${name})
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.cpp *.c)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  abut_add_example(${name} ${source})
endforeach()

# Examples that need more than abut.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH directory)
  add_subdirectory(${directory})
endforeach()
