#!/usr/bin/env bash
# Runs libFuzzer on the C API and on the readers, side by side: ./dev fuzz [SECONDS]
# What it learns, and any input that fails, is kept in build/sanitize/fuzz.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

seconds=${1:-60}
[[ $seconds =~ ^[1-9][0-9]*$ ]] || { echo "usage: ./dev fuzz [SECONDS]" >&2 && exit 2; }
need_packages "${host_packages[@]}" "${reader_packages[@]}" "${sanitizer_packages[@]}"
build_preset sanitize fuzz_c_api fuzz_readers

kept=build/sanitize/fuzz
samples=tests/cli/formats
mkdir -p $kept/{c_api,readers}
cat $samples/*.jsonl | split --lines=1 - $kept/readers/seed-
cp $samples/*.txt $samples/arrays-*/* $kept/readers
printf 'M\n2.5, -1\n0.25, 4e3 # note\n|-1.5\n3\n' >$kept/readers/seed-commas
printf ';a;b\nx;2,5;-1\ny;0,25;Inf\n|-1,5;3\n' >$kept/readers/seed-semicolons
printf 'M = [2 1; %% note\n -1 2];|np.array([[-4.],\n [-3]])' >$kept/readers/seed-literals
printf '%%%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 5\n2 1 3\n' \
  >$kept/readers/seed-symmetric

# A child that reads a damaged file is denied a huge allocation, as it is without a sanitizer.
export ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=1024

fuzz() {
  if "build/sanitize/tests/fuzz/fuzz_$1" "$kept/$1" -max_total_time="$seconds" "${@:2}" \
    -artifact_prefix="$kept/$1-" >"$kept/$1.log" 2>&1; then
    echo "$1: $(tail -1 "$kept/$1.log")"
  else
    tail -40 "$kept/$1.log" >&2
    return 1
  fi
}

status=0
fuzz c_api -max_len=512 -timeout=20 &
# The formats that are read in a child process are slow, and would otherwise starve the rest.
fuzz readers -max_len=16384 -timeout=60 -entropic_scale_per_exec_time=1 || status=1
wait $! || status=1
exit $status
