#!/usr/bin/env bash
# Makes the named packages, or all, in build/package: ./dev package [--test] [drop-in] [arduino] [deb]
# --test also tries each as a user would, and a colcon workspace. ./dev firmware tests the drop-in.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

test=false
packages=()
for argument in "$@"; do
  case $argument in
    --test) test=true ;;
    drop-in | arduino | deb) packages+=("$argument") ;;
    *) echo "usage: ./dev package [--test] [drop-in] [arduino] [deb]" >&2 && exit 2 ;;
  esac
done
((${#packages[@]})) || packages=(drop-in arduino deb)

need_packages cmake
out=$PWD/build/package
version=$(sed -n 's/^project(abut VERSION \([0-9.]*\).*/\1/p' CMakeLists.txt)

make_drop_in() {
  cmake -DTO="$out/drop-in/abut" -P cmake/drop_in.cmake
  # A user may have tried things in these two.
  cp --no-clobber examples/drop_in/{Makefile,main.c} "$out/drop-in" || true
  echo "drop-in: $out/drop-in/abut, beside an example to make"
}

make_arduino() {
  local library=$out/arduino/abut archive=$out/abut-arduino-$version.zip
  cmake -DTO="$library/src" -P cmake/drop_in.cmake
  cmake -E copy_directory examples/arduino "$library/examples"
  sed "s/@VERSION@/$version/" cmake/library.properties.in >"$library/library.properties"
  (cd "$out/arduino" && cmake -E tar cf "$archive" --format=zip abut)
  echo "arduino: $archive"
  $test || return 0
  need_packages "${firmware_packages[@]}" arduino-builder
  tests/install/arduino.sh "$archive"
}

make_deb() {
  need_packages "${host_packages[@]}" "${reader_packages[@]}" dpkg-dev file
  build_preset release abut_cli >/dev/null
  local log file
  log=$(cpack --config build/release/CPackConfig.cmake -B build/release/cpack)
  file=$(sed -n 's/^CPack: - package: \(.*\) generated.$/\1/p' <<<"$log")
  cmake -E make_directory "$out"
  cp "$file" "$out"
  echo "deb: $out/${file##*/}"
  $test || return 0
  tests/install/consume.sh deb "$file"
}

for package in "${packages[@]}"; do
  "make_${package/-/_}"
done
if $test; then
  need_packages "${library_packages[@]}" make colcon python3-colcon-{cmake,metadata,recursive-crawl}
  tests/install/consume.sh colcon
  echo "All packages passed their tests."
fi
