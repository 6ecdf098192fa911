if(NOT TARGET abut_cli)
  return()
endif()

abut_add_suite(readers readers_test.cpp)
target_link_libraries(test_readers PRIVATE abut_readers)

abut_add_suite(cli commands_test.cpp)
add_dependencies(test_cli abut_cli)
target_link_libraries(test_cli PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(test_cli PRIVATE ABUT_PROGRAM="$<TARGET_FILE:abut_cli>"
                                            ABUT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
