// The bimatrix game of Drummer's thesis, lemma 2.3.1, with numbers of our own. Lemke's usual start
// ends on a ray at once; Lemke and Howson's always reaches a Nash equilibrium.
#include <cstdio>

#include <abut/abut.hpp>

int main() {
  // What each player loses when the first picks a row and the second a column. Losses must be
  // positive; adding a constant to all of them changes no equilibrium.
  const Eigen::Matrix<double, 3, 2> A{{2, 9}, {4, 5}, {8, 3}};
  const Eigen::Matrix<double, 3, 2> B{{1, 6}, {7, 2}, {3, 8}};

  Eigen::Matrix<double, 5, 5> M = Eigen::Matrix<double, 5, 5>::Zero();
  M.topRightCorner<3, 2>() = A;
  M.bottomLeftCorner<2, 3>() = B.transpose();
  const Eigen::Matrix<double, 5, 1> q = Eigen::Matrix<double, 5, 1>::Constant(-1);

  static abut::Lemke<double, 5> lemke;
  Eigen::Matrix<double, 5, 1> z = Eigen::Matrix<double, 5, 1>::Zero();
  std::printf("the usual start: %s\n", to_string(lemke.solve(abut::Lcp(M, q), z).status));

  for (int label = 0; label < 5; ++label) {
    z.setZero();  // A guess that is already an answer would be returned as it is.
    const auto result = lemke.solve(abut::Lcp(M, q), z, {}, abut::LemkeHowson{label});
    const Eigen::Vector3d x = z.head<3>() / z.head<3>().sum();
    const Eigen::Vector2d y = z.tail<2>() / z.tail<2>().sum();
    std::printf("label %d, %d pivots: rows (%.2f, %.2f, %.2f), columns (%.2f, %.2f)\n", label,
                result.iterations, x[0], x[1], x[2], y[0], y[1]);

    // Neither player would lose less by any other choice.
    const double first_regret = x.dot(A * y) - (A * y).minCoeff();
    const double second_regret = x.dot(B * y) - (B.transpose() * x).minCoeff();
    if (result.status != abut::Status::Solved || !(first_regret + second_regret < 1e-7)) {
      return 1;
    }
  }
  return 0;
}
