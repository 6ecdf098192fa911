#!/usr/bin/env bash
# Runs the tests on ARM Linux under qemu-user, and the hash with each x86-64 compiler and setting.
#   ./dev cross [--refresh] [armv7-linux] [aarch64-linux] [x86-64 | x86-64-pairs] [windows] | brief
# x86-64-pairs tries four of the eight settings, which have every pair of choices between them.
# brief, for CI, runs only the hash on ARM Linux, and tries two x86-64 settings.
# windows builds the hash with MinGW, and does not run it.
# --refresh only rewrites the golden hash, from this machine's Release build.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

refresh_hash() {
  need_packages "${host_packages[@]}"
  build_preset release bits
  local hash
  hash=$(build/release/tests/bits/bits | sed -n 's/^hash //p') || true
  [[ $hash ]] || { echo "tests/bits gave no hash" >&2 && exit 1; }
  sed -i "s/0x[0-9a-f]\{16\}/$hash/" tests/bits/golden.hpp src/api/methods_hash.hpp
  echo "tests/bits/golden.hpp and src/api/methods_hash.hpp now have $hash"
}

# Without the corpus, which takes minutes to judge where long double is emulated.
# test_arm PRESET [SUITE]
test_arm() {
  ABUT_CORPUS='' build_preset "$@" &&
    ctest --test-dir "build/$1" --parallel "$(nproc)" --output-on-failure --no-tests=error ${2:+-R "^$2:"}
}

# Builds tests/bits as a user's project would build abut: by add_subdirectory, with its own flags.
test_hash() {
  local compiler=$1 level=$2 vectors=$3 directory=build/bits/$1$2-$3
  local -A c_compiler=([g++]=gcc [clang++]=clang)
  # With -mfma a compiler would fuse multiply and add, if abut's own flags let it; GCC at -O3 even
  # with contraction off.
  local -A flags=([sse2]=-DABUT_NO_DISPATCH [avx2]="-mavx2 -mfma")
  cmake -S tests/bits -B "$directory" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_C_COMPILER="${c_compiler[$compiler]}" -DCMAKE_CXX_COMPILER="$compiler" \
    -DCMAKE_CXX_FLAGS="$level ${flags[$vectors]}" -DABUT_OPTIMIZE=OFF -DABUT_WERROR=ON >/dev/null &&
    cmake --build "$directory" --parallel "$(nproc)" -- --quiet || return
  local runner=() status=0
  grep -qw avx2 /proc/cpuinfo || runner=(qemu-x86_64 -cpu max)
  "${runner[@]}" "$directory/bits" >"$directory/hash.txt" || status=$?
  printf '%-8s %s %s: %s\n' "$compiler" "$level" "$vectors" "$(sed -n '/^hash/,$p' "$directory/hash.txt")"
  return $status
}

# Joined and not optimized, to save time.
build_for_windows() {
  cmake -S tests/bits -B build/windows -G Ninja --log-level=WARNING -DABUT_WERROR=ON \
    --toolchain "$PWD/toolchains/windows.cmake" -DABUT_OPTIMIZE=OFF -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 >/dev/null &&
    cmake --build build/windows --parallel "$(nproc)" -- --quiet && echo "MinGW builds it"
}

brief=
[[ $* != brief ]] || brief=yes
[[ $# != 0 && ! $brief ]] || set -- armv7-linux aarch64-linux x86-64 windows
failed=()
for target in "$@"; do
  case $target in
    --refresh) refresh_hash ;;
    armv7-linux)
      need_packages "${host_packages[@]}" g++-arm-linux-gnueabihf qemu-user
      test_arm "$target" ${brief:+bits} || failed+=("$target")
      ;;
    aarch64-linux)
      need_packages "${host_packages[@]}" g++-aarch64-linux-gnu qemu-user
      test_arm "$target" ${brief:+bits} || failed+=("$target")
      ;;
    x86-64 | x86-64-pairs)
      [[ $(uname -m) == x86_64 ]] || { echo "x86-64 skipped: this is $(uname -m)" && continue; }
      need_packages "${library_packages[@]}" clang qemu-user
      settings=({g++,clang++}\ {-O0,-O3}\ {sse2,avx2})
      [[ $target == x86-64 ]] || settings=("${settings[1]}" "${settings[2]}" "${settings[4]}" "${settings[7]}")
      [[ ! $brief ]] || settings=("${settings[3]}" "${settings[5]}")
      for setting in "${settings[@]}"; do
        read -ra words <<<"$setting"
        test_hash "${words[@]}" || failed+=("$setting")
      done
      ;;
    windows)
      need_packages "${library_packages[@]}" g++-mingw-w64-x86-64-win32
      build_for_windows || failed+=("$target")
      ;;
    *) echo "usage: ./dev cross [--refresh] [armv7-linux] [aarch64-linux] [x86-64[-pairs]] [windows] | brief" >&2 && exit 2 ;;
  esac
done

if ((${#failed[@]})); then
  printf 'FAILED: %s\n' "${failed[@]}" >&2
  exit 1
fi
