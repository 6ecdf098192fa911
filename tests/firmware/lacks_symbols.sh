#!/usr/bin/env bash
# Fails, and lists them, if a linked image has symbols that match an extended regular expression:
#   lacks_symbols.sh PATTERN IMAGE...
set -euo pipefail
pattern=$1
shift
status=0
for image in "$@"; do
  symbols=$(arm-none-eabi-nm --demangle --format=just-symbols "$image")
  grep -qx main <<<"$symbols" || { echo "$image has no symbol table" && exit 2; }
  if found=$(grep -E "$pattern" <<<"$symbols"); then
    echo "$image must not have:" "${found//$'\n'/, }"
    status=1
  fi
done
exit $status
