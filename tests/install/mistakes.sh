#!/usr/bin/env bash
# Compiles each common mistake alone. The first error must name it and its cure.
#   mistakes.sh COMPILER FLAG...
source "$(dirname "$0")/scratch.sh"
compile=("$@" -std=c++17)

cat >setting.hpp <<'END'
#include <abut/abut.hpp>
using namespace abut;
extern Eigen::Matrix3d M;
extern Eigen::Matrix3f float_M;
extern Eigen::Vector3d q, z;
extern Eigen::Vector3f float_q;
extern Eigen::Vector3i findex;
extern Solver<double, 3> solver;
extern Solver<double, 2> small_solver;
extern Lemke<double, 3> lemke;
END
"${compile[@]}" -x c++-header setting.hpp -o setting.hpp.gch

first_error() {
  echo "void use() { (void)$1; }" >use.cpp
  "${compile[@]}" -fsyntax-only -include setting.hpp use.cpp 2>&1 | grep 'error' | sed -n 1p || true
}

status=0
expect() {
  local pattern=$1 code error
  for code in "${@:2}"; do
    error=$(first_error "$code")
    [[ ${error//_/ } =~ $pattern ]] || { echo "$code gives: ${error:-no error}" && status=1; }
  done
}

expect '^$' 'solver.solve(BoxedLcp(M, q, q, q, findex), z)'
expect 'float and double are mixed.*scalar type' \
  'solver.solve(Lcp(float_M, float_q), z)' 'Lcp(float_M, q)' 'solver.solve(Lcp(M, q), float_q)'
expect 'expression has no storage.*evaluate it into a named' \
  'Lcp(M, -q)' 'Lcp(M * M.transpose(), q)' 'BoxedLcp(M, q, Eigen::Vector3d::Zero(), q, findex)' \
  'CoulombContact(M, q, 2 * q.head(1))' 'BandedMatrix(-M)'
expect 'temporary would not outlive.*store it in a named' 'Lcp(M, Eigen::Vector3d(1, 2, 3))'
expect "above the solver's capacity: raise" 'small_solver.solve(Lcp(M, q), z)'
expect 'does not take this kind of problem.*use Solver' 'lemke.solve(CoulombContact(M, q, q), z)'
exit $status
