# In every configuration for the host, since each compiler words its errors in its own way.
if(NOT CMAKE_CROSSCOMPILING AND UNIX)
  add_test(NAME "install: the first error names a mistake and its cure" COMMAND_EXPAND_LISTS
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/mistakes.sh ${CMAKE_CXX_COMPILER}
                   "-I$<JOIN:$<TARGET_PROPERTY:abut,INTERFACE_INCLUDE_DIRECTORIES>,;-I>")
endif()

# A sanitized library would need its runtime in each consumer, and shows nothing new about packaging.
if(CMAKE_CROSSCOMPILING OR NOT UNIX OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()

find_package(Git QUIET)
find_package(PkgConfig QUIET)
set(routes subdirectory)
if(Git_FOUND)
  list(APPEND routes git)
endif()
if(ABUT_INSTALL)
  list(APPEND routes package)
  if(PKG_CONFIG_FOUND)
    list(APPEND routes pkg-config)
  endif()
endif()

set(environment CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER}
                EIGEN_INCLUDE=$<JOIN:$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>,:>
                ABUT_HAS_CLI=$<TARGET_EXISTS:abut_cli>)
foreach(route IN LISTS routes)
  set(name "install: a consumer outside the tree, by ${route}")
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume.sh ${route} ${PROJECT_BINARY_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS install)
endforeach()

# These configure, preprocess or parse, and build nothing.
foreach(check IN ITEMS "parent: optimized and exact under any parent's flags"
                       "eigen: Eigen 5 is taken, and 3.3 refused"
                       "sources: the list for other build systems is CMake's"
                       "macros: the headers survive Windows' macros"
                       "joined: the drop-in's files parse")
  string(REGEX MATCH "^([a-z]+): (.*)" unused "${check}")
  set(name "install: ${CMAKE_MATCH_2}")
  if(ABUT_INSTALL OR NOT CMAKE_MATCH_1 STREQUAL "eigen")
    add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${CMAKE_MATCH_1}.sh ${PROJECT_BINARY_DIR})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS install)
  endif()
endforeach()

# Never built here: it gives clang-tidy the flags of the consumer's files.
add_library(consumer_sources OBJECT EXCLUDE_FROM_ALL consumer/controller.cpp consumer/main.cpp)
target_link_libraries(consumer_sources PRIVATE abut::abut)
