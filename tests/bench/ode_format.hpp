// A problem as ODE, Bullet and DART write it: A x = b + w, with A by rows.
#pragma once

#include "bench/contender.hpp"

namespace abut::bench {

struct OdeFormat {
  OdeFormat() = default;

  /// `stride` is the distance between the rows of A.
  OdeFormat(const Problem& p, int stride) : n(p.n), A(p.n * stride) {
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        A[i * stride + j] = p(i, j);
      }
      b.push_back(-p.q[i]);
      findex.push_back(p.findex.empty() ? -1 : p.findex[i]);
      lo.push_back(findex[i] >= 0 ? -p.upper(i) : p.lower(i));
      hi.push_back(p.upper(i));
    }
  }

  int n = 0;
  Vector A, b, lo, hi;
  Array<int> findex;
};

/// Both Dantzig solvers permute their input in place, so a solve begins with a copy.
class Dantzig : public Contender {
 public:
  using Contender::Contender;

  void load(const Problem& problem) final {
    input_ = OdeFormat(problem, stride(problem.n));
    copy_ = input_;
    x_ = w_ = Vector(problem.n);
  }
  void solve() final {
    copy_ = input_;
    solve_in_place(copy_, x_.data(), w_.data());
  }
  [[nodiscard]] Vector answer() const final { return x_; }

 private:
  [[nodiscard]] virtual int stride(int n) const = 0;
  virtual void solve_in_place(OdeFormat& problem, double* x, double* w) = 0;

  OdeFormat input_, copy_;
  Vector x_, w_;
};

}  // namespace abut::bench
