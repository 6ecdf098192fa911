# Cortex-M4F: float in hardware, double in software.
set(core_flags "-mcpu=cortex-m4 -mfpu=fpv4-sp-d16")
set(qemu_machine mps2-an386)
include(${CMAKE_CURRENT_LIST_DIR}/arm-none-eabi.cmake)
