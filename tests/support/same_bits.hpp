// Comparison of outcomes to the last bit, which tells 0 from -0 and takes a NaN as equal to itself.
#pragma once

#include <cstring>

#include "support/problem.hpp"

namespace abut::test {

inline bool same_bits(const Vector& a, const Vector& b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), sizeof(double) * a.size()) == 0);
}

inline bool same_bits(const Outcome& a, const Outcome& b) {
  return a.status == b.status && a.fault == b.fault && a.row == b.row &&
         a.iterations == b.iterations && a.work == b.work &&
         same_bits(Vector{a.residual}, Vector{b.residual}) && same_bits(a.z, b.z) &&
         same_bits(a.slack, b.slack) && same_bits(a.certificate, b.certificate);
}

}  // namespace abut::test
