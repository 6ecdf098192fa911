// SparseSolver as a user of Eigen calls it.
#include "abut/sparse.hpp"

#include <memory>

#include "support/checked_solve.hpp"
#include "support/same_bits.hpp"
#include "support/sparse_generators.hpp"

namespace abut::test {
namespace {

using RowMajor = Eigen::SparseMatrix<double, Eigen::RowMajor>;

Eigen::Map<const RowMajor> view(const Compressed& m) {
  return {m.rows, m.cols, m.values.count(), m.starts.data(), m.indices.data(), m.values.data()};
}
template <class T>
Eigen::Map<const Eigen::Matrix<T, Eigen::Dynamic, 1>> view(const Array<T>& values) {
  return {values.data(), values.count()};
}
Eigen::Map<Eigen::VectorXd> writable(Vector& values) {
  return {values.data(), values.count()};
}

TEST_CASE("a matrix that is still being filled in is solved as it is") {
  Eigen::SparseMatrix<double> M(3, 3);
  M.insert(0, 0) = M.insert(2, 2) = 2;
  M.insert(0, 2) = M.insert(2, 0) = M.insert(1, 1) = 1;
  REQUIRE_FALSE(M.isCompressed());
  const Vector q{-4, 1, -5};
  Vector z(3);
  SparseSolver<double, 3, 5> solver;
  const auto result = solver.solve(Lcp(M, view(q)), writable(z));
  CHECK(result.status == Status::Solved);
  CHECK(result.islands == 2);
  CHECK(z[0] == doctest::Approx(1));
  CHECK(z[1] == 0);
  CHECK(z[2] == doctest::Approx(2));
  CHECK(solver.slack()[1] == 1);
}

TEST_CASE("a buffer that grows, one of the size asked for and capacities give the bits of C") {
  Random random(1);
  const Problem p = wall_problem(random, Friction::Index, 2, 2);
  const BoxedLcp problem(Delassus(view(p.J), view(p.mass)), view(p.q), view(p.lo), view(p.hi),
                         view(p.findex));
  const Vector expected = checked_solve(p).z;
  const auto check = [&](auto solve_into) {
    Vector z(p.n);
    CHECK(solve_into(writable(z)).status == Status::Solved);
    CHECK(same_bits(z, expected));
  };
  std::vector<char> buffer;
  check([&](auto z) { return SparseSolver<double>().solve_growing(buffer, problem, z); });
  check([&](auto z) {
    buffer.assign(SparseSolver<double>().solve(problem, z).required_bytes, 'x');
    return SparseSolver<double>(buffer.data(), buffer.size()).solve(problem, z);
  });
  const auto fixed = std::make_unique<SparseSolver<double, 84, 400, 24>>();
  const long before = allocation_count();
  Vector z(p.n);
  const long for_z = allocation_count() - before;
  CHECK(fixed->solve(problem, writable(z)).status == Status::Solved);
  CHECK(allocation_count() == before + for_z);
  CHECK(same_bits(z, expected));
  CHECK(std::make_unique<SparseSolver<double, 83, 400, 24>>()->solve(problem, writable(z)).fault ==
        Fault::AboveCapacity);
}

TEST_CASE("a compliance adds to the diagonal, and may not be negative") {
  const Compressed J(3, 3, {{0, 2, 1}, {1, 0, 1}, {2, 1, 1}});
  const Compressed mass(3, 3, {{0, 0, 2}, {1, 1, 2}, {2, 2, 2}});
  const Vector q{-3, 4, 0};
  const Vector mu{0.5};
  Vector compliance{1, 0, 0};
  Vector z(3);
  const CoulombContact problem(Delassus(view(J), view(mass), view(compliance)), view(q), view(mu));
  SparseSolver<double, 3, 3, 3> solver;
  CHECK(solver.solve(problem, writable(z)).status == Status::Solved);
  CHECK(z[0] == doctest::Approx(2));
  CHECK(z[1] == doctest::Approx(-1));
  compliance[1] = -1;
  const auto refused = solver.solve(problem, writable(z));
  CHECK(refused.status == Status::InvalidInput);
  CHECK(refused.row == 1);
}

}  // namespace
}  // namespace abut::test
