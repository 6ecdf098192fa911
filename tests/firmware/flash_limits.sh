#!/usr/bin/env bash
# Prints the flash that each image takes beyond the baseline, and fails if that is above its limit:
#   flash_limits.sh BASELINE [NAME IMAGE LIMIT]...
set -euo pipefail
flash() { arm-none-eabi-size "$1" | awk 'NR == 2 { print $1 + $2 }'; }

baseline=$(flash "$1")
shift
status=0
printf '| method        | flash | limit |\n| ------------- | ----: | ----: |\n'
for (( ; $# > 0; )); do
  added=$(($(flash "$2") - baseline))
  printf '| %-13s | %5d | %5s |\n' "$1" $added "$3"
  [[ $3 == none ]] || ((added <= $3)) || status=1
  shift 3
done
exit $status
