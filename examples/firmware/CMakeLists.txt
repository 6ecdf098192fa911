# Whole firmware images. tests/firmware adds this directory, and runs each under QEMU.
if(NOT ABUT_BARE_METAL)
  return()
endif()

function(abut_add_firmware_example name)
  abut_add_image(${name} float ${ARGN})
  abut_run_image(${name})
endfunction()

abut_add_firmware_example(control_loop control_loop.cpp tray.c)
abut_add_firmware_example(control_loop_c control_loop.c tray.c)
abut_add_firmware_example(black_box black_box.cpp tray.c)
abut_add_firmware_example(cable cable.cpp)
abut_add_firmware_example(mpc mpc.cpp)
abut_add_firmware_example(fingertip fingertip.cpp)
target_compile_options(fingertip PRIVATE -fno-math-errno)  # Makes sqrt one instruction.
