#include "builders/program/program_matrices.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// A pivot below this share of its diagonal entry may be all rounding.
template <class S>
constexpr S least_hessian_pivot = by_precision<S>(2e-6F, 1e-10);

/// The proximal term, as a share of H's diagonal. A smaller one takes fewer rounds, but loses more
/// digits in each.
template <class S>
constexpr S proximal_share = by_precision<S>(2e-4F, 1e-7);

/// An entry of H below this share of the largest may be the rounding of a 0.
template <class S>
constexpr S zero_share = by_precision<S>(8 * epsilon<float>, 1e-12);

/// The geometric mean of the least and the largest value above `noise`, or 1.
template <class S>
S typical(int count, const S* values, S noise) {
  S least = infinity<S>;
  S most = 0;
  for (int i = 0; i < count; ++i) {
    least = values[i] > noise ? min(least, values[i]) : least;
    most = max(most, values[i]);
  }
  return most > noise ? std::sqrt(least) * std::sqrt(most) : 1;
}

template <class S>
S largest_entry(const Panels<S>& H) {
  S most = 0;
  for (int j = 0; j < H.cols; ++j) {
    most = max(most, max_abs(H.height, &H(0, j)));
  }
  return most;
}

template <class S>
ABUT_INLINE S middle(S a, S b) {
  return a == b ? a : a / 2 + b / 2;
}

/// Some solvers read one triangle alone. Taking such an H at its word would solve another program.
template <class S>
ProgramFlaw check_symmetry(const MatrixData<S>& H, const S* diagonal) {
  constexpr S rounding = by_precision<S>(1e-3F, 1e-6);  // Allows for an H that came of an inverse.
  if (const ProgramFlaw flaw = check_finite(H, "H has a NaN or an infinity")) {
    return flaw;
  }
  const S noise = zero_share<S> * max_abs(H.rows, diagonal);
  for (int i = 0; i < H.rows; ++i) {
    const S root = std::sqrt(abs(diagonal[i]));
    for (int j = 0; j < i; ++j) {
      const S gap = abs(entry(H, i, j) - entry(H, j, i));
      if (gap > noise && gap > rounding * root * std::sqrt(abs(diagonal[j]))) {
        return {{Fault::NotPositiveDefinite, i}, "H is not symmetric; give both triangles"};
      }
    }
  }
  return {};
}

/// Writes H's symmetric part. Returns the sum of the gaps between the triangles, which is not
/// finite if an entry is not.
template <class S>
S copy_symmetric_part(const MatrixData<S>& H, const Panels<S>& to, S* diagonal) {
  const std::ptrdiff_t down = H.row_stride;
  const std::ptrdiff_t across = H.col_stride;
  const std::ptrdiff_t height = to.height;
  S gaps = 0;
  for (int j = 0, n = to.cols; j < n; ++j) {
    const S* below = H.data + j * (down + across);
    S* column = &to(j, j);
    diagonal[j] = *below;
    for (std::ptrdiff_t i = 0; i < n - j; ++i) {
      const S lower = below[i * down];
      const S gap = below[i * across] - lower;
      gaps += abs(gap);
      column[i] = column[i * height] = middle(lower, below[i * across]);
    }
    for (std::ptrdiff_t i = n - j; i < height - j; ++i) {
      column[i] = 0;
    }
  }
  return gaps;
}

template <class S>
bool has_symmetric_part(const MatrixData<S>& H, const Panels<S>& part) {
  bool same = true;
  for (int j = 0; j < part.cols; ++j) {
    for (int i = j; i < part.cols; ++i) {
      same &= part(i, j) == middle(entry(H, i, j), entry(H, j, i));
    }
  }
  return same;
}

}  // namespace

template <class S>
ProgramMatrices<S>::ProgramMatrices(const ProgramData<S>& program, Arena<S>& arena)
    : n(program.variables()),
      m(program.constraints()),
      first(padded(n)),
      rows(first + padded(m)),
      H{arena.take(std::ptrdiff_t{first} * n), first, program.quadratic ? n : 0, nullptr},
      C{arena.take(std::ptrdiff_t{rows - first} * n), rows - first, n,
        take_array<Extent>(arena, (rows - first) / 4)},
      K{arena.take(InverseRoot<S>::scalars(first)), first},
      diagonal(arena.take(first)),
      norms(arena.take(rows)) {}

template <class S>
ProgramFlaw ProgramMatrices<S>::load(const ProgramData<S>& program) {
  fill(first - H.cols, S(0), diagonal + H.cols);
  const S gaps = copy_symmetric_part(program.H, H, diagonal);
  symmetric = gaps == 0;
  // Gaps that sum to no more than the rounding of the largest entry need no closer look.
  if (!symmetric && !(gaps < zero_share<S> * max_abs(n, diagonal))) {
    if (const ProgramFlaw flaw = check_symmetry(program.H, diagonal)) {
      return flaw;
    }
  }

  for (int j = 0; m < C.height && j < n; ++j) {
    fill(4, S(0), &C(C.height - 4, j));
  }
  if (program.equalities.count() > 0) {
    copy_rows(program.equalities.matrix, C, 0);
  }
  copy_rows(program.inequalities.matrix, C, program.equalities.count());
  fill(first, S(1), norms);
  if (!survey(C, norms + first)) {
    const ProgramFlaw in_a = check_finite(program.equalities.matrix, "A has a NaN or an infinity");
    return in_a ? in_a : check_finite(program.inequalities.matrix, "G has a NaN or an infinity");
  }
  S usual = 0;
  for (int i = first; i < rows; ++i) {
    if (norms[i] == 0) {
      usual = usual == 0 && i < first + m ? typical(m, norms + first, S(0)) : usual;
      norms[i] = i < first + m ? usual : 1;
    }
  }
  return {};
}

template <class S>
ProgramFlaw ProgramMatrices<S>::factor(Budget& budget, S* scratch) {
  S* shift = scratch;
  const Work work = root_work(first);
  curvature = Curvature::Unknown;
  fill(first, S(1), shift);
  // The least budget has room for one factorization, which must then be that of the check.
  if (H.cols > 0 && budget.left() >= 2 * work + pass_work()) {
    budget.spend(work);
    fill(n, S(0), shift);
    if (detail::factor(K, H, shift, least_hessian_pivot<S>)) {
      budget.spend(work);
      invert(K);
      curvature = Curvature::Definite;
      return {};
    }
  }
  const S most = largest_entry(H);
  if (most == 0) {
    set_identity(K);
    curvature = Curvature::None;
    return {};
  }

  // The rounding of forming a singular J'J and factoring it, or of saving it with ten digits.
  const S rounding = max(8 * epsilon<S> * static_cast<S>(n), S(1e-9F));
  const S noise = zero_share<S> * most;
  for (int j = 0; j < n; ++j) {
    shift[j] = rounding * abs(diagonal[j]) + noise;
  }
  budget.spend(work + pass_work());
  if (!detail::factor(K, H, shift, S(0))) {
    return {{Fault::NotPositiveDefinite},
            "H is not positive semidefinite, so the program is not convex"};
  }
  const S usual = typical(n, diagonal, noise);
  for (int j = 0; j < n; ++j) {
    shift[j] = 2 * shift[j] + proximal_share<S> * (diagonal[j] > noise ? diagonal[j] : usual);
  }
  if (budget.spend(2 * work) && detail::factor(K, H, shift, S(0))) {
    invert(K);
    curvature = Curvature::Singular;
  }
  return {};
}

template <class S>
ProgramFlaw ProgramMatrices<S>::compare(const ProgramData<S>& program) const {
  const bool same_h = symmetric && equals_rows(program.H, H, 0);
  const char* cause = nullptr;
  if (!same_h && !has_symmetric_part(program.H, H)) {
    cause = "H has changed since it was prepared; prepare it again";
  } else if (!equals_rows(program.equalities.matrix, C, 0)) {
    cause = "A has changed since it was prepared; prepare it again";
  } else if (!equals_rows(program.inequalities.matrix, C, program.equalities.count())) {
    cause = "G has changed since it was prepared; prepare it again";
  }
  return cause != nullptr ? ProgramFlaw{{Fault::BadParameter}, cause} : ProgramFlaw{};
}

template struct ProgramMatrices<float>;
template struct ProgramMatrices<double>;

}  // namespace abut::detail
