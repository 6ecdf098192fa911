#!/usr/bin/env bash
# The drop-in joins the library's sources, so two of them must not define the same private name.
# Its files must parse with no include path, and stop at a flag that would change the bits.
source "$(dirname "$0")/scratch.sh"
: "${CC:=cc}" "${CXX:=c++}"

cmake -DTO=. -P "$source/cmake/drop_in.cmake"
"$CC" -std=c99 -pedantic-errors -fsyntax-only abut.h
for file in *.cpp; do
  "$CXX" -std=c++17 -O2 -Wall -Wextra -Werror -Wno-psabi -fsyntax-only "$file"
done

must_stop() {
  local output
  if output=$("$CXX" -std=c++17 "$1" -Wfatal-errors -fsyntax-only abut_hot.cpp 2>&1); then
    fail "$1 went unnoticed"
  fi
  [[ $output == *"$2"* ]] || fail "$output"
}
must_stop -Ofast 'Compile abut without -ffast-math'
must_stop -std=c++14 'Compile abut as C++17'
[[ $("$CXX" --version) == *clang* ]] || must_stop -fsingle-precision-constant 'needs a 64-bit double'
