// How w follows from z: through a stored matrix, the caller's product, or a nonlinear function.
#pragma once

#include "linalg/budget.hpp"
#include "linalg/columns.hpp"
#include "problem/input.hpp"

namespace abut::detail {

template <class S>
class SlackMap {
 public:
  /// The first look at the caller's numbers: checks them, evaluates w at z, and finds the largest
  /// magnitude in each row. minimum_work has paid for it; the budget is for anything beyond that.
  virtual Flaw survey(const S* z, S* w, S* row_magnitudes, Budget& budget) = 0;

  /// The checks that survey may leave until its w proves not to be finite.
  [[nodiscard]] virtual Flaw diagnose() const { return {}; }

  virtual void evaluate(const S* z, S* w) = 0;

  /// Improves a w that evaluate gave with an error of at most `error`; returns the new bound.
  virtual S refine(const S* z, S* w, S error, S* scratch) = 0;

  /// Makes M the Jacobian at z, where the value is w. False if that fails or does not fit.
  virtual bool linearize(const S* /*z*/, const S* /*w*/, Budget& /*budget*/) { return true; }

  Columns<S> M;          ///< Without data if the matrix is not stored.
  const S* q = nullptr;  ///< Null if the problem is nonlinear.
  int terms = 0;         ///< Products in a row's sum; 0 if rounding is the caller's concern.
  Work work = 0;         ///< Of evaluate.
  Work refine_work = 0;
  int value_calls = 0;
  int jacobian_calls = 0;

 protected:
  ~SlackMap() = default;
};

/// The error of a compensated sum is about the square of a plain one's (Ogita, Rump and Oishi).
template <class S>
S compensated_error(S plain_error, int terms) {
  return plain_error * (static_cast<S>(4 * terms + 8) * epsilon<S>);
}

/// w = M z + q for a dense or banded M.
template <class S>
class StoredMap final : public SlackMap<S> {
 public:
  StoredMap(const ProblemData<S>& problem, Form form, Arena<S>& arena);
  [[nodiscard]] Flaw diagnose() const override;
  Flaw survey(const S* z, S* w, S* row_magnitudes, Budget& budget) override;
  void evaluate(const S* z, S* w) override;
  S refine(const S* z, S* w, S error, S* scratch) override;
};

/// w = M z + q through the caller's product.
template <class S>
class OperatorMap final : public SlackMap<S> {
 public:
  OperatorMap(const ProblemData<S>& problem, Form form, Arena<S>& arena);
  Flaw survey(const S* z, S* w, S* row_magnitudes, Budget& budget) override;
  void evaluate(const S* z, S* w) override;
  S refine(const S* z, S* w, S error, S* scratch) override;

 private:
  const ProblemData<S>& problem_;
  S* product_;
};

/// w = F(z).
template <class S>
class FunctionMap final : public SlackMap<S> {
 public:
  FunctionMap(const ProblemData<S>& problem, Form form, Arena<S>& arena);
  Flaw survey(const S* z, S* w, S* row_magnitudes, Budget& budget) override;
  void evaluate(const S* z, S* w) override;
  S refine(const S* z, S* w, S error, S* scratch) override;
  bool linearize(const S* z, const S* w, Budget& budget) override;

 private:
  void change_over(int j, S value, const S* w);
  void take_differences(const S* z, const S* w);

  const ProblemData<S>& problem_;
  S* jacobian_;
  S* probe_;
};

template <class S>
Columns<S> band_columns(const MatrixData<S>& bands) {
  const int bandwidth = bands.rows / 2;
  return {bands.data + bandwidth, bands.col_stride - 1, bands.cols, min(bandwidth, bands.cols - 1)};
}

}  // namespace abut::detail
