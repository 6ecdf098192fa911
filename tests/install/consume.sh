#!/usr/bin/env bash
# Builds and runs a user's program outside the tree. usage: consume.sh ROUTE [BUILD_DIR | DEB]
source "$(dirname "$0")/scratch.sh"
route=$1 build=${2:-}

# Only to save time: parent.sh checks that the library is optimized by default.
quick_build=(-DABUT_OPTIMIZE=OFF -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)

# Moves the installed tree, to show that no file in it names its first place.
install_abut() {
  cmake --install "$build" --prefix "$scratch/first"
  mv first prefix
}

run_consumer() {
  cp -r "$source/tests/install/consumer" .
  cmake -S consumer -B build -DCMAKE_BUILD_TYPE=Debug -DROUTE="$route" "$@" &&
    cmake --build build --parallel 2 && build/consumer
}

run_command_line() {
  echo '{"M": [[2]], "q": [-1]}' | "$1/bin/abut" solve - --json | grep '"solved"'
}

case $route in
  package)
    install_abut
    run_consumer -DCMAKE_PREFIX_PATH="$scratch/prefix"
    if [[ ${ABUT_HAS_CLI:-0} == 1 ]]; then run_command_line prefix; fi
    ;;
  pkg-config)
    install_abut
    PKG_CONFIG_PATH=$(dirname "$(find "$scratch/prefix" -name abut.pc)")
    export PKG_CONFIG_PATH
    read -ra flags <<<"$(pkg-config --cflags --libs abut)"
    "$CC" -std=c99 "$source/tests/api/c99_program.c" "${flags[@]}" -o program
    LD_LIBRARY_PATH=$(pkg-config --variable=libdir abut) ./program
    ;;
  subdirectory)
    run_consumer -DABUT_LOCATION="$source" -DBUILD_SHARED_LIBS=ON "${quick_build[@]}" \
      -DCMAKE_CXX_FLAGS=-ffast-math
    ;;
  git)
    # A new repository, so that work not yet committed is tested, and an archive can be too.
    git init --quiet --initial-branch=main origin
    cp -r "$source"/{CMakeLists.txt,cmake,include,src} origin
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
      commit --quiet --message=snapshot
    # Eigen must be enough.
    run_consumer -DABUT_LOCATION="file://$scratch/origin" "${quick_build[@]}" --no-warn-unused-cli \
      -DCMAKE_DISABLE_FIND_PACKAGE_{doctest,CLI11,nlohmann_json}=ON
    ;;
  deb)
    dpkg-deb --extract "$2" root
    [[ $(dpkg-deb --field "$2" Depends) == *libeigen3-dev*libc6* ]] || fail "it lacks a dependency"
    quietly run_consumer -DROUTE=package -DCMAKE_PREFIX_PATH="$scratch/root/usr"
    grep -q "^abut_DIR.*$scratch/root" build/CMakeCache.txt || fail "another abut was found"
    quietly run_command_line root/usr
    ;;
  colcon)
    mkdir -p src/abut
    tar -C "$source" --exclude=./build --exclude=./.git -c . | tar -C src/abut -x
    cp -r "$source/tests/install/consumer" src
    quietly colcon build --cmake-args -DROUTE=package -DCMAKE_BUILD_TYPE=Debug "${quick_build[@]}" \
      -DABUT_BUILD_CLI=OFF
    grep -q "^abut_DIR.*$scratch/install" build/consumer/CMakeCache.txt || fail "another abut was found"
    [[ ! -d build/abut/tests ]] || fail "the workspace built abut's tests"
    install/consumer/bin/consumer
    ;;
  *)
    echo "no route is named $route" >&2
    exit 2
    ;;
esac
