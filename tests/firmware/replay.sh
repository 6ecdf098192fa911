#!/usr/bin/env bash
# Replays the log that a round_trip program prints, and compares the outcomes:
#   replay.sh ABUT SAME_OUTCOMES COMMAND...
set -euo pipefail
output=$("${@:3}")
# A warning, as of another build, would be a line that is no outcome.
# Some of the problems are meant to stay unsolved, which is exit status 1.
replayed=$(grep '^{"abut_log"' <<<"$output" | "$1" solve - --json 2>&1) || (($? == 1))
"$2" <(grep '^{"status"' <<<"$output") <(echo "$replayed")
