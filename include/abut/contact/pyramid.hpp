// Turns a CoulombContact into the Lcp of a friction pyramid, and its answer back into impulses.
#pragma once

#include <array>
#include <cstddef>

#include "abut/contact/friction_models.hpp"
#include "abut/problems.hpp"

namespace abut {

/// Model is StewartTrinkle<Edges> or Anitescu<Edges>. Edge 0 lies along the first tangent.
template <class S, class Model, int MaxContacts>
class FrictionPyramid {
  static_assert(Model::friction.pyramid(), "use StewartTrinkle<Edges> or Anitescu<Edges>");
  static_assert(MaxContacts >= 0, "a capacity is a number of contacts");

 public:
  /// The capacity that a solver needs.
  static constexpr int max_rows = MaxContacts * Model::friction.rows_in(3);

  /// Builds, solves and converts. `impulses` is the guess going in and the answer coming out, as z
  /// is for the CoulombContact itself. The status and the residual are those of the Lcp.
  template <class Solver, class Impulses, detail::IfViewable<S, Impulses> = 0>
  Result<S> solve(Solver& solver, const CoulombContact<S>& contact, Impulses&& impulses,
                  const Options<S>& options = {}) {
    const Lcp<S> lcp = build(contact);
    const detail::Strided<const S> guess = detail::view_input(impulses);
    if (refusal_ || guess.size != contacts_ * dimension_) {
      return (refusal_ ? refusal_ : detail::Refusal{Fault::SizeMismatch}).template result<S>();
    }
    pyramids().guess(guess, z_.data());
    const Result<S> result = solver.solve(lcp, z(), options);
    if (result.status != Status::InvalidInput) {
      pyramids().impulses(z_.data(), detail::view_vector<S>(impulses));
    }
    return result;
  }

  /// The Lcp, as a view of this object, with z() set to 0. After a fault every solver refuses it.
  Lcp<S> build(const CoulombContact<S>& contact) {
    detail::ProblemData<S> cone;
    detail::Callbacks<S> unused;
    detail::Access::describe(contact, cone, unused);
    refusal_ = fill_in(cone);
    rows_ = refusal_ ? 0 : pyramids().rows();
    z().setZero();
    return {detail::MatrixMap<S>(M_.data(), rows_, refusal_ ? 1 : rows_),
            detail::VectorMap<S>(q_.data(), rows_)};
  }

  /// Why the last build failed, if it did.
  [[nodiscard]] Fault fault() const { return refusal_.fault; }

  /// The unknowns of the Lcp, for a solver to work on.
  detail::VectorMap<S> z() { return {z_.data(), rows_}; }

  /// Writes the impulses of z(), in the rows of the CoulombContact; after a fault, nothing.
  template <class Impulses, detail::IfViewable<S, Impulses> = 0>
  [[nodiscard]] Fault impulses(Impulses&& impulses) const {
    const detail::Strided<S> out = detail::view_vector<S>(impulses);
    if (refusal_ || out.size != contacts_ * dimension_) {
      return refusal_ ? refusal_.fault : Fault::SizeMismatch;
    }
    pyramids().impulses(z_.data(), out);
    return Fault::None;
  }

 private:
  static constexpr auto most_rows = static_cast<std::size_t>(max_rows);

  detail::Refusal fill_in(const detail::ProblemData<S>& cone) {
    if (const detail::Refusal refusal = detail::Pyramids<S>::check(Model::friction, cone)) {
      return refusal;
    }
    if (cone.mu.size > MaxContacts) {
      return {Fault::AboveCapacity};
    }
    contacts_ = cone.mu.size;
    dimension_ = detail::Pyramids<S>::of(Model::friction, cone).dimension;
    for (int c = 0; c < contacts_; ++c) {
      mu_[static_cast<std::size_t>(c)] = cone.mu[c];
    }
    return pyramids().build(cone, max_rows, M_.data(), q_.data());
  }

  [[nodiscard]] detail::Pyramids<S> pyramids() const {
    return {Model::friction, dimension_, {mu_.data(), contacts_}};
  }

  std::array<S, most_rows * most_rows> M_{};
  std::array<S, most_rows> q_{};
  std::array<S, most_rows> z_{};
  std::array<S, static_cast<std::size_t>(MaxContacts)> mu_{};
  int contacts_ = 0;
  int dimension_ = 0;
  int rows_ = 0;
  detail::Refusal refusal_{Fault::None, 0};  // All zeros, so that a static object takes no flash.
};

}  // namespace abut
