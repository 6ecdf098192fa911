// Poses a trial as a banded or matrix-free problem, or with a method's setting.
#include "abut/abut.hpp"
#include "soak/trial.hpp"

namespace abut::test {
namespace {

// On bare pointers, since Eigen's accessors would take most of the soak's time.
template <class S>
void multiply_plainly(int n, const S* M, const S* x, S* y) {
  for (int i = 0; i < n; ++i) {
    y[i] = 0;
    for (int j = 0; j < n; ++j) {
      y[i] += M[i + j * n] * x[j];
    }
  }
}

/// Solves with a tridiagonal M plus a diagonal, in place.
template <class S>
void eliminate(int n, const S* M, const S* diagonal, S* ratios, S* x) {
  for (int i = 0; i < n; ++i) {
    const S* own = M + i + i * n;
    const S pivot = *own + diagonal[i] - (i > 0 ? own[-n] * ratios[i - 1] : 0);
    x[i] = (x[i] - (i > 0 ? own[-n] * x[i - 1] : 0)) / pivot;
    ratios[i] = i + 1 < n ? own[n] / pivot : 0;
  }
  for (int i = n - 2; i >= 0; --i) {
    x[i] -= ratios[i] * x[i + 1];
  }
}

template <class S>
class CppCall {
  using Column = Eigen::Matrix<S, Eigen::Dynamic, 1>;
  using Matrix = Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>;

 public:
  explicit CppCall(const Trial& trial)
      : trial_(trial), n_(trial.function.linear.n), M_(n_, n_), q_(n_), lo_(n_), hi_(n_), z_(n_) {
    const Problem& p = trial.function.linear;
    for (int i = 0; i < n_; ++i) {
      for (int j = 0; j < n_; ++j) {
        M_(i, j) = static_cast<S>(p(i, j));
      }
      q_[i] = static_cast<S>(p.q[i]);
      lo_[i] = static_cast<S>(p.lower(i));
      hi_[i] = static_cast<S>(p.upper(i));
      z_[i] = trial.setup.warm ? static_cast<S>(p.z0[i]) : 0;
    }
  }

  Outcome solve() {
    switch (trial_.posed) {
      case Posed::Banded:
        return solve_banded();
      case Posed::WithSetting:
        return solve_with_setting();
      default:
        return solve_matrix_free();
    }
  }

 private:
  [[nodiscard]] bool by(abut_method method) const { return trial_.setup.method == method; }

  Outcome solve_with_setting() {
    if (by(ABUT_LEMKE)) {
      return run<Lemke<S>>(M_, LemkeHowson{trial_.setting % n_});
    }
    return by(ABUT_FULL_NEWTON)
               ? run<FullNewton<S>>(M_, CertifiedSchedule<S>{})
               : run<SemismoothNewton<S>>(M_, static_cast<NewtonDirection>(trial_.setting % 3));
  }

  /// The corners hold NaN, since they must never be read.
  [[nodiscard]] Matrix bands_of(int k) const {
    Matrix bands = Matrix::Constant(2 * k + 1, n_, std::numeric_limits<S>::quiet_NaN());
    for (int j = 0; j < n_; ++j) {
      for (int i = std::max(j - k, 0); i < std::min(j + k + 1, n_); ++i) {
        bands(k + i - j, j) = M_(i, j);
      }
    }
    return bands;
  }

  Outcome solve_banded() {
    const Matrix bands = bands_of(trial_.bandwidth);
    const BandedMatrix banded(bands);
    return by(ABUT_DEFAULT) ? run<Solver<S>>(banded)
           : by(ABUT_PGIP)  ? run<Pgip<S>>(banded)
                            : run<FullNewton<S>>(banded);
  }

  Outcome solve_matrix_free() {
    const auto multiply = [this](const auto& x, auto& y) {
      multiply_plainly(n_, M_.data(), x.data(), y.data());
    };
    Column ratios(n_);
    const auto solve_tridiagonal = [&](const auto& diagonal, auto& x) {
      eliminate(n_, M_.data(), diagonal.data(), ratios.data(), x.data());
    };
    const Column magnitudes = M_.cwiseAbs().rowwise().maxCoeff();
    if (trial_.posed == Posed::Product) {
      const Matrix diagonal = bands_of(0);
      return run<Pgip<S>>(MatrixProduct(multiply, BandedMatrix(diagonal), magnitudes, n_));
    }
    const MatrixOperator tridiagonal(multiply, solve_tridiagonal, magnitudes, n_);
    return by(ABUT_PGIP) ? run<Pgip<S>>(tridiagonal) : run<FullNewton<S>>(tridiagonal);
  }

  template <class Values>
  static Vector widened(const Values& values) {
    return Vector(values.data(), values.data() + values.size());
  }

  template <class Method, class Held, class... Setting>
  Outcome run(const Held& matrix, const Setting&... setting) {
    const Setup& setup = trial_.setup;
    const BoxedLcp problem(matrix, q_, lo_, hi_);
    const std::size_t bytes = Method::workspace_size(problem);
    std::vector<unsigned char> buffer(bytes + static_cast<std::size_t>(setup.misalignment),
                                      setup.litter);
    Method solver(buffer.data() + setup.misalignment, bytes);
    const Options<S> options{
        static_cast<S>(setup.effective_tolerance()), setup.max_iterations, setup.max_work, {}};

    const Vector guess = widened(z_);
    const long before = setup.allocation_count();
    const Result<S> result = solver.solve(problem, z_, options, setting...);
    const long allocations = setup.allocation_count() - before;
    return {{result.status, result.fault, result.row, static_cast<double>(result.residual),
             result.iterations, result.work},
            guess,
            widened(z_),
            widened(solver.slack()),
            widened(solver.certificate()),
            allocations};
  }

  const Trial& trial_;
  int n_;
  Matrix M_;
  Column q_, lo_, hi_, z_;
};

}  // namespace

Outcome solve_through_cpp(const Trial& trial) {
  return trial.setup.single ? CppCall<float>(trial).solve() : CppCall<double>(trial).solve();
}

}  // namespace abut::test
