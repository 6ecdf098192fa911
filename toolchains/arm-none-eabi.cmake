# What the Cortex-M toolchain files share. Each sets core_flags and qemu_machine first.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_CXX_COMPILER arm-none-eabi-g++)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)  # A program needs a linker script.

if(NOT core_flags MATCHES "-mfloat-abi")
  string(APPEND core_flags " -mfloat-abi=hard")
endif()
set(CMAKE_C_FLAGS_INIT "${core_flags} -mthumb -ffunction-sections -fdata-sections")
set(CMAKE_CXX_FLAGS_INIT "${CMAKE_C_FLAGS_INIT} -fno-exceptions -fno-rtti")
set(CMAKE_EXE_LINKER_FLAGS_INIT "--specs=nano.specs -Wl,--gc-sections")

set(CMAKE_CROSSCOMPILING_EMULATOR ${CMAKE_CURRENT_LIST_DIR}/../platform/mps2/qemu.sh ${qemu_machine})
