include(CMakeFindDependencyMacro)
if(NOT TARGET Eigen3::Eigen)
  # No version is asked for, since Eigen 5 refuses a request for 3.4, and 3.4.0 refuses a range.
  find_dependency(Eigen3 NO_MODULE)
  if(Eigen3_VERSION VERSION_LESS 3.4)
    set(abut_FOUND FALSE)
    set(abut_NOT_FOUND_MESSAGE
        "abut needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}. Set Eigen3_DIR to a newer one.")
    return()
  endif()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/abutTargets.cmake)
