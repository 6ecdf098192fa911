if(NOT TARGET abut_cli)
  return()
endif()

abut_add_suite(readers readers_test.cpp arrays_test.cpp capture_test.cpp keys_test.cpp)
target_link_libraries(test_readers PRIVATE abut_readers)

# Compiled without the libraries' macros, these three take the place of those in abut_readers.
set(read ${PROJECT_SOURCE_DIR}/src/cli/read)
abut_add_suite(absent_libraries absent_libraries_test.cpp ${read}/gzip.cpp ${read}/hdf5.cpp
                                ${read}/mat.cpp)
target_link_libraries(test_absent_libraries PRIVATE abut_readers)
target_compile_options(test_absent_libraries PRIVATE -UABUT_HAS_ZLIB -UABUT_HAS_MATIO -UABUT_HAS_HDF5)

foreach(suite test_readers test_absent_libraries)
  target_compile_definitions(${suite} PRIVATE ABUT_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/formats/arrays-1")
endforeach()

abut_add_suite(cli commands_test.cpp)
add_dependencies(test_cli abut_cli)
target_link_libraries(test_cli PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(test_cli PRIVATE ABUT_PROGRAM="$<TARGET_FILE:abut_cli>"
                                            ABUT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
