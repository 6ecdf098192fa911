# What the corpus' controllers cost in float on the Cortex-M4F.
set(controllers ${ABUT_CORPUS}/control)
if(NOT (ABUT_CORPUS AND EXISTS ${controllers} AND ABUT_JQ) OR ABUT_DOUBLE_IN_HARDWARE)
  file(REMOVE ${reports}/programs.txt)
  return()
endif()

foreach(set forces walking)
  add_custom_command(OUTPUT ${set}.c DEPENDS programs.jq ${controllers}/${set}.jsonl
    COMMAND ${ABUT_JQ} -nrf ${CMAKE_CURRENT_SOURCE_DIR}/programs.jq --arg name ${set}
            ${controllers}/${set}.jsonl > ${set}.c)
  set_source_files_properties(${set}.c PROPERTIES COMPILE_OPTIONS -Wno-float-conversion)
endforeach()
abut_add_image(programs float programs.cpp forces.c walking.c)
abut_run_image(programs)
