# Cortex-M33: float in hardware, double in software.
set(core_flags "-mcpu=cortex-m33 -mfpu=fpv5-sp-d16")
set(qemu_machine mps2-an505)
include(${CMAKE_CURRENT_LIST_DIR}/arm-none-eabi.cmake)
