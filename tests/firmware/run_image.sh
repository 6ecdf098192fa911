#!/usr/bin/env bash
# Runs a command, and keeps what it prints in a file as well: run_image.sh FILE COMMAND...
set -euo pipefail
"${@:2}" | tee "$1"
