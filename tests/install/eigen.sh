#!/usr/bin/env bash
# Offers the Eigen at hand as another version, with Eigen's rule that the major version must match.
#   eigen.sh BUILD_DIR
source "$(dirname "$0")/scratch.sh"
quietly cmake --install "$1" --prefix prefix

for version in 5.0.0 3.3.9; do
  mkdir $version
  cat >$version/Eigen3Config.cmake <<END
add_library(Eigen3::Eigen INTERFACE IMPORTED)
target_include_directories(Eigen3::Eigen INTERFACE "$EIGEN_INCLUDE")
END
  cat >write.cmake <<END
include(CMakePackageConfigHelpers)
write_basic_package_version_file($version/Eigen3ConfigVersion.cmake VERSION $version
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
END
  cmake -P write.cmake
done

for route in package subdirectory; do
  configure=(cmake -S "$source/tests/install/consumer" -B build -DCMAKE_BUILD_TYPE=Debug -DROUTE=$route
    -DCMAKE_PREFIX_PATH="$scratch/prefix" -DABUT_LOCATION="$source")
  quietly "${configure[@]}" -DEigen3_DIR="$scratch/5.0.0"
  grep -q '^Eigen3_DIR.*/5.0.0$' build/CMakeCache.txt || fail "by $route, Eigen 5 was passed over"
  if "${configure[@]}" -DEigen3_DIR="$scratch/3.3.9" >refusal.txt 2>&1; then
    fail "by $route, Eigen 3.3 was taken"
  fi
  grep -q 'abut needs Eigen 3.4 or later' refusal.txt || fail "$(<refusal.txt)"
done
