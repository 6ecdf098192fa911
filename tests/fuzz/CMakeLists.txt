# libFuzzer programs, which only ./dev fuzz builds.
if(NOT TARGET abut_cli)
  return()
endif()

if(ABUT_FUZZ)
  # The sanitized tests share this library, and tracing its comparisons would slow them.
  target_compile_options(abut PRIVATE -O1 -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  target_compile_options(abut_readers PRIVATE -fsanitize=fuzzer-no-link)
endif()

foreach(name c_api readers)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE abut_support abut_readers)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  abut_warnings(fuzz_${name})
endforeach()
target_link_libraries(fuzz_c_api PRIVATE abut_program_support)

# This copy takes the place of the one in abut_readers, and lets changed bytes past an .npz's checksum.
target_sources(fuzz_readers PRIVATE ${PROJECT_SOURCE_DIR}/src/cli/read/gzip.cpp)
target_compile_definitions(fuzz_readers PRIVATE ABUT_FUZZER)
if(ABUT_FUZZ)
  target_compile_options(fuzz_readers PRIVATE -fsanitize=fuzzer-no-link)
endif()
