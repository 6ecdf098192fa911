# A user's project. It takes abut by the route that ROUTE names, and uses it in a shared library.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(ROUTE STREQUAL "package")
  find_package(abut 0.1 REQUIRED)
elseif(ROUTE STREQUAL "subdirectory")
  add_subdirectory(${ABUT_LOCATION} abut)
else()
  include(FetchContent)
  FetchContent_Declare(abut GIT_REPOSITORY ${ABUT_LOCATION} GIT_TAG main)
  FetchContent_MakeAvailable(abut)
endif()

if(TARGET abut_cli OR TARGET abut_support OR NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  message(FATAL_ERROR "abut brought more than its library, or changed the build type")
endif()

add_library(controller SHARED controller.cpp)
target_link_libraries(controller PRIVATE abut::abut)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE controller)
set_target_properties(consumer PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
install(TARGETS consumer controller)
