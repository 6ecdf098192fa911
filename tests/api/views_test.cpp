// Problems are views: any storage works, nothing is copied, and a dangling view does not compile.
#include "abut/abut.hpp"
#include "support/checked_solve.hpp"
#include "support/friction_generators.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Eigen::VectorXi;

constexpr int n = 6;

/// Not symmetric, so that a transposed view gives another answer.
struct Example {
  Example() {
    Random random(1);
    problem = with_perturbed_guess(planted(random, n, Matrix::Monotone, Bounds::Mixed), random, 1);
    expected = solve(problem).z;
    M = MatrixXd::Map(problem.M.data(), n, n);
    q = VectorXd::Map(problem.q.data(), n);
    lo = VectorXd::Map(problem.lo.data(), n);
    hi = VectorXd::Map(problem.hi.data(), n);
  }

  /// Makes the view and solves, under the heap trap, and expects the C API's bits.
  template <class MakeView, class Z>
  void check(MakeView make_view, Z&& z) {
    for (int i = 0; i < n; ++i) {
      z(i) = problem.z0[i];
    }
    Result<double> result;
    CHECK(allocations_in([&] { result = solver.solve(make_view(), z); }) == 0);
    CHECK(result.status == Status::Solved);
    CHECK(result.iterations > 0);
    for (int i = 0; i < n; ++i) {
      CHECK(z(i) == expected[i]);
    }
  }

  template <class Stored>
  void check_matrix(const Stored& stored) {
    check([&] { return BoxedLcp(stored, q, lo, hi); }, VectorXd(n));
  }

  Problem problem;
  Vector expected;
  MatrixXd M;
  VectorXd q, lo, hi;
  Solver<double, 8> solver;
};

TEST_CASE("the heap trap sees Eigen's allocations, such as the hidden copy in a Ref") {
  const Eigen::Matrix<double, 2, 2, Eigen::RowMajor> by_rows{{1, 2}, {3, 4}};
  CHECK(allocations_in([&] { CHECK(Eigen::Ref<const MatrixXd>(by_rows)(0, 1) == 2); }) > 0);
}

TEST_CASE_FIXTURE(Example, "M may be fixed or dynamic, by rows or by columns, a block or a map") {
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
  check_matrix(M);
  check_matrix(Eigen::Matrix<double, n, n>(M));
  check_matrix(ByRows(M));
  check_matrix(Eigen::Ref<MatrixXd>(M));

  MatrixXd large = MatrixXd::Constant(20, 20, std::nan(""));
  large.block(1, 3, n, n) = M;
  check([&] { return BoxedLcp(large.block(1, 3, n, n), q, lo, hi); }, VectorXd(n));
  const ByRows turned = large.transpose();
  check([&] { return BoxedLcp(turned.block<n, n>(3, 1).transpose(), q, lo, hi); }, VectorXd(n));

  Eigen::Map<MatrixXd, 0, Strides> scattered(large.data() + 1, n, n, Strides(41, 3));
  scattered = M;
  check_matrix(scattered);
}

TEST_CASE_FIXTURE(Example, "vectors may be rows, columns or segments, and only z is written") {
  MatrixXd table = MatrixXd::Constant(5, n + 2, 7);
  table.row(0).head(n) = q;
  table.row(2).tail(n) = lo;
  MatrixXd before = table;
  check([&] { return BoxedLcp(M, table.row(0).head(n), table.row(2).tail(n), hi.transpose()); },
        table.row(4).segment(1, n));
  before.row(4).segment(1, n) = VectorXd::Map(expected.data(), n);
  CHECK((table == before));
}

TEST_CASE_FIXTURE(Example, "a view follows later changes to the caller's data") {
  const VectorXd wanted = q;
  q.setZero();
  const BoxedLcp view(M, q, lo, hi);
  q = wanted;
  check([&] { return view; }, VectorXd(n));
}

TEST_CASE_FIXTURE(Example, "sizes that disagree are refused, and z is untouched") {
  VectorXd z = VectorXd::Constant(n, -9);
  const VectorXi findex = VectorXi::Constant(n - 1, -1);
  for (const Result<double>& result :
       {solver.solve(Lcp(M.topRows(n - 1), q), z), solver.solve(Lcp(M.leftCols(n - 1), q), z),
        solver.solve(Lcp(M, q.head(n - 1)), z), solver.solve(Lcp(M, q), z.head(n - 1)),
        solver.solve(Lcp(M, M.block(0, 0, 3, 2)), z), solver.solve(Lcp(M, q.head(0)), z),
        solver.solve(BoxedLcp(M, q, lo.head(0), hi), z),
        solver.solve(BoxedLcp(M, q, lo, hi.head(n - 1)), z),
        solver.solve(BoxedLcp(M, q, lo, hi, findex), z),
        solver.solve(CoulombContact(M, q, q.head(4)), z)}) {
    CHECK(result.fault == Fault::SizeMismatch);
  }
  CHECK((z == VectorXd::Constant(n, -9)));
}

TEST_CASE("friction through C++ gives the bits that it gives through C") {
  for (const Friction friction : friction_models) {
    Random random(2);
    const Problem p = pile_problem(random, friction, {2, 4});
    const auto view = [](const Vector& v) { return VectorXd::Map(v.data(), v.count()); };
    const auto M = MatrixXd::Map(p.M.data(), p.n, p.n);
    const auto findex = VectorXi::Map(p.findex.data(), p.findex.count());
    Vector z(p.n);
    auto answer = VectorXd::Map(z.data(), p.n);
    Solver<double, 12> solver;
    const Result<double> result =
        friction == Friction::Index
            ? solver.solve(BoxedLcp(M, view(p.q), view(p.lo), view(p.hi), findex), answer)
            : solver.solve(CoulombContact(M, view(p.q), view(p.mu)), answer);
    CHECK(result.status == Status::Solved);
    Setup cold;
    cold.warm = false;
    CHECK(z == solve(p, cold).z);
  }
}

// What must not compile. Each refusal stands beside a near twin that must.

template <class Void, class... Arguments>
constexpr bool deduces_lcp = false;
template <class... Arguments>
constexpr bool deduces_lcp<std::void_t<decltype(Lcp(std::declval<Arguments>()...))>, Arguments...> =
    true;
template <class... Arguments>
constexpr bool makes_lcp = deduces_lcp<void, Arguments...>;

static_assert(makes_lcp<const MatrixXd&, VectorXd&>);
static_assert(makes_lcp<Eigen::Block<MatrixXd>, Eigen::Map<VectorXd>>);
static_assert(makes_lcp<Eigen::Ref<const MatrixXd>&, VectorXd&>);
static_assert(!makes_lcp<MatrixXd, VectorXd&>, "a temporary matrix");
static_assert(!makes_lcp<const Eigen::Matrix3d, VectorXd&>, "a temporary of fixed size");
static_assert(!makes_lcp<MatrixXd&, VectorXd>, "a temporary q");
static_assert(!makes_lcp<Eigen::Ref<const MatrixXd>, VectorXd&>, "a Ref may hold a copy");
static_assert(!makes_lcp<decltype(MatrixXd() * MatrixXd())&, VectorXd&>, "a product");
static_assert(!makes_lcp<MatrixXd&, decltype(-VectorXd())&>, "a negation has no storage");
static_assert(!makes_lcp<MatrixXd&, Eigen::VectorXf&>, "mixed precisions");

using Boxed = BoxedLcp<double>;
using Indexed = BoxedLcp<double, detail::DenseView<double>, true>;
using Cones = CoulombContact<double>;
using V = VectorXd&;
static_assert(std::is_constructible_v<Boxed, MatrixXd&, V, V, V>);
static_assert(!std::is_constructible_v<Boxed, MatrixXd&, V, VectorXd, V>);
static_assert(!std::is_constructible_v<Boxed, MatrixXd&, V, V, decltype(VectorXd::Ones(2))>);
static_assert(std::is_constructible_v<Indexed, MatrixXd&, V, V, V, VectorXi&>);
static_assert(!std::is_constructible_v<Indexed, MatrixXd&, V, V, V, VectorXi>);
static_assert(!std::is_constructible_v<Indexed, MatrixXd&, V, V, V, V>);
static_assert(std::is_constructible_v<Cones, MatrixXd&, V, V>);
static_assert(!std::is_constructible_v<Cones, MatrixXd&, V, VectorXd>);

template <class Method, class View, class = void>
constexpr bool accepts = false;
template <class Method, class View>
constexpr bool accepts<
    Method, View,
    std::void_t<decltype(std::declval<Method&>().solve(std::declval<View>(), std::declval<V>()))>> =
    true;

template <class... Methods>
constexpr bool only_without_friction = ((accepts<Methods, Lcp<double>> && accepts<Methods, Boxed> &&
                                         !accepts<Methods, Indexed> &&
                                         !accepts<Methods, Cones>)&&...);

static_assert(accepts<Solver<double>, Indexed> && accepts<Solver<double>, Cones>);
static_assert(!accepts<Solver<double>, Lcp<float>>);
static_assert(only_without_friction<Lemke<double>, FullNewton<double>, Pgip<double>,
                                    Homogeneous<double>, SemismoothNewton<double>, Qpcomp<double>>);

constexpr auto watcher = [](const Iterate<double>& /*at*/) {};
static_assert(std::is_constructible_v<Observer<double>, decltype(watcher)&>);
static_assert(!std::is_constructible_v<Observer<double>, decltype(watcher)>, "a temporary");

}  // namespace
}  // namespace abut::test
