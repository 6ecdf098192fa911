// Stewart and Trinkle's and Anitescu's problems. In both, unknown k of a contact is an impulse
// along a generator g_k in the contact's frame, so the new matrix is G' M G and the new vector G'
// q.
#include <array>

#include "abut/contact/detail/friction.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
using Triple = std::array<S, 3>;

/// The tangent at k / edges of a turn. The series is summed within an eighth of a turn, so that
/// mirrored edges mirror exactly, and libm, whose bits vary by target, is not needed.
template <class S>
Triple<S> edge_direction(int k, int edges) {
  constexpr int terms = sizeof(S) == 4 ? 5 : 9;  // The next is below rounding at pi / 4.
  constexpr S quarter_turn = by_precision<S>(1.57079633F, 1.5707963267948966);
  const int quadrant = 4 * k / edges % 4;
  const int part = 4 * k % edges;
  const bool mirrored = 2 * part > edges;
  const S x = quarter_turn * static_cast<S>(mirrored ? edges - part : part) / static_cast<S>(edges);
  S cosine = 1;
  S sine = 1;
  for (int i = 2 * terms; i > 0; i -= 2) {
    cosine = 1 - cosine * x * x / static_cast<S>(i * (i - 1));
    sine = 1 - sine * x * x / static_cast<S>(i * (i + 1));
  }
  sine = 2 * part == edges ? cosine : sine * x;
  const S along = mirrored ? sine : cosine;
  const S across = mirrored ? cosine : sine;
  const S sign = quadrant < 2 ? 1 : -1;
  return quadrant % 2 == 0 ? Triple<S>{0, sign * along, sign * across}
                           : Triple<S>{0, -sign * across, sign * along};
}

/// Generator k of a contact whose mu is 1.
template <class S>
Triple<S> unit_generator(const Pyramids<S>& pyramids, int k) {
  const int edges = pyramids.friction.edges_in(pyramids.dimension);
  if (pyramids.friction.kind == FrictionKind::Anitescu) {
    Triple<S> generator = edge_direction<S>(k, edges);
    generator[0] = 1;
    return generator;
  }
  if (k == 0 || k > edges) {
    return {S(k == 0 ? 1 : 0), 0, 0};
  }
  return edge_direction<S>(k - 1, edges);
}

/// Calls visit(first row in the cone's problem, row in the pyramid's, generator) for every unknown.
/// The edges are the outer loop, so that each is computed once and none is stored.
template <class S, class Visit>
void for_each_unknown(const Pyramids<S>& pyramids, Visit visit) {
  const bool tilted = pyramids.friction.kind == FrictionKind::Anitescu;
  for (int k = 0; k < pyramids.friction.rows_in(pyramids.dimension); ++k) {
    const Triple<S> unit = unit_generator(pyramids, k);
    for (int c = 0, first = 0; c < pyramids.mu.size; first += pyramids.rows_of(c++)) {
      if (k < pyramids.rows_of(c)) {
        const S reach = tilted ? pyramids.mu[c] : 1;
        visit(c * pyramids.dimension, first + k,
              Triple<S>{unit[0], reach * unit[1], reach * unit[2]});
      }
    }
  }
}

template <class S>
S entry_of(const MatrixData<S>& M, int i, int j) {
  return M.data[i * M.row_stride + j * M.col_stride];
}

template <class S>
Refusal check_entries(const ProblemData<S>& cone) {
  for (int i = 0; i < cone.n; ++i) {
    for (int j = 0; j < cone.n; ++j) {
      if (!is_finite(entry_of(cone.M, i, j))) {
        return {Fault::NonFiniteMatrix, i};
      }
    }
    if (!is_finite(cone.q[i])) {
      return {Fault::NonFiniteVector, i};
    }
  }
  return {};
}

/// Stewart and Trinkle's last row and column of each contact: friction sums to at most mu times the
/// normal impulse, and acts only towards the edges most opposed to the sliding. Both are scaled
/// like the contact's other entries, so that the problem does not depend on the unit of mass.
template <class S>
void add_sliding_rows(const Pyramids<S>& pyramids, S* M, std::ptrdiff_t n) {
  for (int c = 0, first = 0; c < pyramids.mu.size; first += pyramids.rows_of(c++)) {
    const int last = first + pyramids.rows_of(c) - 1;
    if (last == first) {
      continue;
    }
    S diagonal = 0;
    for (int k = first; k < last; ++k) {
      diagonal = max(abs(M[k + k * n]), diagonal);
    }
    const S scale = diagonal > 0 ? power_of_two(diagonal) : 1;
    M[last + first * n] = scale * pyramids.mu[c];
    for (int k = first + 1; k < last; ++k) {
      M[last + k * n] = -scale;
      M[k + last * n] = scale;
    }
  }
}

/// Writes a tangent impulse as a sum of the two edges beside it. Returns the sum of the weights.
template <class S>
S split_between_edges(S x, S y, int edges, S* weights) {
  fill(edges, S(0), weights);
  if (edges == 2) {
    return weights[x < 0 ? 1 : 0] = abs(x);
  }
  Triple<S> a = edge_direction<S>(0, edges);
  for (int k = 0; k < edges; ++k) {
    const Triple<S> b = edge_direction<S>(k + 1, edges);
    const S area = a[1] * b[2] - a[2] * b[1];
    const S along_a = (x * b[2] - y * b[1]) / area;
    const S along_b = (a[1] * y - a[2] * x) / area;
    if (along_a >= 0 && along_b >= 0) {
      weights[k] = along_a;
      weights[(k + 1) % edges] = along_b;
      return along_a + along_b;
    }
    a = b;
  }
  return 0;
}

}  // namespace

template <class S>
Refusal Pyramids<S>::check(Friction friction, const ProblemData<S>& cone) {
  const Work contacts = cone.mu.size;
  if (cone.n < 0 || cone.M.rows != cone.n || cone.M.cols != cone.n || cone.q.size != cone.n ||
      (2 * contacts != cone.n && 3 * contacts != cone.n)) {
    return {Fault::SizeMismatch};
  }
  if (!friction.pyramid() || !valid_edges(friction.edges)) {
    return {Fault::BadParameter};
  }
  if (contacts * friction.rows_in(3) > std::numeric_limits<int>::max()) {
    return {Fault::AboveCapacity};
  }
  if (cone.n > 0 && (cone.M.data == nullptr || cone.q.data == nullptr || cone.mu.data == nullptr)) {
    return {Fault::NullPointer};
  }
  for (int c = 0; c < cone.mu.size; ++c) {
    if (!(cone.mu[c] >= 0 && is_finite(cone.mu[c]))) {
      return {Fault::BadFrictionCoefficient, c * (cone.n / cone.mu.size)};
    }
  }
  return {};
}

template <class S>
int Pyramids<S>::rows() const {
  int sum = 0;
  for (int c = 0; c < mu.size; ++c) {
    sum += rows_of(c);
  }
  return sum;
}

template <class S>
Refusal Pyramids<S>::build(const ProblemData<S>& cone, int max_rows, S* M, S* q) const {
  const std::ptrdiff_t n = rows();
  if (n > max_rows) {
    return {Fault::AboveCapacity};
  }
  if (const Refusal refusal = check_entries(cone)) {
    return refusal;
  }
  const auto along = [this](const Triple<S>& generator, auto component) {
    const S planar = generator[0] * component(0) + generator[1] * component(1);
    return dimension == 2 ? planar : planar + generator[2] * component(2);
  };
  for_each_unknown(*this, [&](int cone_column, int column, const Triple<S>& right) {
    q[column] = along(right, [&](int j) { return cone.q[cone_column + j]; });
    for_each_unknown(*this, [&](int cone_row, int row, const Triple<S>& left) {
      M[row + column * n] = along(left, [&](int i) {
        return along(right, [&](int j) { return entry_of(cone.M, cone_row + i, cone_column + j); });
      });
    });
  });
  if (friction.kind == FrictionKind::StewartTrinkle) {
    add_sliding_rows(*this, M, n);
  }
  return {};
}

template <class S>
void Pyramids<S>::guess(Strided<const S> impulses, S* z) const {
  const int edges = friction.edges_in(dimension);
  const bool tilted = friction.kind == FrictionKind::Anitescu;
  for (int i = 0; i < impulses.size; ++i) {
    if (!is_finite(impulses[i])) {
      fill(rows(), S(0), z);
      return;
    }
  }
  for (int c = 0; c < mu.size; z += rows_of(c++)) {
    const int first = c * dimension;
    const S normal = max(impulses[first], S(0));
    fill(rows_of(c), S(0), z);
    z[0] = normal;
    if (rows_of(c) == 1) {
      continue;
    }
    S* weights = tilted ? z : z + 1;
    const S sum = split_between_edges(impulses[first + 1], dimension == 3 ? impulses[first + 2] : 0,
                                      edges, weights);
    const S used = min(sum, mu[c] * normal);
    // Equal weights on all edges add up to the normal.
    const S share = max(normal - used / mu[c], S(0)) / static_cast<S>(edges);
    for (int k = 0; k < edges; ++k) {
      weights[k] = sum > 0 ? weights[k] / sum * used : 0;
      weights[k] = tilted ? weights[k] / mu[c] + share : weights[k];
    }
  }
}

template <class S>
void Pyramids<S>::impulses(const S* z, Strided<S> impulses) const {
  for (int i = 0; i < impulses.size; ++i) {
    impulses[i] = 0;
  }
  for_each_unknown(*this, [&](int first, int row, const Triple<S>& generator) {
    for (int i = 0; i < dimension; ++i) {
      impulses[first + i] += generator[static_cast<std::size_t>(i)] * z[row];
    }
  });
  // Stewart and Trinkle's friction limit is a row of w, which an unfinished z need not respect.
  for (int c = 0; c < mu.size; ++c) {
    const int first = c * dimension;
    const S tangent = hypot(impulses[first + 1], dimension == 3 ? impulses[first + 2] : 0);
    const S limit = mu[c] * max(impulses[first], S(0)) * (1 - 4 * epsilon<S>);
    for (int i = 1; tangent > limit && i < dimension; ++i) {
      impulses[first + i] *= limit / tangent;
    }
  }
}

template struct Pyramids<float>;
template struct Pyramids<double>;

}  // namespace abut::detail
