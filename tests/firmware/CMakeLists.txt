if(NOT ABUT_BARE_METAL)
  include(host.cmake)
  return()
endif()

include(CheckCSourceCompiles)
check_c_source_compiles("int double_fpu[__ARM_FP & 8 ? 1 : -1];" ABUT_DOUBLE_IN_HARDWARE)

set(CMAKE_EXECUTABLE_SUFFIX_C .elf)
set(CMAKE_EXECUTABLE_SUFFIX_CXX .elf)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/images)
set(reports ${PROJECT_BINARY_DIR}/reports)
file(MAKE_DIRECTORY ${reports})
add_compile_definitions(EIGEN_NO_MALLOC)
add_subdirectory(../bits bits)
if(ABUT_LTO)
  # The subjects name every method. Unless they are optimized too, a probe seems to use them all.
  target_compile_options(abut_subjects PRIVATE -flto)
endif()

# Enters an image for the symbol checks. PRECISION is float unless it has double in it.
function(abut_check_image name precision)
  set_property(GLOBAL APPEND PROPERTY abut_${precision}_images $<TARGET_FILE:${name}>)
endfunction()

function(abut_add_image name precision)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE abut_subjects abut_platform)
  target_compile_definitions(${name} PRIVATE SCALAR=${precision}
                             DOUBLE_IN_HARDWARE=$<BOOL:${ABUT_DOUBLE_IN_HARDWARE}>)
  abut_warnings(${name})
  abut_check_image(${name} ${precision})
endfunction()

# Makes a test of running an image, whose output is kept in reports/.
function(abut_run_image name)
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/tests/firmware/run_image.sh
           ${reports}/${name}.txt ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${name}>)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

abut_check_image(bits double)
abut_run_image(bits)

abut_add_image(subtraction double subtraction.cpp)
abut_run_image(subtraction)

abut_add_image(fault float fault.c)
add_test(NAME "a fault is a failure" COMMAND fault)
add_test(NAME "a fault is named" COMMAND fault)
set_tests_properties("a fault is a failure" PROPERTIES WILL_FAIL ON TIMEOUT 60)
set_tests_properties("a fault is named" PROPERTIES PASS_REGULAR_EXPRESSION "fault: exception 3")

# These two boards have other clocks and timers than platform/ knows, so nothing is measured there.
if(qemu_machine MATCHES "^(microbit|mps2-an505)$")
  return()
endif()

abut_add_image(counter float counter.c)
abut_run_image(counter)

# The time bound in each precision that the core has in hardware, and the costs in the highest.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ../bits/subjects.inc)
file(STRINGS ../bits/subjects.inc subjects REGEX "^SUBJECT")
list(TRANSFORM subjects REPLACE "^SUBJECT\\(([a-z_]+),.*" "\\1")
set(precisions float)
if(ABUT_DOUBLE_IN_HARDWARE)
  list(APPEND precisions double)
endif()
foreach(precision IN LISTS precisions)
  abut_add_image(time_bound_${precision} ${precision} time_bound.cpp)
  abut_run_image(time_bound_${precision})
endforeach()

list(GET precisions -1 precision)
add_library(probe_${precision} OBJECT probe.cpp)
target_link_libraries(probe_${precision} PRIVATE abut_subjects)
target_compile_definitions(probe_${precision} PRIVATE SCALAR=${precision})
set(probes "")
foreach(subject nothing ${subjects})
  set(probe probe_${subject}_${precision})
  set(symbol subject_${subject}_${precision})
  abut_add_image(${probe} ${precision} $<TARGET_OBJECTS:probe_${precision}>)
  target_link_options(${probe} PRIVATE LINKER:--undefined=${symbol},--defsym=probed=${symbol})
  list(APPEND probes ${probe})
endforeach()
list(TRANSFORM probes REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE files)
add_custom_command(OUTPUT flash_${precision}.c DEPENDS flash_sizes.sh ${probes}
                   COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/flash_sizes.sh flash_${precision}.c ${files})
abut_add_image(costs_${precision} ${precision} costs.cpp flash_${precision}.c)
abut_run_image(costs_${precision})

set(recording ${ABUT_CORPUS}/engine/lcp-quadruped.jsonl)
find_program(ABUT_JQ jq)
if(ABUT_CORPUS AND EXISTS ${recording} AND ABUT_JQ AND NOT ABUT_DOUBLE_IN_HARDWARE)
  add_custom_command(OUTPUT recording.c DEPENDS quadruped.jq ${recording}
    COMMAND ${ABUT_JQ} -nrf ${CMAKE_CURRENT_SOURCE_DIR}/quadruped.jq ${recording} > recording.c)
  set_source_files_properties(recording.c PROPERTIES COMPILE_OPTIONS -Wno-float-conversion)
  abut_add_image(quadruped float quadruped.cpp recording.c)
  abut_run_image(quadruped)
else()
  file(REMOVE ${reports}/quadruped.txt)
endif()

abut_add_image(round_trip double round_trip.cpp)
abut_run_image(round_trip)

add_subdirectory(../../examples/firmware examples)
if(NOT ABUT_DOUBLE_IN_HARDWARE)
  include(flash.cmake)
  include(routes.cmake)
endif()
include(flags.cmake)
include(symbols.cmake)
include(programs.cmake)
