#!/usr/bin/env bash
# Under a parent project's flags, asks the compiler how it would compile abut and the parent's file.
source "$(dirname "$0")/scratch.sh"

mkdir parent
touch parent/own.cpp
cat >parent/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(parent LANGUAGES CXX)
add_compile_options(\${OPTIONS})
include(FetchContent)
FetchContent_Declare(abut SOURCE_DIR "$source")
FetchContent_MakeAvailable(abut)
add_library(own own.cpp)
target_link_libraries(own PRIVATE abut::abut)
END

# Prints "size", "speed" or "none", and "+fast" after it for fast math.
mode_of() {
  local command macros
  command=$(sed -n "s|^ *\"command\": \"\(.*\) -o .*\( -c .*/$1\.cpp\)\",\?\$|\1\2|p" build/compile_commands.json)
  macros=$(eval "$command -Werror -E -dM") || fail "$command"
  case $macros in
    *"define __OPTIMIZE_SIZE__ "*) printf size ;;
    *"define __OPTIMIZE__ "*) printf speed ;;
    *) printf none ;;
  esac
  [[ $macros != *"define __FINITE_MATH_ONLY__ 1"* ]] || printf +fast
}

# expect ABUT'S_MODE PARENT'S_MODE CMAKE_ARGUMENT...
expect() {
  quietly cmake -S parent -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCMAKE_BUILD_TYPE= \
    -DCMAKE_CXX_FLAGS= -DOPTIONS= -UABUT_OPTIMIZE "${@:3}"
  local found
  found="$(mode_of core/run) $(mode_of linalg/lu) $(mode_of own)"
  [[ $found == "$1 $1 $2" ]] || fail "with ${*:3}, two of abut's files and the parent's are: $found"
}

expect speed none
expect speed none -DCMAKE_BUILD_TYPE=Debug
expect speed none -DCMAKE_BUILD_TYPE=Debug -DOPTIONS='-O2;$<$<CONFIG:Debug>:-O0>'
expect none none -DCMAKE_BUILD_TYPE=Debug -DABUT_OPTIMIZE=OFF
expect size size -DCMAKE_BUILD_TYPE=MinSizeRel
expect size size -DOPTIONS=-Os
expect speed speed+fast -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS=-ffast-math
expect speed speed+fast -DOPTIONS=-Ofast
expect speed speed+fast -DOPTIONS=-Ofast -DABUT_OPTIMIZE=OFF
expect speed none+fast -DOPTIONS='-fno-fast-math;-ffinite-math-only;-funsafe-math-optimizations'
