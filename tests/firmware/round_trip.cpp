// Logs problems and programs, and solves them. After each log line comes a line with the outcome,
// which replay.sh compares with what the command line makes of the log.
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

void c_sink(void* /*context*/, const char* text, size_t size) {
  platform_write(text, size);
}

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

template <class Solver, class Problem, class S, class... Setting>
void from_cpp(const Problem& problem, Sample<S>& s, Setting... setting) {
  static Solver solver;
  const Options<S> options = options_for<S>(s.recipe.seed);
  Vector<S> z(s.guess.data(), s.n);
  require_logged(
      log_problem(platform_write, solver, problem, z, options, setting..., "a \"name\"\\\n"));
  const Result<S> result = solver.solve(problem, z, options, setting...);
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
  s.generate(varied(Kind::Dense, rows, seed));
  from_cpp<Solver<S, rows>>(BoxedLcp(M, q, lo, hi), s, ActiveSetOnly{});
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
  require_logged(Fault{log(&problem, s.guess.data(), &options, nullptr, c_sink, nullptr)});
  const CResult r = solve(&problem, s.guess.data(), &options, workspace.data(), sizeof workspace);
  print_outcome(abut_status_string(r.status), r.iterations, r.work, s.guess.data(), rows);
}

/// Four variables, one equality and six inequalities. By the seed it is linear or not, and has rows
/// with two sides, soft rows or neither. Its numbers are those of a dense sample.
template <class S>
struct ProgramSample {
  static constexpr int n = 4;
  static constexpr int inequalities = 6;
  static constexpr int size = n + 1 + inequalities;
  template <int Rows>
  using Matrix = Eigen::Map<Eigen::Matrix<S, Rows, n, Eigen::RowMajor>>;

  explicit ProgramSample(int chosen) : seed(chosen) {
    static Sample<S> s{};
    s.generate(varied(Kind::Dense, rows, seed));
    const S* numbers = s.q.data();
    for (std::size_t i = 0; i < H.size(); ++i) {
      const std::size_t row = i / n;
      H[i] = row == i % n ? S(3) + S(row) / 7 : S(1) / 3;
    }
    for (std::size_t i = 0; i < G.size(); ++i) {
      G[i] = numbers[i * i % rows] + S(i % 5) / 3;
    }
    for (std::size_t i = 0; i < inequalities; ++i) {
      l[i] = numbers[i] / 4 - 1;
      h[i] = l[i] + S(i + 1) / 3;
      penalties[i] = i == 0 ? std::numeric_limits<S>::infinity() : S(i) / 3;
    }
    std::memcpy(c.data(), numbers + 2, sizeof c);
    lo.fill(-3);
    hi.fill(3);
    restart();
  }

  void restart() {
    for (std::size_t i = 0; i < guess.size(); ++i) {
      guess[i] = S((i + static_cast<std::size_t>(seed)) % 3) / 7;
    }
  }

  /// A log has only the vectors of the solve, so those of the preparation must not matter.
  template <class Prepare>
  void prepare_with_other_vectors(Prepare prepare) {
    const ProgramSample kept = *this;
    c.fill(1000);
    l.fill(0);
    h.fill(0);
    require_logged(Fault{prepare()});
    *this = kept;
  }

  [[nodiscard]] bool is_linear() const { return seed % 4 == 3; }
  [[nodiscard]] bool has_two_sides() const { return seed % 2 == 0; }
  [[nodiscard]] bool is_soft() const { return seed % 4 != 1; }

  /// As options_for, with a cut that comes soon after the least budget.
  [[nodiscard]] Options<S> options(bool prepared) const {
    Options<S> chosen = options_for<S>(seed);
    if (seed % 3 == 1) {
      chosen.max_work = prepared ? 3 * minimum_work(size) : minimum_program_work(n, size - n);
    }
    return chosen;
  }

  int seed;
  std::array<S, n * n> H{};
  std::array<S, (inequalities + 1) * n> G{};  ///< And then A.
  std::array<S, n> c{}, lo{}, hi{};
  std::array<S, inequalities> l{}, h{}, penalties{};
  std::array<S, size> guess{};  ///< x, and then the multipliers.
};

template <class Solver, class S>
void program_from_cpp(ProgramSample<S>& s) {
  using Given = ProgramSample<S>;
  constexpr int n = Given::n;
  constexpr int m = Given::inequalities;
  constexpr bool prepared = std::is_same_v<Solver, PreparedProgram<S, Given::size>>;
  static Solver solver;
  const Vector<S> c(s.c.data(), n);
  const typename Given::template Matrix<m> G(s.G.data());
  auto program =
      s.is_linear() ? Program(c) : Program(typename Given::template Matrix<n>(s.H.data()), c);
  program.equalities(typename Given::template Matrix<1>(&s.G[m * n]), Vector<S>(s.h.data(), 1))
      .inequalities(G, Vector<S>(s.h.data(), m))
      .bounds(Vector<S>(s.lo.data(), n), Vector<S>(s.hi.data(), n));
  if (s.has_two_sides()) {
    program.inequalities(G, Vector<S>(s.l.data(), m), Vector<S>(s.h.data(), m));
  }
  if (s.is_soft()) {
    program.penalties(Vector<S>(s.penalties.data(), m));
  }
  if constexpr (prepared) {
    s.prepare_with_other_vectors([&] { return solver.prepare(program); });
  }
  s.restart();
  Vector<S> x(s.guess.data(), n);
  Vector<S> y(&s.guess[n], m + 1);
  const Options<S> options = s.options(prepared);
  const bool with_multipliers = s.seed % 5 != 0;
  require_logged(with_multipliers ? log_problem(platform_write, solver, program, x, y, options)
                                  : log_problem(platform_write, solver, program, x, options));
  const auto r =
      with_multipliers ? solver.solve(program, x, y, options) : solver.solve(program, x, options);
  y << solver.equality_multipliers(), solver.inequality_multipliers();
  print_outcome(to_string(r.status), r.iterations, r.work, s.guess.data(), Given::size);
}

template <class S, class CProgram, class COptions, class Solve, class Prepare>
void program_from_c(ProgramSample<S>& s,
                    abut_fault (*log)(const CProgram*, const S*, const S*, const COptions*,
                                      const char*, abut_sink, void*),
                    Solve solve, Prepare prepare) {
  using Given = ProgramSample<S>;
  constexpr bool prepared = !std::is_null_pointer_v<Prepare>;
  static std::array<S, ABUT_PROGRAM_WORKSPACE_SCALARS(Given::size)> room;
  const CProgram program{Given::n,
                         1,
                         Given::inequalities,
                         s.seed % 3 == 0 ? ABUT_COLUMN_MAJOR : ABUT_ROW_MAJOR,
                         s.is_linear() ? nullptr : s.H.data(),
                         s.c.data(),
                         &s.G[Given::inequalities * Given::n],
                         s.h.data(),
                         s.G.data(),
                         s.has_two_sides() ? s.l.data() : nullptr,
                         s.h.data(),
                         s.is_soft() ? s.penalties.data() : nullptr,
                         s.lo.data(),
                         s.hi.data()};
  if constexpr (prepared) {
    s.prepare_with_other_vectors([&] { return prepare(&program, room.data(), sizeof room); });
  }
  s.restart();
  S* x = s.guess.data();
  const Options<S> chosen = s.options(prepared);
  const COptions options{
      ABUT_DEFAULT, chosen.tolerance, chosen.max_iterations, chosen.max_work, {}, {}};
  require_logged(Fault{log(&program, x, x + Given::n, &options, nullptr, c_sink, nullptr)});
  const auto r = solve(&program, x, x + Given::n, &options, room.data(), sizeof room);
  print_outcome(to_string(Status{r.status}), r.iterations, r.work, x, Given::size);
}

template <class S>
void programs_from_cpp(ProgramSample<S>& s) {
  constexpr int size = ProgramSample<S>::size;
  program_from_cpp<ProgramSolver<S, size>>(s);
  program_from_cpp<ProgramSolver<S, size, Pgip<S>>>(s);
  program_from_cpp<PreparedProgram<S, size>>(s);
}

void programs(int seed) {
  ProgramSample<float> in_float(seed);
  programs_from_cpp(in_float);
  program_from_c(in_float, abut_log_programf, abut_solve_programf, nullptr);
  program_from_c(in_float, abut_log_preparedf, abut_solve_preparedf, abut_prepare_programf);
  ProgramSample<double> in_double(seed);
  programs_from_cpp(in_double);
  program_from_c(in_double, abut_log_program, abut_solve_program, nullptr);
  program_from_c(in_double, abut_log_prepared, abut_solve_prepared, abut_prepare_program);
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
    from_c(seed, ABUT_DEFAULT, abut_log_active_setf, abut_solve_active_setf);
    from_c(seed, ABUT_DEFAULT, abut_log_active_set, abut_solve_active_set);
  }
  for (int seed = 0; seed < 12; ++seed) {
    programs(seed);
  }
  return 0;
}
