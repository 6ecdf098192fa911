#include "support/problem.hpp"

#include <cmath>

#include "support/c_call.hpp"

namespace abut::test {

Problem make_problem(const std::vector<Vector>& rows, const Vector& q) {
  Problem problem(q.count());
  problem.q = q;
  int i = 0;
  for (const Vector& row : rows) {
    for (int j = 0; j < problem.n; ++j) {
      problem(i, j) = row[j];
    }
    ++i;
  }
  return problem;
}

Compressed Problem::compressed() const {
  std::vector<Entry> all;
  for (int i = 0; i < n; ++i) {
    for_each_in_row(i, [&](int j, double value) {
      if (value != 0) {
        all.push_back({i, j, value});
      }
    });
  }
  return {n, n, std::move(all)};
}

Problem rounded_to_float(Problem problem) {
  Vector* const source = problem.J.given() ? &problem.J.values : &problem.entries.values;
  const Problem before = problem;
  for (Vector* values : {source, &problem.mass.values, &problem.compliance, &problem.M, &problem.q,
                         &problem.lo, &problem.hi, &problem.mu, &problem.z0}) {
    for (double& value : *values) {
      value = static_cast<double>(static_cast<float>(value));
    }
  }
  if (problem.J.values != before.J.values || problem.mass.values != before.mass.values ||
      problem.compliance != before.compliance) {
    problem.entries = multiply_out(problem.J, problem.mass, problem.compliance);
  }
  return problem;
}

bool takes(abut_method method, const Problem& problem) {
  if (!problem.mu.empty() || !problem.findex.empty()) {
    return method == ABUT_DEFAULT;
  }
  for (int i = 0; method == ABUT_HOMOGENEOUS && i < problem.n; ++i) {
    if (std::isinf(problem.lower(i)) || !std::isinf(problem.upper(i))) {
      return false;
    }
  }
  return true;
}

Outcome solve(const Problem& problem, const Setup& setup) {
  return with_c_call(problem, setup, [](auto& call) { return call.solve(); });
}

}  // namespace abut::test
