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
mkdir -p $kept/{c_api,readers}
cat tests/cli/formats/* | split --lines=1 - $kept/readers/seed-
printf 'M\n2.5, -1\n0.25, 4e3 # note\n|-1.5\n3\n' >$kept/readers/seed-commas
printf ';a;b\nx;2,5;-1\ny;0,25;Inf\n|-1,5;3\n' >$kept/readers/seed-semicolons

fuzz() {
  if "build/sanitize/tests/fuzz/fuzz_$1" "$kept/$1" -max_total_time="$seconds" -max_len=512 \
    -timeout=20 -artifact_prefix="$kept/$1-" >"$kept/$1.log" 2>&1; then
    echo "$1: $(tail -1 "$kept/$1.log")"
  else
    tail -40 "$kept/$1.log" >&2
    return 1
  fi
}

status=0
fuzz c_api &
fuzz readers || status=1
wait $! || status=1
exit $status
