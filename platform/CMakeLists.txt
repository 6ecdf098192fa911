# abut_platform: an object library, because nothing refers to the vector table.
add_library(abut_platform OBJECT print.c)
target_include_directories(abut_platform PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
abut_warnings(abut_platform)

if(NOT ABUT_BARE_METAL)
  target_sources(abut_platform PRIVATE host/host.cpp)
  return()
endif()

option(ABUT_COUNT_CYCLES "Count cycles with the DWT, on a board, and not instructions under QEMU" OFF)
if(ABUT_COUNT_CYCLES)
  target_sources(abut_platform PRIVATE cortex-m/dwt_counter.c)
else()
  target_sources(abut_platform PRIVATE mps2/systick_counter.c)
endif()
target_sources(abut_platform PRIVATE cortex-m/semihosting.c cortex-m/stack.c cortex-m/startup.c
                                     mps2/timer.c)
target_compile_definitions(abut_platform PRIVATE PLATFORM_CLOCK_HERTZ=25000000U)
set(memory ${CMAKE_CURRENT_SOURCE_DIR}/mps2/memory.ld)
if(qemu_machine STREQUAL "mps2-an505")
  set(memory ${CMAKE_CURRENT_SOURCE_DIR}/mps2/memory_an505.ld)
endif()
target_link_options(abut_platform INTERFACE -nostartfiles -L${CMAKE_CURRENT_SOURCE_DIR} -T${memory})
set_property(TARGET abut_platform PROPERTY INTERFACE_LINK_DEPENDS
             ${memory} ${CMAKE_CURRENT_SOURCE_DIR}/cortex-m/sections.ld)
