// The arguments of one call of the C API, which a test may edit before the call.
#pragma once

#include <type_traits>
#include <utility>

#include "abut/sparse.h"
#include "support/problem.hpp"

namespace abut::test {

template <class S>
class CCall {
  static constexpr bool single = std::is_same_v<S, float>;

 public:
  /// With a workspace of exactly the size that the library asks for.
  CCall(const Problem& given, const Setup& setup)
      : M(narrow(given.M)),
        q(narrow(given.q)),
        lo(narrow(given.lo)),
        hi(narrow(given.hi)),
        mu(narrow(given.mu)),
        z(setup.warm && !given.z0.empty() ? narrow(given.z0) : Array<S>(given.n)),
        findex(given.findex),
        setup_(setup) {
    problem.n = given.n;
    problem.layout = ABUT_COLUMN_MAJOR;
    problem.M = data_or_null(M);
    problem.q = data_or_null(q);
    problem.lo = data_or_null(lo);
    problem.hi = data_or_null(hi);
    problem.mu = data_or_null(mu);
    problem.contacts = mu.count();
    problem.findex = data_or_null(findex);
    options.method = setup.method;
    options.tolerance = static_cast<S>(setup.effective_tolerance());
    options.max_iterations = setup.max_iterations;
    options.max_work = setup.max_work;
    if (setup.observed) {
      options.observer = [](void*, int, Work, S, const S*) {};
    }
    if (setup.sparse || given.entries.given()) {
      pose_as_sparse(given);
    }
    fit_workspace();
  }
  CCall(const CCall&) = delete;
  CCall& operator=(const CCall&) = delete;

  /// For after a change to the problem's kind or size.
  void fit_workspace() {
    bytes = is_sparse() ? least_sparse_bytes()
                        : twin(abut_workspace_sizef, abut_workspace_size)(&problem, options.method);
    buffer_.assign(bytes + static_cast<std::size_t>(setup_.misalignment), setup_.litter);
    workspace = buffer_.data() + setup_.misalignment;
  }

  Outcome solve() {
    Outcome outcome;
    outcome.guess.assign(z.begin(), z.end());
    const long before = allocations();
    const auto result = is_sparse() ? twin(abut_solve_sparsef, abut_solve_sparse)(
                                          &matrix, &problem, z.data(), &options, workspace, bytes,
                                          &outcome.required_bytes)
                                    : dense_entry(&problem, z.data(), &options, workspace, bytes);
    outcome.allocations = allocations() - before;

    outcome.status = static_cast<Status>(result.status);
    outcome.fault = static_cast<Fault>(result.fault);
    outcome.row = result.row;
    outcome.residual = static_cast<double>(result.residual);
    outcome.iterations = result.iterations;
    outcome.work = result.work;
    outcome.value_calls = result.value_calls;
    outcome.jacobian_calls = result.jacobian_calls;
    outcome.z.assign(z.begin(), z.end());
    if (result.slack != nullptr) {
      outcome.slack.assign(result.slack, result.slack + problem.n);
    }
    if (result.certificate != nullptr) {
      outcome.certificate.assign(result.certificate, result.certificate + problem.n);
    }
    return outcome;
  }

  struct Sparse {
    Array<int> starts, indices;
    Array<S> values;
    std::conditional_t<single, abut_sparsef, abut_sparse> view{};
  };

  Array<S> M, q, lo, hi, mu, z, compliance;
  Array<int> findex;
  Sparse entries, mass;  ///< The first is M or J.
  std::conditional_t<single, abut_sparse_matrixf, abut_sparse_matrix> matrix{};
  std::conditional_t<single, abut_problemf, abut_problem> problem{};
  std::conditional_t<single, abut_optionsf, abut_options> options =
      twin(abut_default_optionsf, abut_default_options)();
  std::conditional_t<single, decltype(&abut_solvef), decltype(&abut_solve)> dense_entry =
      twin(abut_solvef, abut_solve);
  void* workspace = nullptr;
  std::size_t bytes = 0;

 private:
  [[nodiscard]] bool is_sparse() const { return !entries.starts.empty(); }

  void pose_as_sparse(const Problem& given) {
    const auto hold = [this](const Compressed& from, Sparse& to) {
      const Compressed lines = setup_.by_columns ? from.transposed() : from;
      to = {lines.starts, lines.indices, narrow(lines.values)};
      to.view = {from.rows,
                 from.cols,
                 setup_.by_columns ? ABUT_COLUMN_MAJOR : ABUT_ROW_MAJOR,
                 to.starts.data(),
                 to.indices.data(),
                 to.values.data()};
      return &to.view;
    };
    problem.M = nullptr;
    compliance = narrow(given.compliance);
    if (given.J.given()) {
      matrix = {nullptr, hold(given.J, entries), hold(given.mass, mass), data_or_null(compliance)};
    } else {
      matrix.M = hold(given.compressed(), entries);
    }
  }

  /// Doubles a workspace until the library can tell the least one.
  std::size_t least_sparse_bytes() {
    auto checking = twin(abut_default_optionsf, abut_default_options)();
    checking.max_iterations = 0;
    for (std::size_t size = 1 << 14;; size *= 2) {
      Array<S> guess = z;
      std::size_t required = 0;
      buffer_.resize(size);
      if (twin(abut_solve_sparsef, abut_solve_sparse)(&matrix, &problem, guess.data(), &checking,
                                                      buffer_.data(), size, &required)
              .fault != ABUT_FAULT_WORKSPACE_TOO_SMALL) {
        return required > 0 ? required : size;
      }
    }
  }

  template <class ForFloat, class ForDouble>
  static auto twin(ForFloat* for_float, ForDouble* for_double) {
    return std::get < single ? 0 : 1 > (std::pair(for_float, for_double));
  }
  static Array<S> narrow(const Vector& values) { return Array<S>(values.begin(), values.end()); }
  template <class T>
  static const T* data_or_null(const Array<T>& values) {
    return values.empty() ? nullptr : values.data();
  }
  [[nodiscard]] long allocations() const {
    return setup_.allocation_count != nullptr ? setup_.allocation_count() : 0;
  }

  Setup setup_;
  std::vector<unsigned char> buffer_;
};

/// Returns action(call), with a call in the setup's precision.
template <class Action>
auto with_c_call(const Problem& problem, const Setup& setup, Action action) {
  if (setup.single) {
    CCall<float> call(problem, setup);
    return action(call);
  }
  CCall<double> call(problem, setup);
  return action(call);
}

}  // namespace abut::test
