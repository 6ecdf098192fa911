#include "core/checks.hpp"

namespace abut::detail {
namespace {

template <class S>
Fault check_matrix(const ProblemData<S>& problem, Form form) {
  if (form == Form::Operator || form == Form::Nonlinear) {
    return Fault::None;
  }
  const MatrixData<S>& M = problem.M;
  const bool bands = form == Form::Banded || form == Form::Product;
  if (M.cols != problem.n || (bands ? M.rows % 2 != 1 : M.rows != problem.n)) {
    return Fault::SizeMismatch;
  }
  if (bands && M.rows > 1 && M.row_stride != 1) {
    return Fault::BadLayout;
  }
  return M.data == nullptr && problem.n > 0 ? Fault::NullPointer : Fault::None;
}

template <class S>
Fault check_friction(const ProblemData<S>& problem, Form form) {
  if (form != Form::Coulomb) {
    return check_vector(problem.findex, problem.n);
  }
  const Work contacts = problem.mu.size;
  if (2 * contacts != problem.n && 3 * contacts != problem.n) {
    return Fault::SizeMismatch;
  }
  return check_vector(problem.mu, problem.mu.size);
}

template <class S>
Fault check_callbacks(const Callbacks<S>* callbacks, int n) {
  constexpr Work most_work = Work{1} << 56U;  // Sums of a few calls must not overflow.
  if (callbacks == nullptr) {
    return Fault::None;
  }
  if (callbacks->work < 0 || callbacks->work > most_work) {
    return Fault::BadParameter;
  }
  if (callbacks->multipliers < 0 || callbacks->multipliers > n) {
    return Fault::SizeMismatch;
  }
  return check_vector(callbacks->row_magnitudes, n);
}

}  // namespace

template <class S>
Flaw check_call(const Call<S>& call, Form form, std::size_t bytes) {
  const ProblemData<S>& problem = call.problem;
  const int n = problem.n;
  Fault fault = n < 0 ? Fault::SizeMismatch : check_matrix(problem, form);
  const auto passed = [&fault] { return fault == Fault::None; };
  fault = passed() ? check_vector(problem.q, n) : fault;
  fault = passed() ? check_vector(problem.lo, n) : fault;
  fault = passed() ? check_vector(problem.hi, n) : fault;
  fault = passed() ? check_vector(call.z, n) : fault;
  fault = passed() ? check_friction(problem, form) : fault;
  fault = passed() ? check_callbacks(problem.callbacks, n) : fault;
  fault = passed() ? check_room(call.workspace, n, bytes) : fault;
  const Shape shape = problem.shape(form);
  return {passed() ? check_options(call.options, minimum_work(shape.rows, shape.bandwidth))
                   : fault};
}

template Flaw check_call(const Call<float>&, Form, std::size_t);
template Flaw check_call(const Call<double>&, Form, std::size_t);

}  // namespace abut::detail
