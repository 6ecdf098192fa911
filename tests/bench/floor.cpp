// The least that an active-set method can do on an Lcp, as a contender.
#include <map>
#include <stdexcept>

#include "bench/contender.hpp"
#include "linalg/columns.hpp"
#include "linalg/ldlt.hpp"
#include "linalg/quad.hpp"

namespace abut::bench {
namespace {

constexpr double relative_shift = 1e-10;  // Lets a singular block be factored to the end.

class Floor final : public Contender {
 public:
  Floor() : Contender("floor") {}

  void load(const Problem& problem) override {
    rows_ = active_rows(problem);
    problem_ = problem;
    active_ = rows_.count();
    const int size = detail::padded(active_);
    shift_ = inverse_pivots_ = x_ = Vector(size);
    for (int k = 0; k < active_; ++k) {
      shift_[k] = relative_shift * problem(rows_[k], rows_[k]);
    }
    rows_.resize(shift_.size());
    tiles_.resize(shift_.size() * shift_.size() / 4);
    z_ = w_ = Vector(problem.n);
  }

  void solve() override {
    const Problem& p = problem_;
    const detail::Columns<double> M{p.M.data(), p.n, p.n, p.n};
    if (active_ > 0) {
      const detail::Ldlt<double> factors{tiles_[0].entries.data(), inverse_pivots_.data(), active_};
      if (!detail::factor(factors, M, rows_.data(), shift_.data())) {
        throw std::runtime_error("the floor cannot factor " + p.name);
      }
      for (int k = 0; k < active_; ++k) {
        x_[k] = -p.q[rows_[k]];
      }
      detail::solve(factors, x_.data());
      for (int k = 0; k < active_; ++k) {
        z_[rows_[k]] = x_[k];
      }
    }
    detail::multiply(M, z_.data(), p.q.data(), w_.data());
  }

  [[nodiscard]] Vector answer() const override { return z_; }

 private:
  /// Remembered, since solving just before the clock starts would train the branch predictor.
  const Array<int>& active_rows(const Problem& problem) {
    const auto [known, is_new] = active_rows_.try_emplace(&problem);
    if (is_new) {
      const Vector z = test::solve(problem).z;
      for (int i = 0; i < problem.n; ++i) {
        if (z[i] > 0) {
          known->second.push_back(i);
        }
      }
    }
    return known->second;
  }

  struct alignas(32) Aligned {  // As in a solver's workspace.
    std::array<double, 4> entries;
  };

  std::map<const Problem*, Array<int>> active_rows_;
  Problem problem_;
  int active_ = 0;
  Array<int> rows_;
  std::vector<Aligned> tiles_;
  Vector shift_, inverse_pivots_, x_, z_, w_;
};

}  // namespace

ContenderPointer factorization_floor() {
  return std::make_unique<Floor>();
}

}  // namespace abut::bench
