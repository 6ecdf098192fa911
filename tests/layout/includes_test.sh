#!/usr/bin/env bash
# Each layer of src/ may include only itself and the layers before it, and a public header none.
set -euo pipefail

layers=(arm linalg problem core methods builders derivatives api cli python)

# Prints each file outside the layers, and each include that points the wrong way.
offences() (
  cd "$1"
  local allowed=abut layer
  find src -mindepth 1 -maxdepth 1 \( -type d -o -name '*.[ch]pp' \) |
    grep -vE "^src/($(IFS='|' && echo "${layers[*]}"))$" || true
  grep -rn '^#include "' include | grep -vE '"abut/' || true
  for layer in "${layers[@]}"; do
    allowed+="|$layer"
    [[ ! -d src/$layer ]] || grep -rn '^#include "' "src/$layer" | grep -vE "\"($allowed)/" || true
  done
)

wrong=$(mktemp -d)
trap 'rm -r "$wrong"' EXIT
mkdir -p "$wrong"/{include,src/problem,src/stray}
echo '#include "core/run.hpp"' | tee "$wrong/include/a.hpp" >"$wrong/src/problem/a.cpp"
(($(offences "$wrong" | wc -l) == 3)) || { echo "the check misses a planted offence" >&2 && exit 1; }

found=$(offences "$1")
[[ -z $found ]] || { echo "Against the order in docs/architecture.md:"$'\n'"$found" >&2 && exit 1; }
