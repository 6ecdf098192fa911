#!/usr/bin/env bash
# Builds the benchmark and runs the named sections, or all. --help lists them.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

need_packages "${host_packages[@]}" "${peer_packages[@]}" "${bench_packages[@]}"
build_preset release abut_bench >&2
# Siconos calls BLAS, whose threads only slow it on problems this small.
OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 exec build/release/tests/bench/abut_bench "$@"
