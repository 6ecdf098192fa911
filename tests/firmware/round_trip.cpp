// Logs problems and solves them. After each log line comes a line with the outcome, which
// replay.sh compares with what the command line makes of the log.
#include <cstring>

#include "abut/log.h"
#include "abut/log.hpp"
#include "bits/samples.hpp"
#include "platform.h"

namespace abut::test {
namespace {

constexpr int rows = 9;

template <class S>
using Vector = Eigen::Map<Eigen::Matrix<S, Eigen::Dynamic, 1>>;

void require_logged(Fault fault) {
  if (fault != Fault::None) {
    platform_print(to_string(fault));
    platform_exit(1);
  }
}

/// z goes as integers, so that the check does not rest on the logger's own way with numbers.
template <class S>
void print_outcome(const char* status, int iterations, Work work, const S* z, int n) {
  platform_print(R"({"status":")");
  platform_print(status);
  platform_print(R"(","iterations":)");
  platform_print_number(iterations);
  platform_print(R"(,"work":)");
  platform_print_number(work);
  platform_print(sizeof(S) == 4 ? R"(,"float_bits":[)" : R"(,"double_bits":[)");
  for (int i = 0; i < n; ++i) {
    std::conditional_t<sizeof(S) == 4, std::int32_t, std::int64_t> bits = 0;
    std::memcpy(&bits, z + i, sizeof bits);
    platform_print(i == 0 ? "" : ",");
    platform_print_number(bits);
  }
  platform_print("]}\n");
}

/// A third are cut off by work, a third by iterations, and the tolerances vary.
template <class S>
Options<S> options_for(int seed) {
  Options<S> options;
  options.tolerance *= static_cast<S>(1 + seed) / 3;
  options.max_work = seed % 3 == 1 ? 4 * minimum_work(rows) : options.max_work;
  options.max_iterations = seed % 3 == 2 ? 2 : 100;
  return options;
}

template <class Solver, class Problem, class S>
void from_cpp(const Problem& problem, Sample<S>& s) {
  static Solver solver;
  const Options<S> options = options_for<S>(s.recipe.seed);
  Vector<S> z(s.guess.data(), s.n);
  require_logged(log_problem(platform_write, solver, problem, z, options, "a \"name\"\\\n"));
  const Result<S> result = solver.solve(problem, z, options);
  print_outcome(to_string(result.status), result.iterations, result.work, z.data(), s.n);
}

template <class S>
void from_cpp(int seed) {
  static Sample<S> s{};
  const Vector<S> q(s.q.data(), rows);
  const Vector<S> lo(s.lo.data(), rows);
  const Vector<S> hi(s.hi.data(), rows);
  const Eigen::Map<Eigen::Matrix<S, rows, rows>> M(s.M.data());

  s.generate(varied(Kind::Dense, rows, seed));
  from_cpp<Lemke<S, rows>>(BoxedLcp(M.transpose(), q, lo, hi), s);
  s.generate(varied(Kind::FrictionIndex, rows, seed));
  const Vector<int> findex(s.findex.data(), rows);
  from_cpp<Solver<S, rows>>(BoxedLcp(M, q, lo, hi, findex), s);
  s.generate(varied(Kind::Coulomb, rows, seed));
  from_cpp<Solver<S, rows>>(CoulombContact(M, q, Vector<S>(s.mu.data(), s.contacts)), s);
  s.generate(varied(Kind::Banded, rows, seed));
  const BandedMatrix bands(detail::MatrixMap<S>(s.bands.data(), 2 * s.bandwidth + 1, rows));
  from_cpp<Solver<S, rows, Banded<most_bandwidth>>>(BoxedLcp(bands, q, lo, hi), s);

  // The ends of the format's range, which invalid input hands back in z.
  using Limits = std::numeric_limits<S>;
  s.generate({Kind::Dense, rows, 2, Trait::Singular});
  s.guess[0] = Limits::denorm_min();
  s.guess[1] = Limits::min() - Limits::denorm_min();
  s.guess[2] = -S(0);
  s.q[0] = seed % 2 == 0 ? Limits::max() : Limits::quiet_NaN();
  from_cpp<Solver<S, rows>>(Lcp(M, q), s);
}

template <class S, class CProblem, class COptions, class CResult>
void from_c(int seed, abut_method method,
            abut_fault (*log)(const CProblem*, const S*, const COptions*, const char*, abut_sink,
                              void*),
            CResult (*solve)(const CProblem*, S*, const COptions*, void*, size_t)) {
  static Sample<S> s{};
  static std::array<S, ABUT_WORKSPACE_SCALARS(rows, ABUT_QPCOMP)> workspace;
  s.generate(varied(Kind::Dense, rows, seed));
  CProblem problem{};
  problem.n = rows;
  problem.M = s.M.data();
  problem.layout = seed % 2 == 0 ? ABUT_COLUMN_MAJOR : ABUT_ROW_MAJOR;
  problem.q = s.q.data();
  problem.hi = s.recipe.boxed ? s.hi.data() : nullptr;
  const Options<S> chosen = options_for<S>(seed);
  const COptions options{method, chosen.tolerance, chosen.max_iterations, chosen.max_work, {}, {}};
  const auto sink = [](void*, const char* text, size_t size) { platform_write(text, size); };
  require_logged(Fault{log(&problem, s.guess.data(), &options, nullptr, sink, nullptr)});
  const CResult r = solve(&problem, s.guess.data(), &options, workspace.data(), sizeof workspace);
  print_outcome(abut_status_string(r.status), r.iterations, r.work, s.guess.data(), rows);
}

}  // namespace
}  // namespace abut::test

int main() {
  using namespace abut::test;
  for (int seed = 0; seed < variety; seed += 5) {
    from_cpp<float>(seed);
    from_cpp<double>(seed);
    for (abut_method method = ABUT_DEFAULT; method <= ABUT_QPCOMP; ++method) {
      from_c(seed, method, abut_log_problemf, abut_solvef);
      from_c(seed, method, abut_log_problem, abut_solve);
    }
  }
  return 0;
}
