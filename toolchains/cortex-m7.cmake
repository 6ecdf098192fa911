# Cortex-M7 with the double-precision FPU.
set(core_flags "-mcpu=cortex-m7 -mfpu=fpv5-d16")
set(qemu_machine mps2-an500)
include(${CMAKE_CURRENT_LIST_DIR}/arm-none-eabi.cmake)
