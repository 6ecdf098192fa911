cmake_minimum_required(VERSION 3.21)
project(abut VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Complementarity solver for control loops, physics engines and firmware")

include(GNUInstallDirs)

set(ABUT_BARE_METAL OFF)
if(CMAKE_SYSTEM_NAME MATCHES "^Generic")  # Or Generic-ELF.
  set(ABUT_BARE_METAL ON)
endif()
option(ABUT_OPTIMIZE "Optimize the library in every build type, Debug too" ON)
option(ABUT_BUILD_CLI "Build the command line, if CLI11 and nlohmann/json are found"
       ${PROJECT_IS_TOP_LEVEL})
option(ABUT_BUILD_PYTHON "Build the Python module, as pip does" OFF)
option(ABUT_INSTALL "Install abut and its CMake and pkg-config files" ${PROJECT_IS_TOP_LEVEL})
option(ABUT_WERROR "Treat warnings in abut's own code as errors" OFF)
set(ABUT_CORPUS "" CACHE PATH "Recorded problems for the tests and benchmarks; optional")

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests and examples" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_CXX_STANDARD 17)
  set(CMAKE_CXX_EXTENSIONS OFF)
endif()

# No version is asked for, since Eigen 5 refuses a request for 3.4, and 3.4.0 refuses a range.
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
  if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "abut needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}. "
                        "Set Eigen3_DIR to a newer one.")
  endif()
endif()

include(cmake/flags.cmake)
add_subdirectory(src)

if(ABUT_INSTALL)
  include(cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/deb.cmake)
  endif()
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  if(NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(examples)
  endif()
endif()
