#include "bits/subjects.hpp"

#include <new>

#include "abut/abut.h"
#include "abut/abut.hpp"
#include "abut/program.hpp"

namespace abut::test {
namespace {

using Band = Banded<most_bandwidth>;

template <class T>
using View = Eigen::Map<const Eigen::Matrix<T, Eigen::Dynamic, 1>>;
template <class S>
using MatrixView = Eigen::Map<const Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>>;

/// The sample as a user would pose it. `Simple` asks for an Lcp, or an Mcp without a Jacobian.
template <Kind K, bool Simple, class S>
auto posed(const Sample<S>& s) {
  const MatrixView<S> M(s.M.data(), s.n, s.n);
  const View<S> q(s.q.data(), s.n);
  const View<S> lo(s.lo.data(), s.n);
  const View<S> hi(s.hi.data(), s.n);
  if constexpr (K == Kind::Program) {
    const int n = s.variables;
    const int from = n + s.equalities;
    const int m = s.n - from;
    auto program = s.quadratic ? Program(M.topLeftCorner(n, n), q.head(n)) : Program(q.head(n));
    program.equalities(M.block(n, 0, s.equalities, n), q.segment(n, s.equalities));
    program.inequalities(M.block(from, 0, m, n), lo.tail(m), q.tail(m));
    return program.penalties(hi.tail(m)).bounds(lo.head(n), hi.head(n));
  } else if constexpr (K == Kind::Nonlinear) {
    auto value = [&s](const auto& z, auto&& w) { s.evaluate(z.data(), s.q.data(), w.data()); };
    auto jacobian = [&s](const auto& z, auto&& J) { s.differentiate(z.data(), J.data()); };
    if constexpr (Simple) {
      return Mcp<S, decltype(value)>(value, lo, hi);
    } else {
      return Mcp<S, decltype(value), decltype(jacobian)>(value, jacobian, lo, hi);
    }
  } else if constexpr (Simple) {
    return Lcp(M, q);
  } else if constexpr (K == Kind::FrictionIndex) {
    return BoxedLcp(M, q, lo, hi, View<int>(s.findex.data(), s.n));
  } else if constexpr (K == Kind::Coulomb) {
    return CoulombContact(M, q, View<S>(s.mu.data(), s.contacts));
  } else if constexpr (K == Kind::Banded) {
    return BoxedLcp(BandedMatrix(MatrixView<S>(s.bands.data(), 2 * s.bandwidth + 1, s.n)), q, lo,
                    hi);
  } else if constexpr (K == Kind::Product) {
    return BoxedLcp(
        MatrixProduct([&s](const auto& x, auto& y) { s.evaluate(x.data(), nullptr, y.data()); },
                      BandedMatrix(MatrixView<S>(s.diagonal.data(), 1, s.n)),
                      View<S>(s.row_magnitudes.data(), s.n), (2 * s.bandwidth + 7) * (s.n + 2)),
        q, lo, hi);
  } else {
    return BoxedLcp(M, q, lo, hi);
  }
}

/// A problem is the caller's variable, so it is kept out of the stack that a solve is charged for.
template <Kind K, bool Simple, class S>
[[gnu::noinline]] const auto& kept(const Sample<S>& sample) {
  using Problem = decltype(posed<K, Simple>(sample));
  alignas(Problem) static std::array<unsigned char, sizeof(Problem)> room;
  return *new (room.data()) Problem(posed<K, Simple>(sample));
}

/// Returns solve(problem).
template <Kind K, class S, class Action>
Result<S> pose(const Sample<S>& s, Action solve) {
  if constexpr (K == Kind::Dense || K == Kind::Game || K == Kind::Nonlinear) {
    if (K == Kind::Nonlinear ? s.recipe.seed % 5 == 4 : !s.recipe.boxed) {
      return solve(kept<K, true>(s));
    }
  }
  return solve(kept<K, false>(s));
}

template <class Solver>
Solver instance;

template <template <class, int> class Method>
struct Plain {
  static constexpr bool has_setting = false;
  template <class S>
  static constexpr std::size_t ram = sizeof(Method<S, typical_rows>);

  template <Kind K, class S, class... Setting>
  static Result<S> solve(const Sample<S>& sample, S* z, const Options<S>& options,
                         Setting... setting) {
    return pose<K>(sample, [&](const auto& problem) {
      return instance<Method<S, most_rows>>.solve(problem, detail::VectorMap<S>(z, sample.n),
                                                  options, setting...);
    });
  }
};

template <template <class, int, class> class Method, class Structure>
struct Structured {
  template <class S, int Capacity>
  using Solver = Method<S, Capacity, Structure>;
};
template <template <class, int, class> class Method, class Structure = Dense>
using Stored = Plain<Structured<Method, Structure>::template Solver>;

struct FirstStage : Stored<Solver> {
  static constexpr bool has_setting = true;
  template <Kind K, class S>
  static Result<S> solve(const Sample<S>& sample, S* z, const Options<S>& options) {
    return Stored<Solver>::solve<K>(sample, z, options, ActiveSetOnly{});
  }
};

struct Howson : Plain<Lemke> {
  static constexpr bool has_setting = true;
  template <Kind K, class S>
  static Result<S> solve(const Sample<S>& sample, S* z, const Options<S>& options) {
    return Plain::solve<K>(sample, z, options, LemkeHowson{sample.recipe.seed % sample.n});
  }
};

struct Certified : Stored<FullNewton> {
  static constexpr bool has_setting = true;
  template <Kind K, class S>
  static Result<S> solve(const Sample<S>& sample, S* z, const Options<S>& options) {
    return Plain::solve<K>(sample, z, options, CertifiedSchedule<S>{});
  }
};

template <NewtonDirection Direction>
struct Along : Plain<SemismoothNewton> {
  static constexpr bool has_setting = true;
  template <Kind K, class S>
  static Result<S> solve(const Sample<S>& sample, S* z, const Options<S>& options) {
    return Plain::solve<K>(sample, z, options, Direction);
  }
};

/// The program is posed in advance, as a controller's is.
template <template <class, int> class Method>
struct OfProgram {
  static constexpr bool has_setting = false;
  template <class S>
  static constexpr std::size_t ram = sizeof(Method<S, typical_rows>);
  template <class S>
  static inline const Program<S>* volatile program;  // A probe links no prepare, which sets it.

  template <class S>
  static void prepare(const Sample<S>& sample) {
    program<S> = &kept<Kind::Program, false>(sample);
    if constexpr (std::is_same_v<Method<S, most_rows>, PreparedProgram<S, most_rows>>) {
      instance<Method<S, most_rows>>.prepare(*program<S>);
    }
  }

  template <Kind K, class S>
  static Result<S> solve(const Sample<S>& sample, S* z, const Options<S>& options) {
    const int n = sample.variables;
    return instance<Method<S, most_rows>>.solve(*program<S>, detail::VectorMap<S>(z, n),
                                                detail::VectorMap<S>(z + n, sample.n - n), options);
  }
};
template <class S, int Capacity>
using ByDefault = ProgramSolver<S, Capacity>;
template <class S, int Capacity>
using ByPgip = ProgramSolver<S, Capacity, Pgip<S>>;

/// The default method through abut.h.
template <bool LinksEveryMethod>
struct FromC {
  static constexpr bool has_setting = false;
  template <class S>
  static constexpr std::size_t ram = ABUT_WORKSPACE_SCALARS(typical_rows, ABUT_DEFAULT) * sizeof(S);

  template <Kind K, class S>
  static Result<S> solve(const Sample<S>& sample, S* z, const Options<S>& options) {
    if constexpr (std::is_same_v<S, float>) {
      return call(LinksEveryMethod ? abut_solvef : abut_solve_lcpf, sample, z, options);
    } else {
      return call(LinksEveryMethod ? abut_solve : abut_solve_lcp, sample, z, options);
    }
  }

  template <class S, class CResult, class CProblem, class COptions>
  static Result<S> call(CResult (*entry)(const CProblem*, S*, const COptions*, void*, size_t),
                        const Sample<S>& sample, S* z, const Options<S>& options) {
    static std::array<S, ABUT_WORKSPACE_SCALARS(most_rows, ABUT_DEFAULT)> workspace;
    static CProblem problem;
    static COptions given;
    problem.n = sample.n;
    problem.M = sample.M.data();
    problem.layout = ABUT_COLUMN_MAJOR;
    problem.q = sample.q.data();
    problem.lo = sample.recipe.boxed ? sample.lo.data() : nullptr;
    problem.hi = sample.recipe.boxed ? sample.hi.data() : nullptr;
    given.tolerance = options.tolerance;
    given.max_iterations = options.max_iterations;
    given.max_work = options.max_work;
    static CResult r;
    new (&r) CResult(entry(&problem, z, &given, workspace.data(), sizeof workspace));
    return {Status{r.status}, Fault{r.fault}, r.row, r.residual, r.iterations, r.work};
  }
};

template <class S, Kind K, class Way>
constexpr Subject<S> subject(const char* method) {
  Subject<S> made{method, K, Way::template solve<K, S>, Way::template ram<S>, Way::has_setting};
  if constexpr (K == Kind::Program) {
    made.prepare = Way::template prepare<S>;
  }
  return made;
}

}  // namespace

template <class S>
const std::array<Subject<S>, subject_count>& subjects() {
  static constexpr std::array<Subject<S>, subject_count> all{
#define SUBJECT(id, method, kind, ...) subject<S, Kind::kind, __VA_ARGS__>(method),
#include "bits/subjects.inc"
#undef SUBJECT
  };
  return all;
}

template const std::array<Subject<float>, subject_count>& subjects();
template const std::array<Subject<double>, subject_count>& subjects();

// A symbol for each, by which tests/firmware/probe.cpp links one alone.
#define SUBJECT(id, method, kind, ...)                                                        \
  extern "C" const Solve<float> subject_##id##_float = __VA_ARGS__::solve<Kind::kind, float>; \
  extern "C" const Solve<double> subject_##id##_double = __VA_ARGS__::solve<Kind::kind, double>;
#include "bits/subjects.inc"
#undef SUBJECT

}  // namespace abut::test
