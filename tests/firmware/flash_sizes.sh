#!/usr/bin/env bash
# Writes a C array of the flash that each image takes beyond the first:
#   flash_sizes.sh OUTPUT BASELINE IMAGE...
set -euo pipefail
output=$1
shift
arm-none-eabi-size "$@" | awk '
  NR == 1 { print "const int flash_sizes[] = {" }
  NR == 2 { baseline = $1 + $2 }
  NR > 2 { print $1 + $2 - baseline "," }
  END { print "};" }' >"$output"
