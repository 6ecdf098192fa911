#!/usr/bin/env bash
# Parses every public header that needs no engine after the macros of <windows.h>.
source "$(dirname "$0")/scratch.sh"

cd "$source/include"
mapfile -t headers < <(find abut -name '*.h*' ! -name '*_macros.h' | xargs grep -Lie '#include <\(bullet\|bt\|dart\)' | sort)
{
  # Only on Windows do the standard library and Eigen have to survive them too.
  grep -h '^#include <' "${headers[@]}" | sort -u
  cat <<'END'
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define near
#define far
#define small char
#define interface struct
#define IN
#define OUT
#define ERROR 0
END
  printf '#include <%s>\n' "${headers[@]}"
} | "$CXX" -std=c++17 -fsyntax-only -I. -isystem "$EIGEN_INCLUDE" -x c++ -
