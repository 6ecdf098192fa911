# The same stack inside each physics engine that is installed.
include(${PROJECT_SOURCE_DIR}/cmake/peers.cmake)

if(TARGET abut_peer_bullet)
  abut_add_example(bullet_stack bullet_stack.cpp abut_peer_bullet)
endif()
if(TARGET abut_peer_bullet_double)
  abut_add_example(bullet_stack_double bullet_stack.cpp abut_peer_bullet_double)
endif()
if(TARGET abut_peer_dart)
  abut_add_example(dart_stack dart_stack.cpp abut_peer_dart)
  # DART's headers are slow to optimize. Hidden, these copies do not replace the library's own.
  target_compile_options(example_dart_stack PRIVATE -O0 -fvisibility-inlines-hidden)
endif()
