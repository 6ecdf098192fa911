// What a solver holds, where it may live, and what can be read from it after a solve.
#include "abut/abut.hpp"
#include "support/checked_solve.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

template <class S, int... N>
constexpr bool within_memory_bound =
    ((sizeof(Solver<S, N>) <= std::size_t{2 * N * N + 64 * N} * sizeof(S) + 512) && ...);
static_assert(within_memory_bound<float, 0, 1, 2, 3, 4, 5, 7, 8, 16, 33, 64, 500>);
static_assert(within_memory_bound<double, 0, 1, 2, 3, 4, 5, 7, 8, 16, 33, 64, 500>);

constexpr int capacity = 7;

template <class S>
struct Data {
  using Column = Eigen::Map<Eigen::Matrix<S, Eigen::Dynamic, 1>>;

  explicit Data(const Problem& p) : M(p.M.begin(), p.M.end()), q(p.q.begin(), p.q.end()), z(p.n) {}

  template <class Method>
  Result<S> solve_with(Method& solver) {
    const Eigen::Map<Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>> matrix(M.data(), z.count(),
                                                                              z.count());
    Result<S> result;
    CHECK(allocations_in([&] {
            result =
                solver.solve(Lcp(matrix, Column(q.data(), q.count())), Column(z.data(), z.count()));
          }) == 0);
    return result;
  }

  Array<S> M, q, z;
};

template <class Values>
Vector widened(const Values& values) {
  return Vector(values.data(), values.data() + values.size());
}

template <class Method>
void check_as_in_c(Method& solver, abut_method id, int n) {
  using S = typename Method::Scalar;
  Random random(1);
  const Problem problem = planted(random, n, Matrix::Definite);
  const Outcome expected = solve(problem, {id, std::is_same_v<S, float>, false});
  Data<S> data(problem);
  const Result<S> result = data.solve_with(solver);
  CHECK(result.status == Status::Solved);
  CHECK(result.work == expected.work);
  CHECK(widened(data.z) == expected.z);
  CHECK(widened(solver.slack()) == expected.slack);
  CHECK(solver.certificate().size() == 0);
}

template <class Method>
Fault fault_at_size(Method& solver, int n) {
  Random random(1);
  Data<typename Method::Scalar> data(planted(random, n, Matrix::Definite));
  const Fault fault = data.solve_with(solver).fault;
  CHECK(widened(data.z) == Vector(n));
  CHECK(solver.slack().size() == 0);
  return fault;
}

/// Takes one method's class with its own memory, and with the caller's.
template <class Fixed, class Borrowing>
void check_memory(abut_method id) {
  CAPTURE(id);
  // Only a type that needs no static constructor and no destructor can be constexpr.
  static constexpr Fixed blank{};
  static_assert(std::is_trivially_destructible_v<Borrowing>);
  Fixed fixed = blank;
  for (const int n : {capacity, 0, 3}) {
    check_as_in_c(fixed, id, n);
  }
  CHECK(fault_at_size(fixed, capacity + 1) == Fault::AboveCapacity);

  constexpr std::size_t bytes = Borrowing::workspace_size(capacity);
  std::vector<unsigned char> buffer(bytes + 1);
  Borrowing borrowing(buffer.data() + 1, bytes);
  check_as_in_c(borrowing, id, capacity);
  CHECK(fault_at_size(borrowing, capacity + 1) == Fault::WorkspaceTooSmall);
  Borrowing without_buffer;
  CHECK(fault_at_size(without_buffer, 1) == Fault::NullPointer);
}

TEST_CASE_TEMPLATE("each class works in its own memory or the caller's, with C's bits", S, float,
                   double) {
  check_memory<Solver<S, capacity>, Solver<S>>(ABUT_DEFAULT);
  check_memory<Lemke<S, capacity>, Lemke<S>>(ABUT_LEMKE);
  check_memory<FullNewton<S, capacity>, FullNewton<S>>(ABUT_FULL_NEWTON);
  check_memory<Pgip<S, capacity>, Pgip<S>>(ABUT_PGIP);
  check_memory<Homogeneous<S, capacity>, Homogeneous<S>>(ABUT_HOMOGENEOUS);
  check_memory<SemismoothNewton<S, capacity>, SemismoothNewton<S>>(ABUT_SEMISMOOTH_NEWTON);
  check_memory<Qpcomp<S, capacity>, Qpcomp<S>>(ABUT_QPCOMP);
}

TEST_CASE("a certificate can be read after the solve, from a copy of the solver too") {
  Random random(1);
  const Problem problem = infeasible(random, 4);
  Solver<double, capacity> solver;
  CHECK(Data<double>(problem).solve_with(solver).status == Status::Infeasible);
  const Solver<double, capacity> copy = solver;
  check_as_in_c(solver, ABUT_DEFAULT, capacity);
  CHECK(is_certificate(problem, widened(copy.certificate()), 0x1p-52));
}

TEST_CASE("the C macros bound the workspace of every method, kind of problem and size") {
  constexpr int findex = 0;
  for (const Method& method : methods) {
    for (int n = 0; n <= 300; ++n) {
      for (int kind = 0; kind < 4; ++kind) {
        const auto of_kind = [&](auto problem) {
          problem.n = n;
          problem.findex = kind == 1 ? &findex : nullptr;
          problem.contacts = kind == 2 ? n / 3 : 0;
          if (kind == 3) {
            problem.value = [](void*, int, auto, auto) {};
          }
          return problem;
        };
        const abut_problem twice = of_kind(abut_problem{});
        const abut_problemf single = of_kind(abut_problemf{});
        INFO(std::string(method.name), ", n = ", n);
        CHECK(abut_workspace_size(&twice, method.id) <= ABUT_WORKSPACE_BOUND(n, method.id));
        CHECK(abut_workspace_sizef(&single, method.id) <= ABUT_WORKSPACE_BOUNDF(n, method.id));
      }
    }
  }
}

}  // namespace
}  // namespace abut::test
