# Sourced by the scripts here. Sets `source` to abut's tree, and enters a folder that is removed on exit.
set -euo pipefail
source=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Runs a command, and shows what it printed only if it fails.
quietly() {
  "$@" >"$scratch/output.txt" 2>&1 || { cat "$scratch/output.txt" >&2 && fail "$*"; }
}
