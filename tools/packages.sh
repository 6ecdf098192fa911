# Sourced by ./dev and the scripts that it calls.

# Installs those of the named Debian packages that are missing.
need_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "Not Debian: make sure that you have the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get -qq update >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
    "${missing[@]}" >/dev/null
}

library_packages=(cmake ninja-build g++ libeigen3-dev)
host_packages=("${library_packages[@]}" doctest-dev libcli11-dev nlohmann-json3-dev)
reader_packages=(zlib1g-dev libmatio-dev libhdf5-dev)
peer_packages=(pkg-config libbullet-dev libdart-dev libdart-external-odelcpsolver-dev
  libsiconos-numerics-dev)
firmware_packages=(gcc-arm-none-eabi libnewlib-arm-none-eabi libstdc++-arm-none-eabi-newlib
  libstdc++-arm-none-eabi-dev qemu-system-arm make pkg-config)
bench_packages=(r-cran-quadprog)
binding_packages=(python3-dev pybind11-dev)
python_packages=("${binding_packages[@]}" python3-pybind11 python3-pip python3-setuptools
  python3-wheel python3-venv python3-numpy python3-scipy python3-matplotlib python3-torch
  python3-pytest flake8 mypy)
lint_packages=("${host_packages[@]}" "${reader_packages[@]}" "${peer_packages[@]}"
  "${binding_packages[@]}" clang clang-format clang-tidy)
sanitizer_packages=(clang libclang-rt-dev)

# Configures a preset, and builds the named targets or all.
build_preset() {
  local preset=$1
  shift
  cmake --preset "$preset" --log-level=WARNING >/dev/null
  cmake --build "build/$preset" --parallel "$(nproc)" ${1:+--target "$@"}
}
