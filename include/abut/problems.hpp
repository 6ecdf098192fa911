// The linear problems. Always w = M z + q. A problem is a view of the caller's memory and copies
// nothing, so a temporary matrix, or an expression that has no storage, does not compile.
#pragma once

#include <type_traits>
#include <utility>

#include "abut/matrices.hpp"

namespace abut {
namespace detail {

template <class S>
class DenseView {
 public:
  template <class M, IfViewable<S, M> = 0>
  explicit DenseView(M&& matrix)  // NOLINT(bugprone-forwarding-reference-overload): guarded
      : matrix_(view_matrix(matrix)) {}

 private:
  friend Access;
  static constexpr Form form = Form::Dense;
  void describe(ProblemData<S>& data, Callbacks<S>& /*unused*/) const {
    data.M = matrix_;
    data.n = matrix_.rows;
  }

  MatrixData<S> matrix_;
};

/// For a sparse M, include <abut/sparse.hpp>.
template <class S>
class SparseView;

/// How a problem holds its M: a view of an Eigen matrix, or a copy of one of abut's own views.
template <class M, class = void>
struct HeldAs {
  using type = Bare<M>;
};
template <class M>
struct HeldAs<M, std::void_t<decltype(Bare<M>::Flags)>> {
  using type = std::conditional_t<std::is_same_v<typename Bare<M>::StorageKind, Eigen::Dense>,
                                  DenseView<ScalarOf<M>>, SparseView<ScalarOf<M>>>;
};
template <class M>
using Held = typename HeldAs<M>::type;

template <class Matrix, class M>
using IfHeld = std::enable_if_t<std::is_constructible_v<Matrix, M>, int>;

template <class Matrix>
constexpr bool takes_friction =
    Access::form<Matrix> == Form::Dense || Access::form<Matrix> == Form::Sparse;

/// A sparse problem has one form, with friction or without.
template <class Matrix, Form IfDense>
constexpr Form with_friction = Access::form<Matrix> == Form::Sparse ? Form::Sparse : IfDense;

}  // namespace detail

/// Find z >= 0 with w >= 0 and z'w = 0.
template <class S, class Matrix = detail::DenseView<S>>
class Lcp {
 public:
  using Scalar = S;

  template <class M, class Q, detail::IfHeld<Matrix, M> = 0, detail::IfViewable<S, Q> = 0>
  Lcp(M&& matrix, Q&& q) : matrix_(std::forward<M>(matrix)), q_(detail::view_input(q)) {}
  ABUT_REFUSE_UNVIEWABLE(S, explicit Lcp);

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::Access::form<Matrix>;
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    detail::Access::describe(matrix_, data, callbacks);
    data.q = q_;
  }

  Matrix matrix_;
  detail::Strided<const S> q_;
};

template <class M, class Q>
Lcp(M&&, Q&&) -> Lcp<detail::ScalarOf<M>, detail::Held<M>>;

/// Find z in [lo, hi] with w_i >= 0 at lo_i, w_i <= 0 at hi_i and w_i = 0 between. Bounds may be
/// infinite or equal, and need not enclose 0.
///
/// With a friction index (a vector of int), a row with findex_i >= 0 has the bounds
/// +-|hi_i z[findex_i]| instead, taken at the solution.
template <class S, class Matrix = detail::DenseView<S>, bool HasFrictionIndex = false>
class BoxedLcp {
 public:
  using Scalar = S;

  template <class M, class Q, class Lo, class Hi, detail::IfHeld<Matrix, M> = 0,
            detail::IfViewable<S, Q, Lo, Hi> = 0>
  BoxedLcp(M&& matrix, Q&& q, Lo&& lo, Hi&& hi)
      : lcp_(std::forward<M>(matrix), q), lo_(detail::view_input(lo)), hi_(detail::view_input(hi)) {
    static_assert(!HasFrictionIndex, "this type of problem needs a friction index");
  }

  template <class M, class Q, class Lo, class Hi, class Index, detail::IfHeld<Matrix, M> = 0,
            detail::IfViewable<S, Q, Lo, Hi> = 0, detail::IfViewable<int, Index> = 0>
  BoxedLcp(M&& matrix, Q&& q, Lo&& lo, Hi&& hi, Index&& findex)
      : lcp_(std::forward<M>(matrix), q),
        lo_(detail::view_input(lo)),
        hi_(detail::view_input(hi)),
        findex_(detail::view_input(findex)) {
    static_assert(HasFrictionIndex, "let the compiler deduce the template arguments");
    static_assert(detail::takes_friction<Matrix>,
                  "a friction index needs a dense or a sparse matrix");
  }

  ABUT_REFUSE_UNVIEWABLE(S, explicit BoxedLcp);

 private:
  friend detail::Access;
  static constexpr detail::Form form =
      HasFrictionIndex ? detail::with_friction<Matrix, detail::Form::FrictionIndex>
                       : detail::Access::form<Matrix>;
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    detail::Access::describe(lcp_, data, callbacks);
    data.lo = lo_;
    data.hi = hi_;
    data.findex = findex_;
  }

  Lcp<S, Matrix> lcp_;
  detail::Strided<const S> lo_;
  detail::Strided<const S> hi_;
  detail::Strided<const int> findex_;
};

template <class M, class Q, class Lo, class Hi>
BoxedLcp(M&&, Q&&, Lo&&, Hi&&) -> BoxedLcp<detail::ScalarOf<M>, detail::Held<M>>;
template <class M, class Q, class Lo, class Hi, class Index>
BoxedLcp(M&&, Q&&, Lo&&, Hi&&, Index&&) -> BoxedLcp<detail::ScalarOf<M>, detail::Held<M>, true>;

/// Contact with Coulomb's exact friction cone. Each contact has a coefficient in mu and a normal
/// row followed by one or two tangent rows: n over the size of mu tells which.
template <class S, class Matrix = detail::DenseView<S>>
class CoulombContact {
  static_assert(detail::takes_friction<Matrix>, "friction cones need a dense or a sparse matrix");

 public:
  using Scalar = S;

  template <class M, class Q, class Mu, detail::IfHeld<Matrix, M> = 0,
            detail::IfViewable<S, Q, Mu> = 0>
  CoulombContact(M&& matrix, Q&& q, Mu&& mu)
      : lcp_(std::forward<M>(matrix), q), mu_(detail::view_input(mu)) {}
  ABUT_REFUSE_UNVIEWABLE(S, explicit CoulombContact);

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::with_friction<Matrix, detail::Form::Coulomb>;
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    detail::Access::describe(lcp_, data, callbacks);
    data.mu = mu_;
  }

  Lcp<S, Matrix> lcp_;
  detail::Strided<const S> mu_;
};

template <class M, class Q, class Mu>
CoulombContact(M&&, Q&&, Mu&&) -> CoulombContact<detail::ScalarOf<M>, detail::Held<M>>;

}  // namespace abut
