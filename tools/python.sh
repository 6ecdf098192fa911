#!/usr/bin/env bash
# Lints, installs and tests the Python package, which it leaves in build/python/checkout:
#   ./dev python [PYTEST ARGUMENTS...]   or   ./dev python bench
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

need_packages "${library_packages[@]}" "${python_packages[@]}" "${firmware_packages[@]}" ccache git
python=${PYTHON:-/usr/bin/python3} # The one that Debian's packages are for.
out=$PWD/build/python
installed=$out/checkout/bin/python

# With these, ccache sees pip's three builds as one.
export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1
export CCACHE_DIR=${CCACHE_DIR:-$out/ccache} TMPDIR=$out/tmp CMAKE_GENERATOR=Ninja
export OPENBLAS_NUM_THREADS=1
rm -rf "$out"/{tmp,checkout,wheel,git} build/lib.*
mkdir -p "$TMPDIR"
offline=(--quiet --no-index --no-build-isolation --no-cache-dir)

# install ROUTE SOURCE
install() {
  "$python" -m venv --system-site-packages --without-pip "$out/$1"
  "$out/$1/bin/python" -m pip install "${offline[@]}" "$2"
  "$out/$1/bin/python" -I tests/python/installed.py
  echo "Installed from a $1: $2"
}

install checkout .
if [[ ${1:-} == bench ]]; then
  need_packages "${host_packages[@]}"
  (unset CMAKE_CXX_COMPILER_LAUNCHER && build_preset release call_cost >&2)
  exec "$installed" tests/python/bench.py build/release/tests/python/call_cost
fi

# The wheel is made from the source archive, which so is tested too.
"$python" setup.py --quiet sdist --dist-dir "$TMPDIR" 2>"$TMPDIR/warnings" ||
  { cat "$TMPDIR/warnings" >&2 && exit 1; }
"$python" -m pip wheel "${offline[@]}" --no-deps --wheel-dir "$TMPDIR" "$TMPDIR"/abut-*.tar.gz
install wheel "$TMPDIR"/abut-*.whl

# A new repository, so that work not yet committed is tested.
git init --quiet --initial-branch=main "$TMPDIR/origin"
cp -r .gitignore CMakeLists.txt cmake docs include pyproject.toml setup.py src "$TMPDIR/origin"
git -C "$TMPDIR/origin" add .
git -C "$TMPDIR/origin" -c user.name=test -c user.email=test@example.invalid \
  -c commit.gpgsign=false commit --quiet --message=snapshot
install git "git+file://$TMPDIR/origin"

"$python" -m flake8
"$python" -m mypy

# After ./dev firmware, the image is already there.
(unset CMAKE_CXX_COMPILER_LAUNCHER && build_preset cortex-m4f round_trip >/dev/null)
ctest --test-dir build/cortex-m4f --no-tests=error --output-on-failure -R '^round_trip$' >/dev/null
ABUT_FIRMWARE_LOG=build/cortex-m4f/reports/round_trip.txt "$installed" -m pytest --quiet "$@"
