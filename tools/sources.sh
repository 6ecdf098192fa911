#!/bin/sh
# Prints the library's sources, one a line, for a build system other than CMake.
src=$(dirname "$0")/../src
find "$src" -name '*.cpp' ! -path "$src/cli/*" ! -path "$src/python/*" ! -path "$src/arm/*" |
  sed 's|tools/\.\./src/|src/|' | sort
