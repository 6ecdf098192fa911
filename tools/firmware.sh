#!/usr/bin/env bash
# Builds the Cortex-M images, runs them under QEMU, prints their tables, and fails if a check does.
#   ./dev firmware [--refresh] [cortex-m4f] [cortex-m7] [cortex-m0plus] [cortex-m33]
# --refresh also copies the tables into docs/firmware.md.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

manual=docs/firmware.md
refresh=false
cores=()
for argument in "$@"; do
  case $argument in
    --refresh) refresh=true ;;
    cortex-m4f | cortex-m7 | cortex-m0plus | cortex-m33) cores+=("$argument") ;;
    *) echo "usage: ./dev firmware [--refresh] [cortex-m4f] [cortex-m7] [cortex-m0plus] [cortex-m33]" >&2 && exit 2 ;;
  esac
done
((${#cores[@]})) || cores=(cortex-m4f cortex-m7 cortex-m0plus cortex-m33)

need_packages "${host_packages[@]}" "${firmware_packages[@]}" ${ABUT_CORPUS:+jq}

# Replaces the table that follows <!-- NAME --> in the manual by the one in a report.
copy_to_manual() {
  local text
  text=$(awk -v marker="<!-- $1 -->" -v table="$(grep '^|' "$2")" '
    skipping && /^\|/ { next }
    { skipping = 0; print }
    $0 == marker { print table; skipping = 1 }' $manual)
  echo "$text" >$manual
}

show() {
  local core=$1 name=$2 title=$3 report=build/$1/reports/$2.txt
  [[ -f $report ]] || return 0
  printf '\n%s: %s\n' "$core" "$title"
  cat "$report"
  $refresh || return 0
  if [[ "$core $name" == "cortex-m4f costs_float" ]]; then  # The manual opens with the usual rows.
    local usual='^[|] (Solver +[|] (dense|friction|Coulomb)|Lemke |abut_solve_lcp )'
    copy_to_manual "$core usual" <(grep -E "$usual|^[|] (method|-)" "$report")
    copy_to_manual "$core $name" <(grep -vE "$usual" "$report")
  else
    copy_to_manual "$core $name" "$report"
  fi
}

failed=()
build_preset release abut_cli same_outcomes >/dev/null
for core in "${cores[@]}"; do
  build_preset "$core"
  rm -f "build/$core/reports/"*
  ctest --test-dir "build/$core" --parallel "$(nproc)" --output-on-failure --no-tests=error ||
    failed+=("$core")
done

if [[ " ${cores[*]} " == *" cortex-m4f "* ]]; then
  build_preset cortex-m4f-small least_nothing least_Lemke least_Solver least_ActiveSetOnly
  ctest --test-dir build/cortex-m4f-small --output-on-failure --no-tests=error -R '^flash$' ||
    failed+=(cortex-m4f-small)
fi

printf '\nSizes are bytes. Counts are instructions under QEMU, not cycles on a board.\n'
for core in "${cores[@]}"; do
  for precision in float double; do
    show "$core" "time_bound_$precision" "the solve nearest to the time bound, $precision"
    show "$core" "costs_$precision" "costs in $precision; RAM and instructions at 12 rows, warm"
  done
  show "$core" flash "flash added to the least program, at -O2"
  show "$core-small" flash "the same at -Os"
  show "$core" drop_in "flash that abut_solve_lcpf adds, by the drop-in's Makefile"
  show "$core" quadruped "Solver<float, 16> on the corpus' quadruped"
  show "$core" programs "the corpus' controllers in float, warm"
  for example in control_loop control_loop_c cable fingertip mpc; do
    show "$core" $example "the example $example"
  done
  printf '\n%s: %s\n' "$core" "$(grep '^hash' "build/$core/reports/bits.txt")"
  [[ $core == cortex-m4f || $core == cortex-m7 ]] || continue
  tests/firmware/replay.sh build/release/abut build/release/tests/firmware/same_outcomes \
    cat "build/$core/reports/round_trip.txt" || failed+=("$core's log replay")
done

if ((${#failed[@]})); then
  printf '\nFAILED: %s\n' "${failed[@]}" >&2
  exit 1
fi
echo "All firmware checks passed."
