# Each adapter beside the engine's own solver.
include(${PROJECT_SOURCE_DIR}/cmake/peers.cmake)

foreach(peer IN ITEMS bullet bullet_double dart)
  if(TARGET abut_peer_${peer})
    string(REPLACE _double "" engine ${peer})
    file(GLOB sources CONFIGURE_DEPENDS ${engine}*_test.cpp)
    abut_add_suite(${peer} ${sources})
    target_link_libraries(test_${peer} PRIVATE abut_peer_${peer})
  endif()
endforeach()
