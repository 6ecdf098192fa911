// Every solver that the benchmark times, behind one interface.
#pragma once

#include <memory>
#include <string>
#include <utility>

#include "support/problem.hpp"

namespace abut::bench {

using test::Array;
using test::Problem;
using test::Vector;

class Contender {
 public:
  explicit Contender(std::string contender_name) : name(std::move(contender_name)) {}
  virtual ~Contender() = default;

  /// Not timed: puts the problem in the contender's own format, and so in the cache, as an engine
  /// that has just built it would.
  virtual void load(const Problem& problem) = 0;

  /// Timed. Includes the copies that a solver needs if it destroys its input.
  virtual void solve() = 0;

  [[nodiscard]] virtual Vector answer() const = 0;

  /// For a peer that stops by another measure of the error, which then counts as well as ours.
  [[nodiscard]] virtual bool met_its_own_test() const { return false; }

  const std::string name;
};

using ContenderPointer = std::unique_ptr<Contender>;

enum class Start { Warm, Cold };

inline Vector guess(const Problem& problem, Start start) {
  return start == Start::Warm && !problem.z0.empty() ? problem.z0 : Vector(problem.n);
}

/// Through the C++ API, in double, with the default options.
ContenderPointer own(abut_method method, Start start);

/// No solver: given the rows that end between their bounds, it factors and solves their block once
/// and forms w once, with abut's kernels. An active-set method that factors can do no less.
ContenderPointer factorization_floor();

ContenderPointer bullet_dantzig();
ContenderPointer bullet_pgs(int sweeps);  ///< Warm.
ContenderPointer dart_dantzig();
ContenderPointer siconos_lemke();
ContenderPointer siconos_planar_nsgs(int most_sweeps);

// For three-dimensional contact.
ContenderPointer siconos_nsgs(int most_sweeps);
ContenderPointer siconos_admm(int most_iterations);
ContenderPointer siconos_prox(int most_iterations);

}  // namespace abut::bench
