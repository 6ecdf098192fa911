#!/usr/bin/env bash
# tools/sources.sh must list just what the CMake target compiles.
source "$(dirname "$0")/scratch.sh"

quietly cmake -S "$source" -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DBUILD_TESTING=OFF -DABUT_BUILD_CLI=OFF
sed -n 's|^ *"command": .*/abut\.dir/.* -c \(.*\)",\?$|\1|p' build/compile_commands.json | sort >built.txt
grep -qx "$source/src/core/run.cpp" built.txt || fail "no sources were found"
"$source/tools/sources.sh" | diff built.txt -
