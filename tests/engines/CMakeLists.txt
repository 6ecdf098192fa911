# Each adapter beside the engine's own solver. The stacks in examples/engines test them in a world.
include(${PROJECT_SOURCE_DIR}/cmake/peers.cmake)

foreach(peer IN ITEMS bullet bullet_double dart)
  if(TARGET abut_peer_${peer})
    string(REPLACE _double "" engine ${peer})
    abut_add_suite(${peer} ${engine}_test.cpp)
    target_link_libraries(test_${peer} PRIVATE abut_peer_${peer})
  endif()
endforeach()
