// SparseSolver on the samples, through the C API, and the derivatives.
#include <type_traits>

#include "abut/detail/derivative_call.hpp"
#include "abut/sparse.h"
#include "bits/subjects.hpp"

namespace abut::test {
namespace {

template <class S, class ForFloat, class ForDouble>
using Twin = std::conditional_t<std::is_same_v<S, float>, ForFloat, ForDouble>;

template <class S>
struct Rows {
  /// Keeps each entry(i, j) that is not 0.
  template <class Entry>
  const auto* fill(int n, Entry entry) {
    starts[0] = 0;
    for (int i = 0, k = 0; i < n; starts[++i] = k) {
      for (int j = 0; j < n; ++j) {
        indices[k] = j;
        values[k] = entry(i, j);
        k += values[k] != 0 ? 1 : 0;
      }
    }
    view = {n, n, ABUT_ROW_MAJOR, starts.data(), indices.data(), values.data()};
    return &view;
  }

  Fixed<int, most_rows + 1> starts;
  Fixed<int, most_rows * most_rows> indices;
  Fixed<S, most_rows * most_rows> values;
  Twin<S, abut_sparsef, abut_sparse> view;
};

/// M, or J, is the sample's M without the entries that join its first 15 rows to the others, or
/// that are far apart. The mass has blocks of five.
template <bool IsDelassus, class S>
Result<S> solve_sparse(const Sample<S>& s, S* z, const Options<S>& options) {
  static Rows<S> entries;
  static Rows<S> mass;
  static std::array<unsigned char, 1 << 17> workspace;
  const auto* thinned = entries.fill(s.n, [&s](int i, int j) {
    return (i < 15) == (j < 15) && i - j < 12 && j - i < 12 ? s.M[i + j * s.n] : 0;
  });
  Twin<S, abut_sparse_matrixf, abut_sparse_matrix> matrix{};
  (IsDelassus ? matrix.J : matrix.M) = thinned;
  if (IsDelassus) {
    matrix.mass = mass.fill(s.n, [](int i, int j) {
      return S(i == j ? 3 : i / 5 == j / 5 ? 1 : 0);
    });
  }
  Twin<S, abut_problemf, abut_problem> problem{};
  problem.n = s.n;
  problem.q = s.q.data();
  if (s.recipe.kind == Kind::Coulomb) {
    problem.mu = s.mu.data();
    problem.contacts = s.contacts;
  } else {
    problem.lo = s.lo.data();
    problem.hi = s.hi.data();
    problem.findex = s.recipe.kind == Kind::FrictionIndex ? s.findex.data() : nullptr;
  }
  Twin<S, abut_optionsf, abut_options> given{};
  given.tolerance = options.tolerance;
  given.max_iterations = options.max_iterations;
  given.max_work = 4 * options.max_work;  // The analysis takes its share.
  const auto call = [&](auto entry) -> Result<S> {
    const auto r = entry(&matrix, &problem, z, &given, workspace.data(), workspace.size(), nullptr);
    return {Status{r.status}, Fault{r.fault}, r.row, r.residual, r.iterations, r.work};
  };
  if constexpr (std::is_same_v<S, float>) {
    return call(abut_solve_sparsef);
  } else {
    return call(abut_solve_sparse);
  }
}

std::array<unsigned char, 1 << 16> derivative_workspace;

/// Overwrites z, a guess, with the gradient of q'z in q for the roles that its rows have there.
template <detail::Form F, class S>
Result<S> differentiate(const Sample<S>& s, S* z, const Options<S>& options) {
  detail::ProblemData<S> problem;
  problem.n = s.n;
  problem.M = {s.M.data(), s.n, s.n, 1, s.n};
  problem.q = {s.q.data(), s.n};
  if (F == detail::Form::Coulomb) {
    problem.mu = {s.mu.data(), s.contacts};
  } else {
    problem.lo = {s.lo.data(), s.n};
    problem.hi = {s.hi.data(), s.n};
    problem.findex = {s.findex.data(), F == detail::Form::Dense ? detail::absent : s.n};
  }
  auto loss = s.q;
  detail::Grids<S> gradient;
  gradient.set(detail::Datum::q, {z, s.n, 1, 1, 0});
  const detail::Workspace room{derivative_workspace.data(), derivative_workspace.size()};
  return detail::differentiate_dense<F, S>(
      problem, {true, {s.guess.data(), s.n}, {loss.data(), s.n}, gradient, options, room});
}

template <class S, detail::Form F>
constexpr Subject<S> derivative(Kind kind) {
  return {"Differentiator", kind, differentiate<F, S>, 0, false};
}

template <class S, bool IsDelassus>
constexpr Subject<S> subject(Kind kind) {
  return {IsDelassus ? "SparseSolver, Delassus" : "SparseSolver", kind, solve_sparse<IsDelassus, S>,
          0, false};
}

}  // namespace

template <class S>
const std::array<Subject<S>, 9>& sparse_subjects() {
  static constexpr std::array all{subject<S, false>(Kind::Dense),
                                  subject<S, true>(Kind::Dense),
                                  subject<S, false>(Kind::FrictionIndex),
                                  subject<S, true>(Kind::FrictionIndex),
                                  subject<S, false>(Kind::Coulomb),
                                  subject<S, true>(Kind::Coulomb),
                                  derivative<S, detail::Form::Dense>(Kind::Dense),
                                  derivative<S, detail::Form::FrictionIndex>(Kind::FrictionIndex),
                                  derivative<S, detail::Form::Coulomb>(Kind::Coulomb)};
  return all;
}

template const std::array<Subject<float>, 9>& sparse_subjects();
template const std::array<Subject<double>, 9>& sparse_subjects();

}  // namespace abut::test
