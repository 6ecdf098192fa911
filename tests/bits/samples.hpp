// Seeded problems in fixed storage: the same bits on every target, with no heap and no Eigen.
#pragma once

#include <array>
#include <cstddef>

namespace abut::test {

enum class Kind { Dense, Game, FrictionIndex, Coulomb, Banded, Product, Nonlinear, Program };
enum class Trait { Definite, Singular, Unsymmetric, Nonmonotone, Infeasible, BadlyScaled };
enum class Guess { Near, Cold, Wild };

struct Recipe {
  Kind kind;
  int rows;  ///< Rounded up where the kind needs pairs or triples.
  int seed;
  Trait trait = Trait::Definite;
  Guess guess = Guess::Near;
  bool boxed = false;
};

/// Consecutive seeds go through every trait, guess and kind of bound.
constexpr int variety = 36;
constexpr Recipe varied(Kind kind, int rows, int seed) {
  const auto trait = static_cast<Trait>(seed % 6);
  return {kind, rows, seed, trait, static_cast<Guess>(seed / 6 % 3), seed / 18 % 2 == 1};
}

constexpr int most_rows = 48;
constexpr int most_bandwidth = 3;

/// A std::array that is indexed by int, as the library is.
template <class T, std::size_t Size>
struct Fixed : std::array<T, Size> {
  T& operator[](int i) { return this->data()[i]; }
  const T& operator[](int i) const { return this->data()[i]; }
};

template <class S>
struct Sample {
  using Vector = Fixed<S, most_rows>;

  void generate(const Recipe& from);

  /// M z + offset + cubic z^3, and its Jacobian. `offset` may be null.
  void evaluate(const S* z, const S* offset, S* w) const;
  void differentiate(const S* z, S* J) const;

  S& at(int i, int j) { return M[i + j * n]; }

  Recipe recipe;
  int n;
  int bandwidth;  ///< n, unless the kind has `bands`.
  int contacts;
  /// A program's H is the corner of M, with A and G below it. Past its variables, q holds b and h,
  /// lo holds l, hi the penalties, and the guess the multipliers.
  int variables;
  int equalities;
  bool quadratic;
  S cubic;
  Fixed<S, most_rows * most_rows> M;  ///< Column-major.
  Fixed<S, (2 * most_bandwidth + 1) * most_rows> bands;
  Vector q, lo, hi, mu, guess, diagonal, row_magnitudes;
  Fixed<int, most_rows> findex;
};

}  // namespace abut::test
