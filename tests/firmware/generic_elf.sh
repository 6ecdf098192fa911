#!/usr/bin/env bash
# Reads the commands of a parent project whose system is Generic-ELF. routes.cmake sets CPU.
source "$(dirname "$0")/../install/scratch.sh"

touch own.c
cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(firmware LANGUAGES C CXX)
add_subdirectory("$source" abut)
add_executable(image own.c)
target_link_libraries(image PRIVATE abut::abut)
END
quietly cmake -S . -B build -G Ninja -DCMAKE_SYSTEM_NAME=Generic-ELF -DCMAKE_BUILD_TYPE=Debug \
  -DCMAKE_C_COMPILER=arm-none-eabi-gcc -DCMAKE_CXX_COMPILER=arm-none-eabi-g++ \
  -DCMAKE_{C,CXX}_FLAGS="$CPU" -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
ninja -C build -t commands image >commands.txt

grep -q ' -O2 .* -c .*/core/run.cpp' commands.txt || fail "the warm path is not optimized"
grep -q ' -Os .* -c .*/lemke.cpp' commands.txt || fail "the rest is not optimized for size"
! grep -q ' -fPIC ' commands.txt || fail "it is compiled as for a host"
own=$(grep 'own\.c' commands.txt)
[[ $own == *--wrap=__aeabi_dadd* ]] || fail "the link lacks the correction of doubles"
[[ ! $own =~ \ -(flto|O) ]] || fail "abut forces a flag on the parent's code: $own"
