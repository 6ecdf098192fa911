# What of this directory runs on a host: the logger's tests, and the host's half of the round trip.
abut_add_suite(log log_test.cpp)

if(TARGET abut_cli)
  add_executable(same_outcomes same_outcomes.cpp)
  target_link_libraries(same_outcomes PRIVATE nlohmann_json::nlohmann_json)
  add_executable(round_trip round_trip.cpp)
  target_link_libraries(round_trip PRIVATE abut_subjects abut_platform)
  foreach(target same_outcomes round_trip)
    target_compile_options(${target} PRIVATE -O0)
    abut_warnings(${target})
  endforeach()
  add_test(NAME "log: round trip" COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/replay.sh
           $<TARGET_FILE:abut_cli> $<TARGET_FILE:same_outcomes> $<TARGET_FILE:round_trip>)
endif()
