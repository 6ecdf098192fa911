#!/usr/bin/env bash
# Checks the format of all C and C++, and runs clang-tidy on it: ./dev lint [FILE...]
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

need_packages "${lint_packages[@]}"
(($#)) || {
  mapfile -t files < <(find include src platform tests examples -regex '.*\.[ch]\(pp\)?' | sort)
  set -- "${files[@]}"
}
clang-format --dry-run --Werror "$@"

cmake --preset lint -DABUT_BUILD_PYTHON=ON -DPython_EXECUTABLE="${PYTHON:-/usr/bin/python3}" \
  --log-level=WARNING >/dev/null
tidy() {
  local flags=(-p build/lint) output
  # What only firmware builds is read with the flags of its own.
  grep -qF "\"$PWD/$1\"" build/lint/compile_commands.json || {
    flags=(-- -Iinclude -Isrc -Itests -Iplatform -isystem /usr/include/eigen3 -DSCALAR=float
      -DDOUBLE_IN_HARDWARE=0 -DMETHOD=Solver -DPLATFORM_CLOCK_HERTZ=1U -include time_bound.h)
    [[ $1 == *.c ]] || flags+=(-std=c++17)
    [[ $1 != platform/* ]] || flags+=(--target=armv7em-none-eabi -ffreestanding)
  }
  output=$(clang-tidy --quiet "$1" "${flags[@]}" 2>&1) || { echo "$output" >&2 && return 1; }
}
export -f tidy
printf '%s\n' "$@" | grep '\.c\(pp\)\?$' | xargs -r -P "$(nproc)" -n 1 bash -c 'tidy "$0"'
echo "$# files are well formatted and pass clang-tidy."
