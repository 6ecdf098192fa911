#!/usr/bin/env bash
# Runs the tests under ASan and UBSan, and two solvers on two threads under TSan.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

need_packages "${host_packages[@]}" "${reader_packages[@]}" "${peer_packages[@]}" "${sanitizer_packages[@]}"
build_preset sanitize
ctest --test-dir build/sanitize --output-on-failure --parallel "$(nproc)" --no-tests=error "$@"

build_preset threads two_threads
ctest --test-dir build/threads --output-on-failure --no-tests=error -R '^threads:'
