#include "support/problem.hpp"

#include <cmath>

namespace abut::test {
namespace {

template <class T>
const T* data_or_null(const Array<T>& values) {
  return values.empty() ? nullptr : values.data();
}

template <class S, class CProblem, class COptions, class Size, class Solve>
Outcome solve_as(const Problem& p, const Setup& setup, COptions options, Size size, Solve solve) {
  const auto narrow = [](const Vector& values) { return Array<S>(values.begin(), values.end()); };
  const std::array<Array<S>, 5> held{narrow(p.M), narrow(p.q), narrow(p.lo), narrow(p.hi),
                                     narrow(p.mu)};
  CProblem problem{};
  problem.n = p.n;
  problem.layout = ABUT_COLUMN_MAJOR;
  problem.M = data_or_null(held[0]);
  problem.q = data_or_null(held[1]);
  problem.lo = data_or_null(held[2]);
  problem.hi = data_or_null(held[3]);
  problem.mu = data_or_null(held[4]);
  problem.contacts = p.mu.count();
  problem.findex = data_or_null(p.findex);
  options.method = setup.method;
  options.tolerance = static_cast<S>(setup.effective_tolerance());
  options.max_iterations = setup.max_iterations;
  options.max_work = setup.max_work;

  Outcome outcome;
  Array<S> z = setup.warm && !p.z0.empty() ? narrow(p.z0) : Array<S>(p.n);
  outcome.guess.assign(z.begin(), z.end());
  const std::size_t bytes = size(&problem, setup.method);
  std::vector<unsigned char> buffer(bytes + static_cast<std::size_t>(setup.misalignment),
                                    setup.litter);
  const auto count = [&] { return setup.allocation_count ? setup.allocation_count() : 0; };
  const long before = count();
  const auto result =
      solve(&problem, z.data(), &options, buffer.data() + setup.misalignment, bytes);
  outcome.allocations = count() - before;

  outcome.status = static_cast<Status>(result.status);
  outcome.fault = static_cast<Fault>(result.fault);
  outcome.row = result.row;
  outcome.residual = static_cast<double>(result.residual);
  outcome.iterations = result.iterations;
  outcome.work = result.work;
  outcome.z.assign(z.begin(), z.end());
  if (result.slack != nullptr) {
    outcome.slack.assign(result.slack, result.slack + p.n);
  }
  if (result.certificate != nullptr) {
    outcome.certificate.assign(result.certificate, result.certificate + p.n);
  }
  return outcome;
}

}  // namespace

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

Problem rounded_to_float(Problem problem) {
  for (Vector* values :
       {&problem.M, &problem.q, &problem.lo, &problem.hi, &problem.mu, &problem.z0}) {
    for (double& value : *values) {
      value = static_cast<double>(static_cast<float>(value));
    }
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
  return setup.single ? solve_as<float, abut_problemf>(problem, setup, abut_default_optionsf(),
                                                       abut_workspace_sizef, abut_solvef)
                      : solve_as<double, abut_problem>(problem, setup, abut_default_options(),
                                                       abut_workspace_size, abut_solve);
}

}  // namespace abut::test
