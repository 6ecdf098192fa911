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

/// With no more variables than this, a solve seldom has enough products with K to repay inverting.
constexpr int most_substituted = 12;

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

/// Of a matrix that is symmetric, either this or its transpose serves.
template <class S>
MatrixData<S> by_columns(const MatrixData<S>& H) {
  return H.col_stride == 1 ? MatrixData<S>{H.data, H.cols, H.rows, 1, H.row_stride} : H;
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
S copy_symmetric_part(const MatrixData<S>& H, S* to, std::ptrdiff_t height) {
  const std::ptrdiff_t down = H.row_stride;
  const std::ptrdiff_t across = H.col_stride;
  S gaps = 0;
  for (int j = 0, n = H.rows; j < n; ++j) {
    const S* below = H.data + j * (down + across);
    S* column = to + j * (height + 1);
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
      H{nullptr, first, program.quadratic ? n : 0, nullptr},
      C{nullptr, rows - first, n, take_array<Extent>(arena, (rows - first) / 4)},
      K{arena.take(InverseRoot<S>::scalars(first)), first},
      diagonal(arena.take(first)),
      norms(arena.take(rows)),
      room_for_h_(arena.take(std::ptrdiff_t{first} * n)),
      room_for_c_(arena.take(std::ptrdiff_t{rows - first} * n)) {
  H.entries = room_for_h_;
  C.entries = room_for_c_;
}

template <class S>
ProgramFlaw ProgramMatrices<S>::load(const ProgramData<S>& program, bool to_keep) {
  const ProgramFlaw flaw = load_hessian(program.H, to_keep);
  return flaw ? flaw : load_constraints(program, to_keep);
}

template <class S>
ProgramFlaw ProgramMatrices<S>::load_hessian(const MatrixData<S>& given, bool to_keep) {
  for (int j = 0; j < H.cols; ++j) {
    diagonal[j] = entry(given, j, j);
  }
  fill(first - H.cols, S(0), diagonal + H.cols);
  if (!to_keep && H.cols > 0 && lies_in_panels(by_columns(given))) {
    H.entries = given.data;
    if (is_symmetric(H)) {
      return {};
    }
  }
  H.entries = room_for_h_;
  const S gaps = copy_symmetric_part(given, room_for_h_, H.height);
  symmetric = gaps == 0;
  // Gaps that sum to no more than the rounding of the largest entry need no closer look.
  const bool near = symmetric || gaps < zero_share<S> * max_abs(n, diagonal);
  return near ? ProgramFlaw{} : check_symmetry(given, diagonal);
}

template <class S>
ProgramFlaw ProgramMatrices<S>::load_constraints(const ProgramData<S>& program, bool to_keep) {
  const int equalities = program.equalities.count();
  const MatrixData<S>& most = (equalities > 0 ? program.equalities : program.inequalities).matrix;
  if (!to_keep && m > 0 && n > 0 && most.rows == m && lies_in_panels(most)) {
    C.entries = most.data;
  } else {
    for (int j = 1; m < C.height && j <= n; ++j) {
      fill(4, S(0), room_for_c_ + std::ptrdiff_t{j} * C.height - 4);
    }
    if (equalities > 0) {
      copy_rows(program.equalities.matrix, room_for_c_, C.height);
    }
    copy_rows(program.inequalities.matrix, room_for_c_ + equalities, C.height);
  }
  padded_fill(first, S(1), norms);
  if (!survey(C, norms + first)) {
    const ProgramFlaw in_a = check_finite(program.equalities.matrix, "A has a NaN or an infinity");
    return in_a ? in_a : check_finite(program.inequalities.matrix, "G has a NaN or an infinity");
  }
  S usual = 0;
  for_lanes(
      rows - first, [this](int i) { return zero_lanes(norms + first + i); },
      [&](int i) {
        usual = usual == 0 && i < m ? typical(m, norms + first, S(0)) : usual;
        norms[first + i] = i < m ? usual : 1;
      });
  return {};
}

template <class S>
ProgramFlaw ProgramMatrices<S>::factor(Budget& budget, S* scratch) {
  S* shift = scratch;
  const Work work = root_work(first);
  curvature = Curvature::Unknown;
  padded_fill(first, S(0), shift);
  fill(first - n, S(1), shift + n);
  // The least budget has room for one factorization, which must then be that of the check.
  if (H.cols > 0 && budget.left() >= 2 * work + pass_work()) {
    budget.spend(work);
    if (detail::factor(K, H, shift, least_hessian_pivot<S>)) {
      budget.spend(work);  // Also covers what substitution costs more than a product.
      if (first > most_substituted) {
        invert(K);
      }
      curvature = Curvature::Definite;
      return {};
    }
  }
  return factor_singular(budget, shift);
}

template <class S>
ABUT_NOINLINE ProgramFlaw ProgramMatrices<S>::factor_singular(Budget& budget, S* shift) {
  S most = 0;
  for (int j = 0; j < H.cols; ++j) {
    // A NaN or an infinity spoils a pivot, so it is looked for only here.
    if (!all_finite(H.height, &H(0, j))) {
      return {{Fault::NonFiniteMatrix, j}, "H has a NaN or an infinity"};
    }
    most = max(most, max_abs(H.height, &H(0, j)));
  }
  const Work work = root_work(first);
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
  const bool same_h = symmetric && equals_rows(by_columns(program.H), H, 0);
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
