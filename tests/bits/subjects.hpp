// Every method on every kind of problem that it takes, called through the public API.
#pragma once

#include "abut/options.hpp"
#include "bits/samples.hpp"

namespace abut::test {

/// The size at which costs are tabulated: four feet with friction.
constexpr int typical_rows = 12;

template <class S>
using Solve = Result<S> (*)(const Sample<S>& sample, S* z, const Options<S>& options);

template <class S>
struct Subject {
  const char* method;
  Kind kind;
  Solve<S> solve;
  std::size_t ram;   ///< Of a solver for typical_rows.
  bool has_setting;  ///< Another subject is the same method in its usual form.
  void (*prepare)(const Sample<S>& sample) = nullptr;  ///< What comes before a solve, if anything.
};

constexpr std::size_t subject_count =
    std::initializer_list<Kind>{
#define SUBJECT(id, method, kind, ...) Kind::kind,
#include "bits/subjects.inc"
#undef SUBJECT
    }
        .size();

template <class S>
const std::array<Subject<S>, subject_count>& subjects();

/// Hashed only: SparseSolver and the derivatives are not held to a microcontroller's limits.
template <class S>
const std::array<Subject<S>, 9>& sparse_subjects();

/// Solves a sample from its own guess.
template <class S>
struct Trial {
  void reset(const Subject<S>& subject) {
    z = sample.guess;
    if (subject.prepare != nullptr) {
      subject.prepare(sample);
    }
  }
  Result<S> solve(const Subject<S>& subject, const Options<S>& options = {}) {
    return subject.solve(sample, z.data(), options);
  }

  Sample<S> sample{};
  typename Sample<S>::Vector z{};
};

constexpr const char* name_of(Kind kind) {
  constexpr std::array names{"dense",  "game",    "friction index", "Coulomb",
                             "banded", "product", "nonlinear",      "program"};
  return names[static_cast<std::size_t>(kind)];
}

}  // namespace abut::test
