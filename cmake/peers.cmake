# Physics engines and solvers that the tests, examples and benchmark use where they are installed.
# Defines a target for each that is found: abut_peer_bullet, abut_peer_bullet_double, abut_peer_dart
# and abut_peer_siconos. The two Bullet builds share symbol names, so a program links only one.
include_guard(GLOBAL)
if(CMAKE_CROSSCOMPILING)
  return()
endif()

# The packages' own CMake files are passed over: Bullet's know one precision at a time, and those of
# DART and Siconos need components that are not used here.
function(abut_find_peer name)
  cmake_parse_arguments(PARSE_ARGV 1 peer "" "HEADER" "DIRECTORIES;LIBRARIES;DEFINITIONS")
  find_path(ABUT_PEER_${name}_INCLUDE ${peer_HEADER} PATH_SUFFIXES ${peer_DIRECTORIES})
  mark_as_advanced(ABUT_PEER_${name}_INCLUDE)
  if(NOT ABUT_PEER_${name}_INCLUDE)
    return()
  endif()
  set(libraries "")
  foreach(library IN LISTS peer_LIBRARIES)
    find_library(ABUT_PEER_${library}_LIBRARY ${library})
    mark_as_advanced(ABUT_PEER_${library}_LIBRARY)
    if(NOT ABUT_PEER_${library}_LIBRARY)
      return()
    endif()
    list(APPEND libraries ${ABUT_PEER_${library}_LIBRARY})
  endforeach()
  # An imported target's headers are system headers, so abut's warnings pass over them.
  add_library(abut_peer_${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(abut_peer_${name} INTERFACE ${ABUT_PEER_${name}_INCLUDE})
  target_link_libraries(abut_peer_${name} INTERFACE ${libraries})
  target_compile_definitions(abut_peer_${name} INTERFACE ${peer_DEFINITIONS})
endfunction()

abut_find_peer(bullet HEADER btBulletDynamicsCommon.h DIRECTORIES bullet
               LIBRARIES BulletDynamics BulletCollision LinearMath)
abut_find_peer(bullet_double HEADER btBulletDynamicsCommon.h DIRECTORIES bullet
               LIBRARIES BulletDynamics-float64 BulletCollision-float64 LinearMath-float64
               DEFINITIONS BT_USE_DOUBLE_PRECISION)
abut_find_peer(dart HEADER dart/constraint/BoxedLcpSolver.hpp
               LIBRARIES dart dart-external-odelcpsolver)
abut_find_peer(siconos HEADER FrictionContactProblem.h DIRECTORIES siconos/numerics
               LIBRARIES siconos_numerics)
if(TARGET abut_peer_dart)
  target_link_libraries(abut_peer_dart INTERFACE Eigen3::Eigen)
endif()
if(TARGET abut_peer_siconos)
  # Its headers include SiconosConfig.h, from the directory above.
  target_include_directories(abut_peer_siconos INTERFACE ${ABUT_PEER_siconos_INCLUDE}/..)
endif()
