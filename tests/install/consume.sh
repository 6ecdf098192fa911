#!/usr/bin/env bash
# Builds and runs a user's program outside the tree. usage: consume.sh ROUTE BUILD_DIR
source "$(dirname "$0")/scratch.sh"
route=$1 build=$2

# Moves the installed tree, to show that no file in it names its first place.
install_abut() {
  cmake --install "$build" --prefix "$scratch/first"
  mv first prefix
}

run_consumer() {
  cp -r "$source/tests/install/consumer" .
  cmake -S consumer -B build -DCMAKE_BUILD_TYPE=Debug -DROUTE="$route" "$@"
  cmake --build build --parallel 2
  build/consumer
}

case $route in
  package)
    install_abut
    run_consumer -DCMAKE_PREFIX_PATH="$scratch/prefix"
    if [[ ${ABUT_HAS_CLI:-0} == 1 ]]; then
      echo '{"M": [[2]], "q": [-1]}' | prefix/bin/abut solve - --json | grep '"solved"'
    fi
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
    # The library is left unoptimized only to save time; parent.sh checks the default.
    run_consumer -DABUT_LOCATION="$source" -DBUILD_SHARED_LIBS=ON -DABUT_OPTIMIZE=OFF \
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
    run_consumer -DABUT_LOCATION="file://$scratch/origin" -DABUT_OPTIMIZE=OFF --no-warn-unused-cli \
      -DCMAKE_DISABLE_FIND_PACKAGE_{doctest,CLI11,nlohmann_json}=ON
    ;;
  *)
    echo "no route is named $route" >&2
    exit 2
    ;;
esac
