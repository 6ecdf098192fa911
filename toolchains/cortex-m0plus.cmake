# Cortex-M0+: float and double in software. QEMU has the M0, whose instructions are the same.
set(core_flags "-mcpu=cortex-m0plus -mfloat-abi=soft")
set(qemu_machine microbit)
include(${CMAKE_CURRENT_LIST_DIR}/arm-none-eabi.cmake)
