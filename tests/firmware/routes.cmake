# The other ways by which firmware gets abut.

# Only libm adds doubles here, after the linker has passed abut's archive.
abut_add_image(libm_adds double libm_adds.c)
target_link_options(libm_adds PRIVATE -fno-lto)
abut_run_image(libm_adds)

string(JOIN " " board "$<JOIN:$<TARGET_OBJECTS:abut_platform>, >" -nostartfiles --specs=nano.specs
       -L${PROJECT_SOURCE_DIR}/platform -T${PROJECT_SOURCE_DIR}/platform/mps2/memory.ld)
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " run)
set(environment "CPU=${core_flags}" "BOARD=${board}" "RUN=${run}")
set(here ${CMAKE_CURRENT_SOURCE_DIR})

add_test(NAME "the drop-in, by its Makefile" COMMAND_EXPAND_LISTS
         COMMAND ${here}/run_image.sh ${reports}/drop_in.txt ${CMAKE_COMMAND} -E env ${environment}
                 ${here}/drop_in.sh $<TARGET_OBJECTS:bits> $<TARGET_FILE:abut_subjects>)
add_test(NAME "installed, by pkg-config and by find_package"
         COMMAND ${CMAKE_COMMAND} -E env ${environment} ${here}/installed.sh ${PROJECT_BINARY_DIR})
add_test(NAME "a Generic-ELF parent is bare metal, and keeps its own flags"
         COMMAND ${CMAKE_COMMAND} -E env ${environment} ${here}/generic_elf.sh)
set_tests_properties("the drop-in, by its Makefile" PROPERTIES TIMEOUT 600)
