// No expression here draws twice, since compilers evaluate operands in different orders.
#include "bits/samples.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/random.hpp"

namespace abut::test {
namespace {

/// Makes a matrix with the recipe's trait, plants z and w, and derives q and the guess.
template <class S>
class Generator {
 public:
  explicit Generator(Sample<S>& sample)
      : s_(sample),
        recipe_(sample.recipe),
        random_(static_cast<std::uint64_t>(recipe_.seed) * 64 + static_cast<unsigned>(sample.n)),
        block_(has_friction() ? (s_.n % 3 == 0 ? 3 : 2) : 1) {}

  void run() {
    s_.contacts = s_.n / block_;
    make_matrix();
    for (int i = 0; i < s_.n; i += block_) {
      has_friction() ? plant_contact(i) : plant_row(i);
    }
    if (recipe_.trait == Trait::BadlyScaled) {
      change_units();
    }
    recipe_.kind == Kind::Program ? make_program() : make_offset();
    make_guess();
  }

 private:
  static constexpr S infinity = std::numeric_limits<S>::infinity();

  [[nodiscard]] bool has_friction() const {
    return recipe_.kind == Kind::FrictionIndex || recipe_.kind == Kind::Coulomb;
  }
  [[nodiscard]] bool contradicts(int row) const {
    return recipe_.trait == Trait::Infeasible && (row == 0 || row == block_);
  }
  S draw(S low = -1, S high = 1) { return random_.uniform<S>(low, high); }
  S positive() { return draw(S(0.125), 2); }

  /// J J', a column of J at a time, plus what the trait adds.
  void make_matrix() {
    const int n = s_.n;
    const Trait trait = recipe_.trait;
    const bool singular = trait == Trait::Singular || trait == Trait::Infeasible;
    std::fill_n(s_.M.data(), n * n, S(0));
    for (int column = 0; column < n; column += singular ? 2 : 1) {
      add_outer_product(s_.bandwidth < n ? column : 0);
    }
    for (int j = 0; j < n; ++j) {
      s_.at(j, j) += singular ? 0 : S(0.25);
      for (int i = j + 1; i < std::min(n, j + s_.bandwidth + 1); ++i) {
        const S extra = draw(-2, 2);
        s_.at(i, j) += trait == Trait::Unsymmetric ? extra : 0;
        s_.at(j, i) -= trait == Trait::Unsymmetric ? extra : 0;
        s_.at(j, i) += trait == Trait::Nonmonotone ? 3 * extra : 0;
      }
    }
  }

  void add_outer_product(int first) {
    const int end = std::min(s_.n, first + s_.bandwidth + 1);
    typename Sample<S>::Vector& v = w_;
    for (int i = first; i < end; ++i) {
      v[i] = draw();
    }
    if (contradicts(0)) {
      v[0] = first == 0 && block_ < end ? v[0] : 0;
      v[block_] = -v[0];
    }
    for (int j = first; j < end; ++j) {
      for (int i = first; i < end; ++i) {
        s_.at(i, j) += v[i] * v[j];
      }
    }
  }

  void plant_row(int i) {
    const bool boxed = recipe_.boxed && !contradicts(i);
    const S low = boxed ? draw() : 0;
    const S high = low + positive();
    s_.lo[i] = boxed && random_.one_in(4) ? -infinity : low;
    s_.hi[i] = !boxed || random_.one_in(3) ? infinity : high;
    const int place = random_.integer(0, 3);
    const S push = recipe_.trait == Trait::Singular && random_.one_in(4) ? 0 : positive();
    z_[i] = place < 2 ? low : place == 2 ? high : (low + high) / 2;
    w_[i] = z_[i] == s_.lo[i] ? push : z_[i] == s_.hi[i] ? -push : 0;
  }

  /// Open, sticking, or sliding along the first tangent.
  void plant_contact(int normal) {
    const S mu = s_.mu[normal / block_] = draw(S(0.25), 1);
    const int state = random_.integer(0, 2);
    z_[normal] = state == 0 ? 0 : positive();
    w_[normal] = state == 0 ? positive() : 0;
    s_.lo[normal] = 0;
    s_.hi[normal] = infinity;
    s_.findex[normal] = -1;
    for (int i = normal + 1; i < normal + block_; ++i) {
      const bool slides = state == 2 && i == normal + 1;
      z_[i] = mu * z_[normal] * (slides ? -1 : state == 1 ? draw() / 2 : 0);
      w_[i] = state == 0 || slides ? positive() : 0;
      s_.lo[i] = -mu;
      s_.hi[i] = mu;
      s_.findex[i] = normal;
    }
  }

  /// Scales each row, and in half of the samples its column too, by up to a thousand either way.
  void change_units() {
    const bool symmetric = random_.one_in(2) || recipe_.kind == Kind::Product;
    S row_unit = 1;
    for (int i = 0; i < s_.n; ++i) {
      if (i % block_ == 0) {
        row_unit = static_cast<S>(1 << random_.integer(0, 20)) / 1000;
      }
      const S column_unit = symmetric ? row_unit : 1;
      for (int j = 0; j < s_.n; ++j) {
        s_.at(i, j) *= row_unit;
        s_.at(j, i) *= column_unit;
      }
      w_[i] *= row_unit;
      z_[i] /= column_unit;
      s_.lo[i] /= has_friction() ? 1 : column_unit;
      s_.hi[i] /= has_friction() ? 1 : column_unit;
    }
  }

  void make_offset() {
    s_.evaluate(z_.data(), nullptr, s_.q.data());
    for (int i = 0; i < s_.n; ++i) {
      s_.q[i] = contradicts(i) ? -1 : w_[i] - s_.q[i];
    }
  }

  /// Where M is not symmetric the program is linear, and a nonmonotone one may be unbounded.
  void make_program() {
    const int n = s_.variables = (s_.n + 1) / 2;
    s_.equalities = (s_.n - n) / 3;
    s_.quadratic = n == 1 || s_.at(0, 1) == s_.at(1, 0);
    for (int i = n; i < s_.n; ++i) {
      S value = 0;
      for (int j = 0; j < n; ++j) {
        value += s_.at(i, j) * z_[j];
      }
      const bool held = i < n + s_.equalities || random_.one_in(2);
      z_[i] = held ? positive() : 0;
      s_.q[i] = held ? value : value + positive();
      s_.lo[i] = recipe_.boxed ? value - positive() : -infinity;
      s_.hi[i] = recipe_.boxed && random_.one_in(3) ? 1 : infinity;
    }
    for (int j = 0; j < n; ++j) {
      s_.q[j] = recipe_.trait == Trait::Nonmonotone ? draw() : w_[j];
      for (int i = s_.quadratic ? 0 : n; i < s_.n; ++i) {
        s_.q[j] -= s_.at(i, j) * z_[i];
      }
    }
    if (const int last = s_.n - 1; recipe_.trait == Trait::Infeasible && last > n) {
      for (int j = 0; j < n; ++j) {
        s_.at(last, j) = -s_.at(last - 1, j);
      }
      s_.q[last] = -s_.q[last - 1] - 1;
      s_.lo[last] = -infinity;
    }
  }

  /// A near guess is a step of a control loop away: a few per cent off, and now and then a row
  /// that has changed its state.
  void make_guess() {
    for (int i = 0; i < s_.n; ++i) {
      const S noise = draw();
      const S near = random_.one_in(16) ? noise : z_[i] * (1 + noise / 16);
      s_.guess[i] = recipe_.guess == Guess::Near   ? near
                    : recipe_.guess == Guess::Wild ? 1000 * noise
                                                   : std::numeric_limits<S>::quiet_NaN();
    }
  }

  Sample<S>& s_;
  const Recipe& recipe_;
  Random random_;
  int block_;  ///< Rows of a contact.
  typename Sample<S>::Vector z_{}, w_{};
};

/// M = [0 A; B' 0] with positive A and B, and q = -1.
template <class S>
void turn_into_game(Sample<S>& s) {
  for (int j = 0; j < s.n; ++j) {
    s.q[j] = -1;
    for (int i = 0; i < s.n; ++i) {
      s.at(i, j) = (i < s.n / 2) == (j < s.n / 2) ? 0 : 1 + std::abs(s.at(i, j));
    }
  }
}

template <class S>
void extract_bands(Sample<S>& s) {
  const int k = s.bandwidth;
  for (int j = 0; j < s.n; ++j) {
    s.row_magnitudes[j] = 0;
    for (int i = std::max(0, j - k); i < std::min(s.n, j + k + 1); ++i) {
      s.bands[k + i - j + j * (2 * k + 1)] = s.at(i, j);
      s.row_magnitudes[j] = std::max(s.row_magnitudes[j], std::abs(s.at(j, i)));
    }
    s.diagonal[j] = s.at(j, j) > 0 ? s.at(j, j) : 1;
  }
}

}  // namespace

template <class S>
void Sample<S>::generate(const Recipe& from) {
  recipe = from;
  const Kind kind = from.kind;
  const bool banded = kind == Kind::Banded || kind == Kind::Product;
  const bool paired = kind == Kind::Game || kind == Kind::FrictionIndex || kind == Kind::Coulomb;
  recipe.boxed = from.boxed && !paired;
  n = paired && from.rows % 3 != 0 ? from.rows + from.rows % 2 : from.rows;
  bandwidth = banded ? std::min(1 + from.seed % 5 % most_bandwidth, n - 1) : n;
  cubic = kind == Kind::Nonlinear && from.trait != Trait::Infeasible ? S(0.25) : 0;
  Generator<S>(*this).run();
  if (kind == Kind::Game) {
    turn_into_game(*this);
  }
  if (banded) {
    extract_bands(*this);
  }
}

template <class S>
void Sample<S>::evaluate(const S* z, const S* offset, S* w) const {
  for (int i = 0; i < n; ++i) {
    S sum = cubic * z[i] * z[i] * z[i];
    for (int j = std::max(0, i - bandwidth); j < std::min(n, i + bandwidth + 1); ++j) {
      sum += M[i + j * n] * z[j];
    }
    w[i] = offset != nullptr ? sum + offset[i] : sum;
  }
}

template <class S>
void Sample<S>::differentiate(const S* z, S* J) const {
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) {
      J[i + j * n] = M[i + j * n];
    }
    J[j + j * n] += 3 * cubic * z[j] * z[j];
  }
}

template struct Sample<float>;
template struct Sample<double>;

}  // namespace abut::test
