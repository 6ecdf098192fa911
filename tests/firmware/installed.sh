#!/usr/bin/env bash
# Links programs to an installed library without LTO, and runs them: installed.sh BUILD_DIR
# routes.cmake sets CPU, BOARD and RUN.
source "$(dirname "$0")/../install/scratch.sh"
here=$source/tests/firmware

quietly cmake --install "$1" --prefix first
mv first prefix
flags=$(PKG_CONFIG_PATH=$(dirname "$(find prefix -name abut.pc)") pkg-config --cflags --libs abut)
for program in subtraction.cpp libm_adds.c; do
  quietly arm-none-eabi-gcc $CPU -O2 -fno-lto -fno-exceptions -I"$source/platform" -I"$source/tests" \
    $BOARD "$here/$program" $flags -Wl,--gc-sections -o image.elf
  quietly $RUN image.elf
done

echo '#include <abut/time_bound.h>
int bound[ABUT_TIME_BOUND_A + ABUT_TIME_BOUND_B];' >bound.c
cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(firmware LANGUAGES C CXX)
find_package(abut REQUIRED)
add_executable(image.elf $here/libm_adds.c bound.c)
target_link_libraries(image.elf PRIVATE abut::abut m)
target_link_options(image.elf PRIVATE -fno-lto $BOARD)
END
quietly cmake -S . -B build --toolchain "$source/toolchains/cortex-m4f.cmake" \
  -DCMAKE_PREFIX_PATH="$scratch/prefix" -DCMAKE_EXE_LINKER_FLAGS=-Wl,--gc-sections
quietly cmake --build build
quietly $RUN build/image.elf
