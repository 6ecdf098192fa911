# Built only on request, by ./dev bench, with the build type's own optimization.
if(NOT TARGET abut_svg)
  return()
endif()

include(${PROJECT_SOURCE_DIR}/cmake/peers.cmake)
set(peers abut_peer_bullet_double abut_peer_dart abut_peer_siconos)
foreach(peer IN LISTS peers)
  if(NOT TARGET ${peer})
    message(STATUS "abut: no benchmark, since Bullet, DART or Siconos is missing")
    return()
  endif()
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(abut_bench EXCLUDE_FROM_ALL ${sources})
target_link_libraries(abut_bench PRIVATE abut_support abut_derivative_support abut_svg ${peers}
                                         ${CMAKE_DL_LIBS})
# The scenes that the corpus was recorded from lie beside it.
if(ABUT_CORPUS)
  target_include_directories(abut_bench SYSTEM PRIVATE ${ABUT_CORPUS}/../scenes)
endif()
target_include_directories(abut_bench PRIVATE ${PROJECT_SOURCE_DIR}/src)
set_source_files_properties(main.cpp section.cpp PROPERTIES COMPILE_DEFINITIONS
  "ABUT_DOCS_DIR=\"${PROJECT_SOURCE_DIR}/docs\";ABUT_BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")
abut_warnings(abut_bench)
abut_exact_arithmetic(abut_bench)
